package questions

import (
	"context"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/job"
)

const nextBestPurpose = "the next-best plans"

// region is the plans that have only some values, with the best that a solve has found among them.
type region struct {
	kept job.Kept
	best *dcop.Result
}

// enumerate adds the solutions to the result of the first solve, by Lawler's method. Once a region's best plan is
// listed, its other plans are split by the first variable in which they differ from that.
//
// Invariant: each plan that is not listed is in exactly one region. Every region has a solve of its own, which only has
// to find its best, so dominance, symmetry and narrowing can lose none of the list.
func (q *inquiry) enumerate(ctx context.Context, result *dcop.Result) error {
	e := &enumeration{inquiry: q, status: result.Status}
	e.add(q.given, result)
	for len(e.listed) < q.Solutions && len(e.solved)+len(e.splits) > 0 {
		if len(e.splits) == 0 || e.isNext() {
			e.listNext()
		} else if err := e.solveNext(ctx); err != nil {
			return err
		}
	}
	// Only where a solve has no proof can a later plan be the better.
	slices.SortStableFunc(e.listed, func(a, b *dcop.Result) int { return q.compare(a.Cost, b.Cost) })
	result.Status, result.Solutions = e.status, []dcop.Solution{}
	for _, plan := range e.listed {
		result.Solutions = append(result.Solutions, dcop.Solution{Cost: plan.Cost, Assignment: plan.Assignment})
	}
	if len(e.listed) > 0 && e.listed[0] != result {
		q.improve(result, e.listed[0])
	}
	return nil
}

func (q *inquiry) improve(result, better *dcop.Result) {
	result.Cost, result.Assignment = better.Cost, better.Assignment
	result.Changed, result.ChangeCost = better.Changed, better.ChangeCost
	if q.maximize {
		result.LowerBound = better.Cost
	} else {
		result.UpperBound = better.Cost
	}
}

type enumeration struct {
	*inquiry
	status dcop.Status
	listed []*dcop.Result
	// solved has the regions whose best plan is known and not listed, the best first.
	solved []region
	// splits has those whose best plan is listed, in that order, while some of their pieces are not solved.
	splits []*split
}

// split is a region without its best plan.
type split struct {
	region
	values []int
	// pending has the variables that have another value there. Each stands for the piece that first differs in it.
	pending []int
}

func (e *enumeration) add(kept job.Kept, result *dcop.Result) {
	e.status = weaker(e.status, result.Status)
	if result.Cost == nil {
		return
	}
	at, _ := slices.BinarySearchFunc(e.solved, result.Cost, func(r region, cost *dcop.Number) int { return e.compare(r.best.Cost, cost) })
	e.solved = slices.Insert(e.solved, at, region{kept, result})
	e.solved = slices.Delete(e.solved, min(len(e.solved), e.Solutions-len(e.listed)), len(e.solved))
}

// isNext reports whether no piece that is still to be solved can beat the best plan that is known.
func (e *enumeration) isNext() bool {
	return len(e.solved) > 0 && e.compare(e.solved[0].best.Cost, e.splits[0].best.Cost) <= 0
}

func (e *enumeration) listNext() {
	next := &split{region: e.solved[0], values: e.valuesOf(e.solved[0].best.Assignment)}
	e.solved, e.listed = e.solved[1:], append(e.listed, next.best)
	for variable := range e.names {
		if len(e.left(next.kept, variable)) > 1 {
			next.pending = append(next.pending, variable)
		}
	}
	if len(next.pending) > 0 {
		e.splits = append(e.splits, next)
	}
}

// solveNext takes the smallest piece first, which is the quickest to give some plan.
func (e *enumeration) solveNext(ctx context.Context) error {
	if ctx.Err() != nil {
		e.status, e.splits = weaker(e.status, stoppedBy(ctx)), nil
		return nil
	}
	s := e.splits[0]
	differing := s.pending[len(s.pending)-1]
	s.pending = s.pending[:len(s.pending)-1]
	if len(s.pending) == 0 {
		e.splits = e.splits[1:]
	}
	kept := e.copyOf(s.kept)
	for _, variable := range s.pending {
		kept[variable] = []int32{int32(s.values[variable])}
	}
	kept[differing] = without(e.left(s.kept, differing), s.values[differing])
	result, err := e.solveFurther(ctx, assumptions{purpose: nextBestPurpose, kept: kept}, s.best.Assignment)
	if err == nil {
		e.add(kept, result)
	}
	return err
}
