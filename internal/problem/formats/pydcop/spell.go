package pydcop

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

func list(names []string) string {
	items := make([]string, len(names))
	for i, name := range names {
		items[i] = scalar(name)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func domainValues(domain *model.Domain) string {
	// pyDCOP looks for ".." in a lone value, and crashes if that is a number.
	if low, high, ok := tables.AsRange(domain); ok && len(domain.Values) != 2 {
		return low + " .. " + high
	}
	items := make([]string, len(domain.Values))
	for i, value := range domain.Values {
		items[i] = valueScalar(value)
	}
	return strings.Join(items, ", ")
}

func valueScalar(value model.Value) string {
	switch _, _, likeRange := tables.ParseRange(value.Text); {
	case likeRange:
		return "!!str " + scalar(value.Text)
	case value.Kind == model.KindString:
		return scalar(value.Text)
	case value.Kind == model.KindFloat:
		return floatScalar(value)
	}
	return value.Text
}

// floatScalar gives a float the point that YAML 1.1 wants.
func floatScalar(value model.Value) string {
	if strings.Contains(value.Text, ".") {
		return value.Text
	}
	return strings.Replace(strings.Replace(value.Text, "e", ".0e", 1), "inf", ".inf", 1)
}

// warnOfDomains names the first domain of each kind that no spelling can bring into pyDCOP.
func warnOfDomains(p *model.Problem, warn func(string)) {
	domains, nameOf := tables.Domains(p)
	if i := slices.IndexFunc(domains, failsAsRange); i >= 0 {
		warn(fmt.Sprintf("pyDCOP takes the lone value of the domain %q for a range, and fails on it; adopt reads it", nameOf[domains[i]]))
	}
	if i := slices.IndexFunc(domains, hasEqualNumbers); i >= 0 {
		warn(fmt.Sprintf("the domain %q has values that are equal in Python, as 1, 1.0 and true are: pyDCOP confuses them", nameOf[domains[i]]))
	}
}

func failsAsRange(domain *model.Domain) bool {
	first := domain.Values[0]
	return len(domain.Values) == 1 && (first.Kind == model.KindFloat || first.Kind == model.KindBool || strings.Contains(first.Text, ".."))
}

func hasEqualNumbers(domain *model.Domain) bool {
	asInteger := map[model.Value]bool{}
	for _, value := range domain.Values {
		n, whole := wholeNumber(value)
		if value == model.Bool(true) {
			n = 1
		}
		if whole || value.Kind == model.KindBool {
			if asInteger[model.Int(n)] {
				return true
			}
			asInteger[model.Int(n)] = true
		}
	}
	return slices.ContainsFunc(domain.Values, func(v model.Value) bool { return asInteger[v] })
}

// scalar spells a string, in quotes unless it is sure to be read back as the same string.
func scalar(text string) string {
	_, untypable := plainValue(text)
	safe := text != "" && untypable == nil && looseValue(text).Kind == model.KindString && !strings.EqualFold(text, "null") &&
		strings.TrimSpace(text) == text && !strings.Contains(text, "..") && !strings.ContainsAny(text[:1], "|-.") &&
		!strings.ContainsFunc(text, func(r rune) bool {
			return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_ |.-", r)
		})
	if likeDate := strings.Count(text, "-") == 2 && !strings.Contains(text, " "); safe && !likeDate {
		return text
	}
	return strconv.Quote(strings.ToValidUTF8(text, "?"))
}
