// Package generate makes seeded random problems: the paper's two classes, and those of the benchmarks.
// Time and memory are linear in the size of the problem.
package generate

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
)

// The names of the classes.
const (
	Coloring  = "coloring"
	Weighted  = "weighted"
	Random    = "random"
	Strip     = "strip"
	Chain     = "chain"
	Star      = "star"
	ScaleFree = "scale-free"
	Grid      = "grid"
	Ising     = "ising"
	Meetings  = "meetings"
	Channels  = "channels"
	Power     = "power"
	Haulage   = "haulage"
	Roster    = "roster"
)

// stream keeps a problem's random numbers apart from those of a solve with the same seed.
const stream = 0x67656e

// Class is a class of problems. Each name reads only the parameters that AddFlags gives it.
type Class struct {
	Name      string
	Variables int
	// Values is the size of every domain.
	Values int
	// Density is the number of edges per variable, in Coloring, Random and Channels.
	Density float64
	// Connected makes a Coloring graph connected, as a Random one of some density always is.
	Connected bool
	// P1 and P2 are Weighted's fractions of the pairs of variables that are joined, and of the pairs of values that are nogoods.
	P1, P2 float64
	// Edges is how many earlier variables each of ScaleFree is joined to, and Attendees how many people are in each of Meetings.
	Edges, Attendees int
	// Owners counts those who share the resources of Power, Haulage and Roster, and Days the variables of each person in Roster.
	Owners, Days int

	// The rest are optional, and do nothing while they are 0.

	// EdgeChance joins each pair of variables with that chance, in place of Density.
	EdgeChance float64
	// MaxWeight gives each edge of a Coloring a weight from 1 to that, and MinCost is the least of uniform costs.
	MaxWeight, MinCost int
	// Initial counts the variables that ScaleFree grows from, Columns those in a row of a grid, and People those of Meetings.
	Initial, Columns, People int
}

// Classes returns each class with its default parameters.
func Classes() []Class {
	return []Class{
		{Name: Coloring, Variables: 18, Values: 3, Density: 2},
		{Name: Weighted, Variables: 12, Values: 3, P1: 0.4, P2: 0.4},
		{Name: Random, Variables: 20, Values: 3, Density: 2},
		{Name: Strip, Variables: 100, Values: 3},
		{Name: Chain, Variables: 100, Values: 3},
		{Name: Star, Variables: 100, Values: 3},
		{Name: ScaleFree, Variables: 100, Values: 3, Edges: 3},
		{Name: Grid, Variables: 100, Values: 3},
		{Name: Ising, Variables: 100, Values: 2},
		{Name: Meetings, Variables: 100, Values: 12, Attendees: 3},
		{Name: Channels, Variables: 100, Values: 6, Density: 6},
		{Name: Power, Variables: 40, Values: 10, Owners: 4},
		{Name: Haulage, Variables: 60, Values: 5, Owners: 4},
		{Name: Roster, Variables: 168, Values: 4, Owners: 3, Days: 14},
	}
}

// constraints yields the scope and table of each constraint in turn.
type constraints = iter.Seq2[[]int, *model.Table]

// Generate returns the problem of a seed. Its variables are x0, x1 and so on, and its values count from 0.
func (c Class) Generate(ctx context.Context, seed uint64) (*model.Problem, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	domain := model.Range(c.Values)
	problem := &model.Problem{Name: fmt.Sprintf("%s-n%d-s%d", c.Name, c.Variables, seed), Variables: make([]model.Variable, c.Variables)}
	for i := range problem.Variables {
		problem.Variables[i] = model.Variable{Name: fmt.Sprint("x", i), Domain: domain}
	}
	random := rand.New(rand.NewPCG(seed, stream))
	if c.sharesResources() {
		return problem, c.addResources(ctx, random, problem)
	}
	for scope, table := range c.constraints(random, domain) {
		count := len(problem.Constraints)
		if err := limits.Poll(ctx, count); err != nil {
			return nil, err
		}
		problem.Constraints = append(problem.Constraints, model.Constraint{Name: fmt.Sprint("c", count), Scope: scope, Table: table})
	}
	return problem, nil
}

// constraints must keep the order of its draws, or a seed would give another problem.
func (c Class) constraints(random *rand.Rand, domain *model.Domain) constraints {
	switch c.Name {
	case Ising:
		return c.withPreferences(random, strongestField, onEdges(c.edges(random), c.tables(random, domain)))
	case Meetings:
		return c.withPreferences(random, worstSlot, onEdges(c.meetingEdges(random), c.tables(random, domain)))
	case Channels:
		return c.withPreferences(random, noisiestChannel, c.interference(random))
	}
	return onEdges(c.edges(random), c.tables(random, domain))
}

func onEdges(edges []edge, nextTable func() *model.Table) constraints {
	return func(yield func([]int, *model.Table) bool) {
		for i := range edges {
			if !yield(edges[i][:], nextTable()) {
				return
			}
		}
	}
}

// withPreferences puts before other constraints one on each variable, with a cost from 0 to highest for each value.
func (c Class) withPreferences(random *rand.Rand, highest int, others constraints) constraints {
	return func(yield func([]int, *model.Table) bool) {
		for variable := range c.Variables {
			if !yield([]int{variable}, uniformTable(random, c.Values, 0, highest)) {
				return
			}
		}
		others(yield)
	}
}
