// Package oracle makes small random problems and solves them by enumeration, for tests.
// It shares no code with the solver beyond the problem model and the operators.
package oracle

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/problem/model"
)

// Optimum returns the best total of a tabulated problem, or nil if every assignment is forbidden.
func Optimum(p *model.Problem, aggregate string) (best *big.Rat) {
	all := make([]int, len(p.Variables))
	for i := range all {
		all[i] = i
	}
	sizes, values := p.Sizes(all), make([]int, len(all))
	for more := true; more; more = model.NextTuple(values, sizes) {
		if total := totalOf(p, aggregate, values); total != nil && (best == nil || (total.Cmp(best) < 0) != p.Maximize) {
			best = total
		}
	}
	return best
}

// ForbidsAny reports whether a problem has a hard constraint or a limit.
func ForbidsAny(p *model.Problem) bool {
	return p.Limit != nil || slices.ContainsFunc(p.Constraints, func(c model.Constraint) bool { return p.IsHard(&c) })
}

// Check reports what is wrong with a result, given the problem's optimum. A result without a proof passes
// if its bounds and its cost are true.
func Check(p *model.Problem, settings config.Settings, optimum *big.Rat, result *dcop.Result) error {
	cost, lower, upper := (*big.Rat)(result.Cost), (*big.Rat)(result.LowerBound), (*big.Rat)(result.UpperBound)
	wrong := func(cause string) error {
		return fmt.Errorf("%s: %s at cost %s within %s to %s, but the optimum is %s",
			cause, result.Status, result.Cost, result.LowerBound, result.UpperBound, (*dcop.Number)(optimum))
	}
	switch {
	case optimum == nil && cost == nil && (result.Status == dcop.Infeasible || !result.Status.Proved()):
		return nil
	case optimum == nil, result.Status.Proved() && cost == nil:
		return wrong("wrong about feasibility")
	case lower != nil && lower.Cmp(optimum) > 0, upper != nil && upper.Cmp(optimum) < 0:
		return wrong("false bounds")
	case cost == nil:
		return nil
	}
	if total := totalOf(p, settings.Aggregate, indexes(p, result.Assignment)); total == nil || total.Cmp(cost) != 0 {
		return wrong("the assignment costs " + (*dcop.Number)(total).String())
	}
	gap, _ := new(big.Rat).Abs(new(big.Rat).Sub(cost, optimum)).Float64()
	allowed := settings.ErrorBound.Amount
	if settings.ErrorBound.Percent {
		magnitude, _ := new(big.Rat).Abs(optimum).Float64()
		allowed *= magnitude / 100
	}
	if result.Status == dcop.Optimal && gap > 0 || result.Status == dcop.Bounded && gap > allowed*(1+1e-12) {
		return wrong("too far from the optimum")
	}
	return nil
}

func totalOf(p *model.Problem, aggregate string, values []int) *big.Rat {
	if aggregate == valuation.MaxName {
		return p.Worst(values)
	}
	return p.Total(values)
}

func indexes(p *model.Problem, assignment dcop.Assignment) []int {
	byName, values := assignment.Map(), make([]int, len(p.Variables))
	for i, variable := range p.Variables {
		values[i] = slices.IndexFunc(variable.Domain.Values, func(v model.Value) bool { return v.Go() == byName[variable.Name] })
	}
	return values
}
