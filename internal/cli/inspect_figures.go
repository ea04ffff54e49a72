package cli

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/problem/model"
)

// problemFigures is what "adopt inspect" prints.
type problemFigures struct {
	Name            string `json:"name"`
	Objective       string `json:"objective"`
	Variables       int    `json:"variables"`
	Agents          int    `json:"agents"`
	LargestDomain   int    `json:"largest_domain"`
	Constraints     int    `json:"constraints"`
	HardConstraints int    `json:"hard_constraints"`
	LargestArity    int    `json:"largest_arity"`
	// Sums counts the constraints that are a sum or an all-different.
	Sums int `json:"sums"`
	// These come from the ordering, and are nil if the graph is too wide to have one.
	Components *int        `json:"components"`
	Width      *int        `json:"width"`
	TreeDepth  *int        `json:"tree_depth"`
	Tree       []treePlace `json:"tree"`
}

// treePlace is a variable's place in the pseudo-tree. A root's parent is nil.
type treePlace struct {
	Variable  string   `json:"variable"`
	Parent    *string  `json:"parent"`
	Separator []string `json:"separator"`
}

// describeTree lists each variable before its descendants, and each separator with its highest variable first.
func describeTree(forest *ordering.Forest, names []string) []treePlace {
	places := make([]treePlace, len(names))
	for i, variable := range forest.Preorder {
		place := treePlace{Variable: names[variable], Separator: []string{}}
		for _, ancestor := range forest.Separator[variable] {
			place.Separator = append(place.Separator, names[ancestor])
		}
		if parent := forest.Parent[variable]; parent != ordering.NoParent {
			place.Parent = &names[parent]
		}
		places[i] = place
	}
	return places
}

// measureProblem fills in the figures that need no ordering.
func measureProblem(p *model.Problem) problemFigures {
	f := problemFigures{Name: p.Name, Objective: "min", Variables: len(p.Variables), Constraints: len(p.Constraints)}
	if p.Maximize {
		f.Objective = "max"
	}
	owners := map[string]bool{}
	for _, variable := range p.Variables {
		if variable.Owner == "" || !owners[variable.Owner] {
			f.Agents++
		}
		owners[variable.Owner] = true
		f.LargestDomain = max(f.LargestDomain, len(variable.Domain.Values))
	}
	isHard := hardness(p)
	for _, constraint := range p.Constraints {
		f.LargestArity = max(f.LargestArity, len(constraint.Scope))
		if constraint.IsSummed() {
			f.Sums++
		}
		if isHard(constraint) {
			f.HardConstraints++
		}
	}
	return f
}

// warnOfImpossibleSums names each sum that rules out every value of one of its variables. Unlike a table, a sum does
// not show that at a glance.
func warnOfImpossibleSums(p *model.Problem, warn func(string)) {
	isAllowed := func(cost model.Cost) bool { return !cost.IsForbidden() }
	hasNoValue := func(best []model.Cost) bool { return !slices.ContainsFunc(best, isAllowed) }
	for _, constraint := range p.Constraints {
		if constraint.Sum != nil && slices.ContainsFunc(p.BestByValue(&constraint), hasNoValue) {
			warn(fmt.Sprintf("no total of the sum %q is within its limits, so the problem has no solution", constraint.Name))
		}
	}
}

// hardness returns a test of whether a constraint forbids something, which looks at each shared table once.
func hardness(p *model.Problem) func(model.Constraint) bool {
	known := map[*model.Table]bool{}
	return func(constraint model.Constraint) bool {
		if constraint.IsSummed() {
			return p.IsHard(&constraint)
		}
		hard, seen := known[constraint.Table]
		if !seen {
			hard = constraint.Table.IsHard(p.Sizes(constraint.Scope))
			known[constraint.Table] = hard
		}
		return hard
	}
}

func (f problemFigures) write(w io.Writer) error {
	var text strings.Builder
	row := func(label string, value any) { fmt.Fprintf(&text, "%-16s %v\n", label, value) }
	row("name", terminalText(f.Name))
	row("objective", f.Objective)
	row("variables", f.Variables)
	row("agents", f.Agents)
	row("largest domain", f.LargestDomain)
	row("constraints", fmt.Sprintf("%d (%d hard)", f.Constraints, f.HardConstraints))
	if f.Sums > 0 {
		row("sums", f.Sums)
	}
	row("largest arity", f.LargestArity)
	if f.Width != nil {
		row("components", *f.Components)
		row("width", *f.Width)
		row("tree depth", *f.TreeDepth)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// terminalText quotes a name from a file if a terminal would act on it, or not show it.
func terminalText(name string) string {
	if name == "" || strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.QuoteToGraphic(name)
	}
	return name
}
