package mps

import (
	"bufio"
	"cmp"
	"fmt"
	"math"

	"github.com/adopt/adopt/internal/problem/formats/linear"
)

type writer struct {
	*linear.Program
	out *bufio.Writer
}

// Write writes a programme from linear.Encode in free columns. Errors of out show when it is flushed.
func Write(out *bufio.Writer, p *linear.Program, warn func(string)) {
	w := writer{p, out}
	w.printf("NAME          %s FREE\n", cmp.Or(p.Name, "problem")) // CBC looks for the last word
	if p.Maximize {
		w.printf("OBJSENSE\n    MAX\n")
		warn("the problem maximises, which CBC 2.10 ignores in MPS unless it is given -max, and GLPK refuses: both read LP rightly")
	}
	w.printf("ROWS\n N  %s\n", p.Objective)
	for _, row := range p.Rows {
		kind, _ := sideOf(row)
		w.printf(" %s  %s\n", kind, row.Name)
	}
	w.columns()
	w.printf("RHS\n")
	for _, row := range p.Rows {
		if _, limit := sideOf(row); limit != 0 {
			w.entry("", "RHS", row.Name, limit)
		}
	}
	w.printf("BOUNDS\n")
	for _, c := range p.Columns {
		if c.Lower != 0 {
			w.entry("LO", "BOUND", c.Name, c.Lower)
		}
		if !math.IsInf(c.Upper, 1) {
			w.entry("UP", "BOUND", c.Name, c.Upper)
		}
	}
	w.printf("ENDATA\n")
}

func sideOf(row linear.Row) (kind string, limit float64) {
	switch {
	case row.Lower == row.Upper:
		return "E", row.Lower
	case math.IsInf(row.Upper, 1):
		return "G", row.Lower
	}
	return "L", row.Upper
}

func (w writer) printf(format string, arguments ...any) {
	_, _ = fmt.Fprintf(w.out, format, arguments...)
}

func (w writer) entry(kind, first, second string, number float64) {
	w.printf(" %-2s %-8s  %-8s  %s\n", kind, first, second, linear.Spell(number))
}

func (w writer) columns() {
	type use struct {
		row    string
		weight float64
	}
	uses := make([][]use, len(w.Columns))
	for _, row := range w.Rows {
		for _, entry := range row.Entries {
			uses[entry.Column] = append(uses[entry.Column], use{row.Name, entry.Weight})
		}
	}
	w.printf("COLUMNS\n")
	marked := false
	mark := func(integer bool) {
		if integer != marked {
			w.printf("    MARKER    'MARKER'                 '%s'\n", map[bool]string{true: "INTORG", false: "INTEND"}[integer])
		}
		marked = integer
	}
	for i, c := range w.Columns {
		mark(c.Integer)
		if c.Cost != 0 || len(uses[i]) == 0 {
			w.entry("", c.Name, w.Objective, c.Cost)
		}
		for _, u := range uses[i] {
			w.entry("", c.Name, u.row, u.weight)
		}
	}
	mark(false)
}
