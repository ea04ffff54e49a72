package cfn

import (
	"math/big"

	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// best returns a constraint's best finite cost.
func (r *reader) best(c *model.Constraint) model.Cost {
	least, greatest := r.problem.Span(c)
	if r.problem.Maximize {
		return greatest
	}
	return least
}

// room returns the bound less the best that all constraints could add up to.
func (r *reader) room() *big.Rat {
	var total model.Adder
	for i := range r.problem.Constraints {
		total.Add(r.best(&r.problem.Constraints[i]))
	}
	return new(big.Rat).Sub(r.bound.Rat(), total.Rat())
}

// applyBound forbids each cost that reaches the bound even with the best of all others, as that is how files spell a
// hard rule. The bound stays as a limit if a total can still reach it.
func (r *reader) applyBound() {
	r.problem.Limit = &r.bound
	room, done := r.room(), map[*model.Table]bool{}
	for i := range r.problem.Constraints {
		c := &r.problem.Constraints[i]
		if c.Table == nil || done[c.Table] {
			continue
		}
		done[c.Table] = true
		threshold := new(big.Rat).Add(room, r.best(c).Rat())
		least, greatest := r.problem.Span(c)
		if !r.reaches(least, threshold) && !r.reaches(greatest, threshold) {
			continue
		}
		for at, cost := range c.Table.Costs {
			if r.reaches(cost, threshold) {
				c.Table.Costs[at] = model.Forbidden()
			}
		}
		if c.Table.Sparse && r.reaches(c.Table.Default, threshold) {
			c.Table.Default = model.Forbidden()
		}
	}
	if !tables.LimitBinds(r.problem) {
		r.problem.Limit = nil
	}
}

func (r *reader) reaches(cost model.Cost, threshold *big.Rat) bool {
	return cost.IsForbidden() || model.Reaches(cost.Rat(), threshold, r.problem.Maximize)
}
