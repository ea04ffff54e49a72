package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// A picture of more than this would be slow, and show nothing more.
const (
	mostDrawnVariables = 6000
	mostDrawnEdges     = 40_000 // between a constraint and a variable
	mostListedCharges  = 5000
)

// graph is Graph in web/graphs.js.
type graph struct {
	// Variables and Constraints are those to draw.
	Variables   []int        `json:"variables"`
	Constraints []constraint `json:"constraints"`
	// Charges is the largest of the constraints that do not cost 0.
	Charges         []constraint `json:"charges"`
	ConstraintCount int          `json:"constraintCount"`
	ChargeCount     int          `json:"chargeCount"`
}

type constraint struct {
	Name  string `json:"name"`
	Scope []int  `json:"scope"`
	// Cost is exact, and left out where it is 0.
	Cost string `json:"cost,omitempty"`
	// Conflicts marks one of the conflict's constraints, or a piece of one.
	Conflicts bool `json:"conflicts,omitempty"`

	size float64
}

func newGraph(p *model.Problem, result *dcop.Result) *graph {
	values := valueIndexes(p, result.Assignment)
	constraints := make([]constraint, len(p.Constraints))
	g := &graph{ConstraintCount: len(constraints), Constraints: []constraint{}, Charges: []constraint{}}
	inConflict := conflictTest(p, result.Conflict)
	for i := range constraints {
		c := &constraints[i]
		c.Name, c.Scope = p.Constraints[i].Name, append([]int{}, p.Constraints[i].Scope...)
		c.Conflicts = inConflict(&p.Constraints[i])
		if result.Cost == nil {
			continue
		}
		if cost := p.CostOf(&p.Constraints[i], values); cost != (model.Cost{}) {
			c.Cost, c.size = cost.String(), math.Abs(cost.Float())
			g.Charges = append(g.Charges, *c)
		}
	}
	slices.SortStableFunc(g.Charges, func(a, b constraint) int { return cmp.Compare(b.size, a.size) })
	g.ChargeCount, g.Charges = len(g.Charges), g.Charges[:min(len(g.Charges), mostListedCharges)]
	g.choosePart(p, result.Conflict, constraints)
	return g
}

// conflictTest goes by the variables too, as owners may give different constraints one name.
func conflictTest(p *model.Problem, conflict *dcop.Conflict) func(*model.Constraint) bool {
	constraints, variables := map[string]bool{}, map[string]bool{}
	if conflict != nil {
		for _, name := range conflict.Constraints {
			constraints[name] = true
		}
		for _, name := range conflict.Variables {
			variables[name] = true
		}
	}
	return func(c *model.Constraint) bool {
		named := constraints[c.Name] || constraints[c.WrittenName()]
		return named && !slices.ContainsFunc(c.Scope, func(variable int) bool { return !variables[p.Variables[variable].Name] })
	}
}

func valueIndexes(p *model.Problem, assignment dcop.Assignment) []int {
	indexesOf := map[*model.Domain]map[any]int{}
	values := make([]int, len(assignment))
	for i, binding := range assignment {
		domain := p.Variables[i].Domain
		if indexesOf[domain] == nil {
			indexesOf[domain] = make(map[any]int, len(domain.Values))
			for index, value := range domain.Values {
				indexesOf[domain][value.Go()] = index
			}
		}
		values[i] = indexesOf[domain][binding.Value]
	}
	return values
}

// choosePart takes all of a small graph, and of a large one the surroundings of the conflict or the largest charge.
func (g *graph) choosePart(p *model.Problem, conflict *dcop.Conflict, constraints []constraint) {
	first := 0
	if conflict != nil && len(conflict.Variables) > 0 {
		first = max(slices.IndexFunc(p.Variables, func(v model.Variable) bool { return v.Name == conflict.Variables[0] }), 0)
	} else if len(g.Charges) > 0 && len(g.Charges[0].Scope) > 0 {
		first = g.Charges[0].Scope[0]
	}
	var drawn []bool
	g.Variables, drawn = surroundings(first, len(p.Variables), constraints)
	slices.Sort(g.Variables)
	inside := slices.DeleteFunc(constraints, func(c constraint) bool {
		return slices.ContainsFunc(c.Scope, func(variable int) bool { return !drawn[variable] })
	})
	room := mostDrawnEdges
	for _, charged := range []bool{true, false} {
		for _, c := range inside {
			if edges := max(len(c.Scope), 1); (c.Cost != "" || c.Conflicts) == charged && edges <= room {
				g.Constraints, room = append(g.Constraints, c), room-edges
			}
		}
	}
}

// surroundings searches breadth first from one variable, and then from the others, until it has enough.
func surroundings(first, count int, constraints []constraint) (found []int, isFound []bool) {
	constraintsOf := make([][]int, count)
	for i, c := range constraints {
		for _, variable := range c.Scope {
			constraintsOf[variable] = append(constraintsOf[variable], i)
		}
	}
	found, isFound = []int{}, make([]bool, count)
	reach := func(variables ...int) {
		for _, variable := range variables {
			if !isFound[variable] && len(found) < mostDrawnVariables {
				found, isFound[variable] = append(found, variable), true
			}
		}
	}
	followed, next := make([]bool, len(constraints)), 0
	for offset := range count {
		for reach((first + offset) % count); next < len(found); next++ {
			for _, i := range constraintsOf[found[next]] {
				if !followed[i] {
					followed[i] = true
					reach(constraints[i].Scope...)
				}
			}
		}
	}
	return found, isFound
}
