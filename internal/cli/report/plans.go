package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/adopt/adopt/dcop"
)

// mostPlans is as many columns as a page can show side by side.
const mostPlans = 20

// plans is Plans in web/questions.js.
type plans struct {
	Count int      `json:"count"`
	Costs []string `json:"costs"`
	// Variables names those in which the plans differ, and Values has each one's in every plan.
	Variables []string   `json:"variables"`
	Values    [][]string `json:"values"`
}

// newPlans returns nil unless there are several.
func newPlans(all []dcop.Solution) *plans {
	if len(all) < 2 {
		return nil
	}
	p, shown := &plans{Count: len(all)}, all[:min(len(all), mostPlans)]
	for _, solution := range shown {
		p.Costs = append(p.Costs, solution.Cost.String())
	}
	for variable, best := range shown[0].Assignment {
		if !slices.ContainsFunc(shown, func(other dcop.Solution) bool { return other.Assignment[variable] != best }) {
			continue
		}
		var values []string
		for _, solution := range shown {
			values = append(values, ValueText(solution.Assignment[variable].Value))
		}
		p.Variables, p.Values = append(p.Variables, best.Variable), append(p.Values, values)
	}
	return p
}

// Origin spells a constraint's file and line, or else its owners. It is empty if neither is known.
func Origin(source dcop.Source) string {
	if source.File != "" {
		return fmt.Sprintf("%s:%d", source.File, source.Line)
	}
	return strings.Join(source.Owners, ", ")
}
