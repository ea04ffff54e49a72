package tables

import (
	"context"
	"fmt"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
)

const (
	stepsPerPoll = 1 << 18 // a few milliseconds of evaluation
	firstStage   = 1 << 15 // costs to make room for at first
)

// Formula is a constraint that is computed instead of listed.
type Formula struct {
	// Steps is the least that one evaluation takes, by which a hopeless formula is refused before any work.
	Steps int
	// Cost evaluates a tuple of value indexes, and reports how many steps it took beyond Steps.
	Cost func(tuple []int) (cost model.Cost, extraSteps int, err error)
}

// Compute tabulates a formula over a scope. An error names the assignment that caused it.
func Compute(ctx context.Context, budget *limits.Budget, p *model.Problem, scope []int, formula Formula) (*model.Table, error) {
	sizes := p.Sizes(scope)
	count := model.TupleCount(sizes)
	if count > limits.Tuples {
		return nil, limits.Exceeded(fmt.Sprintf("its %d variables have too many combinations of values", len(scope)), limits.Tuples)
	}
	if err := budget.SpendCosts(count); err != nil {
		return nil, err
	}
	if err := budget.SpendSteps(count * formula.Steps); err != nil {
		return nil, err
	}
	var costs []model.Cost
	tuple, sincePoll := make([]int, len(scope)), stepsPerPoll
	for len(costs) < count {
		if len(costs) == cap(costs) { // in stages, so that a formula that runs out of steps has not taken all its memory
			costs = append(make([]model.Cost, 0, min(count, max(firstStage, 8*len(costs)))), costs...)
		}
		cost, extra, err := formula.Cost(tuple)
		if err != nil {
			return nil, fmt.Errorf("%w%s", err, describe(p, scope, tuple))
		}
		if err := budget.SpendSteps(extra); err != nil {
			return nil, err
		}
		if sincePoll += formula.Steps + extra; sincePoll >= stepsPerPoll {
			if sincePoll = 0; ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		costs = append(costs, cost)
		model.NextTuple(tuple, sizes)
	}
	return compact(model.NewDense(costs), sizes), nil
}

// compact makes a wide table sparse if nearly all its tuples cost the same.
func compact(dense *model.Table, sizes []int) *model.Table {
	if len(sizes) <= 2 {
		return dense
	}
	fallback, count, listed := Listing(dense, sizes)
	if worthDense(len(dense.Costs), count*len(sizes)) {
		return dense
	}
	rows := Rows{Default: fallback}
	for tuple, cost := range listed {
		rows.Add(tuple, cost)
	}
	return rows.Table(sizes)
}

func describe(p *model.Problem, scope, tuple []int) string {
	if len(scope) == 0 {
		return ""
	}
	parts := make([]string, len(scope))
	for i, index := range scope {
		variable := p.Variables[index]
		parts[i] = variable.Name + " = " + variable.Domain.Values[tuple[i]].Text
	}
	return ", when " + strings.Join(parts, ", ")
}
