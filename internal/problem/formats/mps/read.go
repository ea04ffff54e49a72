// Package mps reads and writes MPS, in free or fixed columns.
package mps

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/linear"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

type reader struct {
	linear.Program
	line    int
	section string
	rows    map[string]int
	sides   []side
	// integers says that the columns so far stand between markers.
	integers bool
	// bounded and floored have the columns with any bound, and with a lower one.
	bounded, floored map[int]bool
	// sets has the name of each section's set of numbers.
	sets map[string]string
}

// side is what decides a row's limits. span is NaN without a range.
type side struct {
	kind        string
	limit, span float64
}

// Recognise reports whether the first line that is no comment opens an MPS file.
func Recognise(line []byte) bool {
	words := source.Record(bytes.Fields(line))
	return len(words) > 0 && slices.ContainsFunc([]string{"NAME", "ROWS", "OBJSENSE"}, words.Is) &&
		(len(words) == 1 || words[1][0] != ':')
}

// Read parses an MPS file. Of two faults, in free and in fixed columns, it reports the later.
func Read(ctx context.Context, file *source.File) (*model.Problem, error) {
	r, err := parse(ctx, file, free)
	if err != nil {
		if again, againErr := parse(ctx, file, fixed); againErr == nil || again.line > r.line {
			r, err = again, againErr
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, file.Errorf(r.line, "%v", err)
	}
	r.limitRows()
	r.boundIntegers(file)
	if r.Constant != 0 && bytes.HasPrefix(file.Text, []byte("* Problem:")) {
		file.Warnf(0, "the objective's right-hand side is read as the constant %v, as most solvers do; GLPK, which wrote it, means %v", r.Constant, -r.Constant)
	}
	return r.Problem(ctx, file)
}

func parse(ctx context.Context, file *source.File, split layout) (*reader, error) {
	r := &reader{rows: map[string]int{}, bounded: map[int]bool{}, floored: map[int]bool{}, sets: map[string]string{}}
	for text := range bytes.Lines(file.Text) {
		r.line++
		if err := limits.Poll(ctx, r.line); err != nil {
			return r, err
		}
		if err := r.readLine(string(bytes.TrimRight(text, " \t\n")), split); err != nil {
			return r, err
		}
	}
	if r.section != "ENDATA" {
		return r, errors.New("the file has no ENDATA: it may be cut short")
	}
	return r, nil
}

func (r *reader) readLine(line string, split layout) error {
	if sense, byPuLP := strings.CutPrefix(line, "*SENSE:"); byPuLP {
		return r.sense(sense)
	}
	if strings.TrimSpace(line) == "" || line[0] == '*' {
		return nil
	}
	if line[0] > ' ' {
		if isHeading, err := r.heading(line); isHeading {
			return err
		}
	}
	fields, err := split(line)
	if err != nil || len(fields) == 0 {
		return err
	}
	switch r.section {
	case "OBJSENSE":
		return r.sense(fields[0])
	case "OBJNAME":
		r.Objective = fields[0]
		return nil
	case "ROWS", "LAZYCONS":
		return r.row(fields)
	case "COLUMNS":
		return r.column(r.withoutComment(fields))
	case "RHS", "RANGES":
		return r.rightSide(r.withoutComment(fields))
	case "BOUNDS":
		return r.bound(fields)
	case "ENDATA":
		return nil
	}
	return fmt.Errorf("expected a section such as ROWS, but found %s", source.Quote(line))
}

// heading takes a line that is not indented, which in free columns may be data too.
func (r *reader) heading(line string) (bool, error) {
	words := strings.Fields(line)
	switch keyword := strings.ToUpper(words[0]); keyword {
	case "NAME", "OBJSENSE", "OBJNAME":
		if len(r.Columns) > 0 && len(words) > 2 {
			return false, nil
		}
		r.section = keyword
		switch {
		case len(words) == 1:
		case keyword == "NAME":
			r.Name = words[1]
		case keyword == "OBJNAME":
			r.Objective = words[1]
		default:
			return true, r.sense(words[1])
		}
		return true, nil
	case "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA":
		if len(words) > 2 {
			return false, nil
		}
		r.section = keyword
		return true, nil
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION":
		return true, linear.Unsupported("the section " + keyword + " has quadratic terms")
	case "SOS", "INDICATORS", "GENCONS", "PWLOBJ":
		return true, linear.Unsupported("the section " + keyword + " is not linear")
	}
	if len(words) == 1 && r.section != "OBJSENSE" && r.section != "OBJNAME" {
		return true, fmt.Errorf("unknown section %s", source.Quote(line))
	}
	return false, nil
}

func (r *reader) sense(word string) error {
	switch strings.ToUpper(strings.TrimSpace(word)) {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		r.Maximize = true
	case "MIN", "MINIMIZE", "MINIMISE":
		r.Maximize = false
	default:
		return fmt.Errorf("the objective's sense must be MIN or MAX, not %s", source.Quote(word))
	}
	return nil
}

func (r *reader) row(fields []string) error {
	kind := strings.ToUpper(fields[0])
	if len(fields) != 2 || !slices.Contains([]string{"N", "L", "G", "E"}, kind) {
		return errors.New("a row needs a type, which is N, L, G or E, and a name")
	}
	name := fields[1]
	if _, known := r.rows[name]; known {
		return fmt.Errorf("the row %s is declared twice", source.Quote(name))
	}
	if kind == "N" && r.Objective == "" {
		r.Objective = name
	}
	r.rows[name] = len(r.Rows)
	r.Rows = append(r.Rows, linear.Row{Name: name, Line: r.line})
	r.sides = append(r.sides, side{kind: kind, span: math.NaN()})
	return nil
}

func (r *reader) column(fields []string) error {
	if len(fields) > 2 && strings.EqualFold(fields[len(fields)-2], "'MARKER'") {
		marker := strings.ToUpper(fields[len(fields)-1])
		if r.integers = marker == "'INTORG'"; !r.integers && marker != "'INTEND'" {
			return linear.Unsupported("the marker " + marker + " is not that of integers")
		}
		return nil
	}
	if _, known := r.rows[r.Objective]; !known && r.Objective != "" {
		return fmt.Errorf("the objective %s is no row", source.Quote(r.Objective))
	}
	index := r.Mention(fields[0], r.line)
	c := &r.Columns[index]
	c.Integer = c.Integer || r.integers
	return r.eachPair(fields[1:], linear.ParseWeight, func(row int, weight float64) {
		if r.Rows[row].Name == r.Objective {
			c.Cost = linear.Add(c.Cost, weight)
		}
		r.Rows[row].Entries = append(r.Rows[row].Entries, linear.Entry{Column: index, Weight: weight})
	})
}

func (r *reader) eachPair(fields []string, parse func(string) (float64, error), take func(row int, number float64)) error {
	if len(fields) != 2 && len(fields) != 4 {
		return errors.New("expected a name, and then one or two rows with a number each")
	}
	for pair := range slices.Chunk(fields, 2) {
		row, known := r.rows[pair[0]]
		if !known {
			return fmt.Errorf("unknown row %s", source.Quote(pair[0]))
		}
		number, err := parse(pair[1])
		if err != nil {
			return err
		}
		take(row, number)
	}
	return nil
}

// checkSet refuses a second set of numbers, since solvers differ on whether it counts.
func (r *reader) checkSet(name string) error {
	if first, seen := r.sets[r.section]; seen && first != name {
		return fmt.Errorf("%s has the two sets %s and %s: keep one", r.section, source.Quote(first), source.Quote(name))
	}
	r.sets[r.section] = name
	return nil
}

func (r *reader) rightSide(fields []string) error {
	if len(fields)%2 == 1 {
		if err := r.checkSet(fields[0]); err != nil {
			return err
		}
		fields = fields[1:]
	}
	var fault error
	err := r.eachPair(fields, linear.ParseBound, func(row int, number float64) {
		switch {
		case r.section == "RANGES":
			r.sides[row].span = number
		case r.Rows[row].Name != r.Objective || r.sides[row].kind != "N":
			r.sides[row].limit = number
		case math.IsInf(number, 0):
			fault = errors.New("the objective's constant is infinite")
		default:
			r.Constant = -number
		}
	})
	return errors.Join(err, fault)
}

func (r *reader) limitRows() {
	for i, s := range r.sides {
		row := &r.Rows[i]
		row.Lower, row.Upper = s.limit, s.limit
		reach := math.Abs(s.span)
		if math.IsNaN(s.span) {
			reach = math.Inf(1)
		}
		beyond := func(distance float64) float64 {
			if math.IsInf(distance, 0) {
				return distance
			}
			return linear.Add(s.limit, distance)
		}
		switch {
		case s.kind == "N":
			row.Lower, row.Upper = math.Inf(-1), math.Inf(1)
		case s.kind == "L", s.kind == "E" && s.span < 0:
			row.Lower = beyond(-reach)
		case s.kind == "G", s.span > 0:
			row.Upper = beyond(reach)
		}
	}
}
