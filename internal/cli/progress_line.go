package cli

import (
	"fmt"
	"io"
	"os"

	"golang.org/x/term"
)

// usualColumns stands in for the width of a terminal that does not tell it.
const usualColumns = 80

// liveLine is a line of a terminal that is written over. It needs no escape codes, which old Windows consoles lack.
type liveLine struct {
	out     io.Writer
	columns func() int
	length  int
}

// newLiveLine returns nil if out is no terminal.
func newLiveLine(out io.Writer) *liveLine {
	out = unescaped(out) // for the carriage returns
	file, ok := out.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	return &liveLine{out: out, columns: func() int {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			return columns
		}
		return usualColumns
	}}
}

// show takes ASCII, and cuts it short of wrapping.
func (l *liveLine) show(text string) {
	room := l.columns() - 1
	_, _ = fmt.Fprintf(l.out, "\r%-*.*s", min(l.length, room), room, text)
	l.length = min(len(text), room)
}

// clear may be called on nil.
func (l *liveLine) clear() {
	if l != nil && l.length > 0 {
		_, _ = fmt.Fprintf(l.out, "\r%*s\r", l.length, "")
		l.length = 0
	}
}
