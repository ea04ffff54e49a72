package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// escapingWriter spells out what a terminal would act on. Both of a command's streams go through one, since names from
// files, from the file system and from other owners can turn up in any message. Each write must hold whole characters.
type escapingWriter struct{ raw io.Writer }

func (w escapingWriter) Write(text []byte) (int, error) {
	if _, err := w.raw.Write(escapeControls(text)); err != nil {
		return 0, err
	}
	return len(text), nil
}

// escapeControls keeps JSON valid and its meaning the same: what JSON may hold raw gets one of JSON's own escapes.
func escapeControls(text []byte) []byte {
	escaped := make([]byte, 0, len(text))
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r == '\n', r == '\t', r >= ' ' && r <= '~':
			escaped = append(escaped, text[0])
		case r < ' ', r == utf8.RuneError && size == 1:
			escaped = fmt.Appendf(escaped, `\x%02x`, text[0])
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		default:
			escaped = append(escaped, text[:size]...)
		}
		text = text[size:]
	}
	return escaped
}

// unescaped returns the stream behind an escapingWriter, and behind an impatientWriter within that.
func unescaped(w io.Writer) io.Writer {
	if escaping, ok := w.(escapingWriter); ok {
		w = escaping.raw
	}
	if impatient, ok := w.(*impatientWriter); ok {
		return impatient.stream
	}
	return w
}

// fileOutput is standard output for the content of a file, which must stay as it is unless a terminal shows it.
func fileOutput(command *cobra.Command) io.Writer {
	raw := unescaped(command.OutOrStdout())
	if file, ok := raw.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return command.OutOrStdout()
	}
	return raw
}

// printMessage indents all lines but the first, so that a line break in a name cannot pass for another message.
func printMessage(w io.Writer, message string) {
	_, _ = fmt.Fprintln(w, strings.ReplaceAll(message, "\n", "\n  "))
}
