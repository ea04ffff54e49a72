package scale

import (
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// A sum's units always count from a cost of 0, even if no total is within its limits. That holds for the table
// which stands in for one too, so a survey need not know which of the two the agents will get.

// mostRoundings is where Survey.Roundings saturates. Below it, adding it to a total cannot overflow.
const mostRoundings = 1 << 61

// extentOfSummed takes its decimals from the penalties, since every cost is a whole multiple of one of those.
func extentOfSummed(problem *model.Problem, constraint *model.Constraint) extent {
	var e extent
	if sum := constraint.Sum; sum != nil {
		for _, limit := range []*model.Limit{sum.Under, sum.Over} {
			if limit != nil {
				e.include(limit.Penalty)
			}
		}
	}
	e.any = true
	e.written = e.decimals // even noise in a penalty counts, as a total may pay it very many times
	e.least, e.greatest = problem.Span(constraint)
	return e
}

// EncodeSum returns a sum's limits and its penalties in units. It needs the operator sum.
func (e *Encoder) EncodeSum(sum *model.Sum, id int32) *messages.Sum {
	encoded := &messages.Sum{Id: id}
	if sum.Under != nil {
		encoded.AtLeast, encoded.PenaltyUnder = new(sum.Under.Total), e.penalty(sum.Under.Penalty)
	}
	if sum.Over != nil {
		encoded.AtMost, encoded.PenaltyOver = new(sum.Over.Total), e.penalty(sum.Over.Penalty)
	}
	return encoded
}

func (e *Encoder) penalty(penalty model.Cost) int64 {
	if e.Maximize {
		penalty = penalty.Negated()
	}
	return e.units(penalty, e.originAt(model.Cost{}))
}

// EncodeStandIn is Encode for a table that stands in for a sum.
func (e *Encoder) EncodeStandIn(table *model.Table, sizes []int, scope []int32) *messages.Constraint {
	if e.Floor != nil {
		return e.Encode(table, sizes, scope)
	}
	return e.encode(table, sizes, scope, func(*model.Table, []int) origin { return e.originAt(model.Cost{}) })
}
