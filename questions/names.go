package questions

// This file finds what a question names, and suggests the nearest for what it cannot find.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
)

// longestCompared cuts names short for a suggestion, whose time grows with the square of their length.
const longestCompared = 64

// keptBy returns the values that are left once some are fixed and others forbidden.
func (s *shape) keptBy(fixed, forbidden []dcop.Binding) (kept job.Kept, _ error) {
	for i, binding := range slices.Concat(fixed, forbidden) {
		variable, err := s.variable(binding.Variable)
		if err != nil {
			return nil, err
		}
		value, err := s.value(variable, binding.Value)
		if err != nil {
			return nil, err
		}
		if kept == nil {
			kept = s.copyOf(nil)
		}
		isFixed := i < len(fixed)
		ruledOut := func(other int32) bool { return (int(other) == value) != isFixed }
		kept[variable] = slices.DeleteFunc(s.left(kept, variable), ruledOut)
		if len(kept[variable]) == 0 {
			return nil, &dcop.InputError{Cause: fmt.Sprintf("what is fixed and forbidden leaves the variable %q no value", binding.Variable)}
		}
	}
	return kept, nil
}

func (s *shape) variable(name string) (int, error) {
	variable := slices.Index(s.names, name)
	if variable < 0 {
		return 0, unknown(fmt.Sprintf("there is no variable %q", name), name, s.names)
	}
	return variable, nil
}

func (s *shape) value(variable int, given any) (int, error) {
	domain, text := s.domains[variable], fmt.Sprint(given)
	readings := []any{given}
	if whole, err := strconv.Atoi(text); err == nil {
		readings = append(readings, whole)
	} else if number, err := strconv.ParseFloat(text, 64); err == nil {
		readings = append(readings, number)
	}
	if lower := strings.ToLower(text); lower == "true" || lower == "false" {
		readings = append(readings, lower == "true")
	}
	for _, reading := range readings {
		if value := domain.Index(reading); value >= 0 {
			return value, nil
		}
	}
	return 0, unknown(fmt.Sprintf("the variable %q has no value %q", s.names[variable], text), text, spellings(domain))
}

func spellings(domain *model.Domain) (texts []string) {
	for _, value := range domain.Values {
		texts = append(texts, value.Text)
	}
	return texts
}

// sum finds one by its name, or as OWNER:NAME where several owners have one of that name.
func (s *shape) sum(name string) (*rule, error) {
	var found []*rule
	var sums, qualified []string
	for _, r := range s.rules {
		if !r.isSum {
			continue
		}
		sums = append(sums, r.Name)
		if r.Name == name || slices.ContainsFunc(r.Owners, func(owner string) bool { return owner+":"+r.Name == name }) {
			found = append(found, r)
			qualified = append(qualified, strings.Join(r.Owners[:min(len(r.Owners), 1)], "")+":"+r.Name)
		}
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return nil, &dcop.InputError{Cause: fmt.Sprintf("several sums are named %q: ask for one of %s", name, strings.Join(qualified, ", "))}
	case slices.ContainsFunc(s.rules, func(r *rule) bool { return r.Name == name }):
		return nil, &dcop.InputError{Cause: fmt.Sprintf(`the constraint %q is not written with "type: sum"`, name)}
	}
	return nil, unknown(fmt.Sprintf("there is no sum %q", name), name, sums)
}

func unknown(cause, given string, known []string) error {
	nearest, least := "", -1
	for _, name := range known {
		if edits := distance(given, name); least < 0 || edits < least {
			nearest, least = name, edits
		}
	}
	if least >= 0 {
		cause += fmt.Sprintf(": did you mean %q?", nearest)
	}
	return &dcop.InputError{Cause: cause}
}

// distance counts the letters to add, drop, change or swap with the next, whatever their case.
func distance(first, second string) int {
	letters := func(name string) []rune {
		all := []rune(strings.ToLower(name))
		return all[:min(len(all), longestCompared)]
	}
	a, b := letters(first), letters(second)
	// Row i has the distances of a[:i] from each beginning of b. Only the last three are needed.
	var rows [3][longestCompared + 1]int
	for i := range len(a) + 1 {
		row, above, higher := &rows[i%3], &rows[(i+2)%3], &rows[(i+1)%3]
		for j := range len(b) + 1 {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = above[j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				row[j] = 1 + min(above[j], row[j-1], higher[j-2])
			default:
				row[j] = 1 + min(above[j], row[j-1], above[j-1])
			}
		}
	}
	return rows[len(a)%3][len(b)]
}
