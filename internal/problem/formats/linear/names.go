package linear

import (
	"fmt"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/tables"
)

// longestName leaves room for a number below the 100 characters that CBC takes.
const longestName = 90

// reserved are the words that some reader of LP takes for a keyword, wherever they stand.
const reserved = " min minimize minimise minimum max maximize maximise maximum subject such st s.t. st. bound bounds bin binary binaries" +
	" gen general generals int integer integers semi semis sos lazy user free inf infinity end "

// clean returns a name that CPLEX, GLPK and CBC all take.
func clean(name string) string {
	name = strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || strings.ContainsRune("_.,(){}#%&!?@~", r) {
			return r
		}
		return '_'
	}, name)
	if name != "" && (strings.ContainsRune("0123456789.", rune(name[0])) || strings.Contains(reserved, " "+strings.ToLower(name)+" ")) {
		name = "_" + name
	}
	return name[:min(len(name), longestName)]
}

// distinct cleans names. One that is valid already is never displaced by one that was not.
func distinct(names []string, fallback string) []string {
	var order []int
	for _, valid := range []bool{true, false} {
		for i, name := range names {
			if (clean(name) == name) == valid {
				order = append(order, i)
			}
		}
	}
	cleaned := make([]string, len(names))
	for at, i := range order {
		cleaned[at] = clean(names[i])
	}
	result := make([]string, len(names))
	for at, name := range tables.Unique(cleaned, fallback) {
		result[order[at]] = name
	}
	return result
}

func (e *encoding) cleanNames(warn func(string)) {
	var columns, rows []string
	for _, c := range e.Columns {
		columns = append(columns, c.Name)
	}
	columns = distinct(columns, "x")
	renamed := slices.IndexFunc(e.first, func(column int) bool { return columns[column] != e.Columns[column].Name })
	if renamed >= 0 {
		column := e.first[renamed]
		warn(fmt.Sprintf("some names are changed to suit the format, such as %q to %q", e.Columns[column].Name, columns[column]))
	}
	for i, name := range columns {
		e.Columns[i].Name = name
	}
	for _, row := range e.Rows {
		rows = append(rows, row.Name)
	}
	rows = distinct(append(rows, e.Objective), "c")
	for i := range e.Rows {
		e.Rows[i].Name = rows[i]
	}
	e.Name, e.Objective = clean(e.Name), rows[len(e.Rows)]
}
