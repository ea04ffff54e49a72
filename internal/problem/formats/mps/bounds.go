package mps

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/linear"
	"github.com/adopt/adopt/internal/problem/formats/source"
)

// bound reads a type, a set's name that may be blank, a column, and a number that some types do without.
func (r *reader) bound(fields []string) (err error) {
	kind, fields := strings.ToUpper(fields[0]), fields[1:]
	valued := !slices.Contains([]string{"BV", "FR", "MI", "PL"}, kind)
	named := len(fields) == 3
	if len(fields) == 2 && !valued {
		_, secondIsColumn := r.Find(fields[1])
		_, notNumber := linear.ParseBound(fields[1])
		named = secondIsColumn || notNumber != nil
	}
	if named {
		if err := r.checkSet(fields[0]); err != nil {
			return err
		}
		fields = fields[1:]
	}
	if len(fields) != 2 && (valued || len(fields) != 1) {
		return errors.New("a bound needs a type, the name of its set, a column and a number")
	}
	index, known := r.Find(fields[0])
	if !known {
		return fmt.Errorf("unknown column %s", source.Quote(fields[0]))
	}
	var number float64
	if valued {
		if number, err = linear.ParseBound(fields[1]); err != nil {
			return err
		}
	}
	return r.apply(kind, index, number)
}

func (r *reader) apply(kind string, index int, number float64) error {
	c := &r.Columns[index]
	switch kind {
	case "UP", "UI":
		c.Upper = number
		if number < 0 && !r.floored[index] {
			c.Lower = math.Inf(-1)
		}
	case "PL":
		c.Upper = math.Inf(1)
	case "LO", "LI":
		c.Lower = number
	case "MI":
		c.Lower = math.Inf(-1)
	case "FX":
		c.Lower, c.Upper = number, number
	case "FR":
		c.Lower, c.Upper = math.Inf(-1), math.Inf(1)
	case "BV":
		c.Lower, c.Upper = 0, 1
	case "SC", "SI":
		return linear.Unsupported("the column " + source.Quote(c.Name) + " is semi-continuous")
	default:
		return fmt.Errorf("unknown type of bound %s", source.Quote(kind))
	}
	c.Integer = c.Integer || kind == "UI" || kind == "LI" || kind == "BV"
	r.bounded[index] = true
	r.floored[index] = r.floored[index] || kind != "UP" && kind != "UI" && kind != "PL"
	return nil
}

// boundIntegers makes an integer with no bound at all 0 or 1.
func (r *reader) boundIntegers(file *source.File) {
	warned := false
	for index := range r.Columns {
		c := &r.Columns[index]
		if !c.Integer || r.bounded[index] {
			continue
		}
		c.Upper = 1
		if !warned {
			file.Warnf(c.Line, "an integer column with no bounds, such as %s, is 0 or 1, as in CBC and GLPK; other solvers leave it unbounded", source.Quote(c.Name))
		}
		warned = true
	}
}
