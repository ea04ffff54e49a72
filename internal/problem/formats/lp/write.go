package lp

import (
	"bufio"
	"fmt"
	"math"

	"github.com/adopt/adopt/internal/problem/formats/linear"
)

// lineWidth is where a row wraps. With one more term, a line stays within the 255 characters of the strictest readers.
const lineWidth = 100

type writer struct {
	*linear.Program
	out *bufio.Writer
}

// Write writes a programme from linear.Encode. Errors of out show when it is flushed.
func Write(out *bufio.Writer, p *linear.Program) {
	w := writer{p, out}
	sense := "Minimize"
	if p.Maximize {
		sense = "Maximize"
	}
	w.printf("\\ %s\n%s\n", p.Name, sense)
	costs := make([]linear.Entry, len(p.Columns)) // also those of 0, which keeps the columns in their order
	for i, c := range p.Columns {
		costs[i] = linear.Entry{Column: i, Weight: c.Cost}
	}
	w.expression(p.Objective, costs)
	w.printf("\nSubject To\n")
	for _, row := range p.Rows {
		w.expression(row.Name, row.Entries)
		switch {
		case row.Lower == row.Upper:
			w.printf(" = %s\n", linear.Spell(row.Lower))
		case math.IsInf(row.Upper, 1):
			w.printf(" >= %s\n", linear.Spell(row.Lower))
		default:
			w.printf(" <= %s\n", linear.Spell(row.Upper))
		}
	}
	w.section("Bounds", func(c *linear.Column) (string, bool) {
		if c.IsBinary() || math.IsInf(c.Upper, 1) {
			return "", false
		}
		return linear.Spell(c.Lower) + " <= " + c.Name + " <= " + linear.Spell(c.Upper), true
	})
	w.section("Generals", func(c *linear.Column) (string, bool) { return c.Name, c.Integer && !c.IsBinary() })
	w.section("Binaries", func(c *linear.Column) (string, bool) { return c.Name, c.IsBinary() })
	w.printf("End\n")
}

func (w writer) printf(format string, arguments ...any) int {
	written, _ := fmt.Fprintf(w.out, format, arguments...)
	return written
}

func (w writer) expression(name string, entries []linear.Entry) {
	width := w.printf(" %s:", name)
	for _, entry := range entries {
		if width > lineWidth {
			width = w.printf("\n  ")
		}
		operator := '+'
		if entry.Weight < 0 {
			operator = '-'
		}
		width += w.printf(" %c %s %s", operator, linear.Spell(math.Abs(entry.Weight)), w.Columns[entry.Column].Name)
	}
}

// section has a line for some columns, and is left out if that is none.
func (w writer) section(heading string, lineOf func(*linear.Column) (string, bool)) {
	heading += "\n"
	for i := range w.Columns {
		if line, wanted := lineOf(&w.Columns[i]); wanted {
			w.printf("%s %s\n", heading, line)
			heading = ""
		}
	}
}
