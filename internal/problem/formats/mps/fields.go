package mps

import (
	"errors"
	"slices"
	"strings"
)

// A layout cuts a line of data into its fields, and leaves out those that are blank.
type layout func(line string) ([]string, error)

func free(line string) ([]string, error) { return strings.Fields(line), nil }

// fixed reads fields by their places, where a name may have spaces in it.
func fixed(line string) (fields []string, err error) {
	cut := func(from, to int) string { return strings.TrimSpace(line[min(from, len(line)):min(to, len(line))]) }
	passed := 0
	for _, place := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {72, 72}} {
		if cut(passed, place[0]) != "" {
			return nil, errors.New("a field is outside its columns")
		}
		if field := cut(place[0], place[1]); field != "" {
			fields = append(fields, field)
		}
		passed = place[1]
	}
	return fields, nil
}

// withoutComment drops what follows a "$" that stands where a row's name could, unless it is one.
func (r *reader) withoutComment(fields []string) []string {
	at := slices.IndexFunc(fields[1:], func(field string) bool {
		if field[0] != '$' {
			return false
		}
		_, isRow := r.rows[field]
		return !isRow
	})
	if at < 0 {
		return fields
	}
	return fields[:1+at]
}
