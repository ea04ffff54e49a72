package oracle

import (
	"fmt"
	"math/rand/v2"

	"github.com/adopt/adopt/internal/problem/model"
)

// Owned deals a problem's variables to so many owners, and makes some of its constraints one owner's alone, whoever owns
// their variables. If there are too few variables, the last owners have only such constraints.
func Owned(random *rand.Rand, p *model.Problem, owners int) *model.Problem {
	name := func(owner int) string { return fmt.Sprint("owner", owner) }
	for i, variable := range random.Perm(len(p.Variables)) {
		p.Variables[variable].Owner = name(i % owners)
	}
	for i := range p.Constraints {
		if random.IntN(4) == 0 {
			p.Constraints[i].Agent = name(random.IntN(owners))
		}
	}
	for owner := range owners {
		if owner < len(p.Variables) && random.IntN(3) > 0 {
			continue
		}
		scope := []int{random.IntN(len(p.Variables))}
		costs := make([]model.Cost, p.Sizes(scope)[0])
		for value := range costs {
			costs[value] = model.IntCost(random.Int64N(9))
		}
		p.Constraints = append(p.Constraints, model.Constraint{Name: "wish", Agent: name(owner), Scope: scope, Table: model.NewDense(costs)})
	}
	return p
}
