package actors

import (
	"context"
	"math/big"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/problem/model"
)

// solveWithFormulas solves a tabulated problem so that each formula that was read as pieces means what its author wrote.
func (r *run) solveWithFormulas(ctx context.Context, problem *model.Problem) (_ *dcop.Result, err error) {
	inColumns := problem.InColumns
	if problem, err = r.edited(problem); err != nil {
		return nil, err
	}
	if summed := r.operator.Name == valuation.SumName; !summed || problem.HasSums() && !r.chosen.Sums {
		if problem, err = problem.Rejoined(ctx, summed); err != nil {
			return nil, err
		}
	}
	confined, err := r.confined(problem)
	if err != nil {
		return nil, err
	}
	result, err := r.searchProblem(ctx, confined, inColumns)
	if err != nil {
		return result, err
	}
	bound := result.LowerBound
	if problem.Maximize {
		bound = result.UpperBound
	}
	if bound == nil && result.Status != dcop.Infeasible {
		return result, nil
	}
	return result, problem.CheckPenalties((*big.Rat)(bound))
}
