package actors

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
)

// checkStart refuses what the options say of a start, as far as that needs no problem.
func (r *run) checkStart(onParts bool) error {
	switch cost := r.changeCost; {
	case r.settings.Private && (cost != nil || r.start != nil):
		return &dcop.InputError{Cause: "a private solve cannot start from an assignment: leave out --start-from and --change-cost"}
	case cost == nil:
		return nil
	case math.IsNaN(*cost) || *cost < 0 || math.IsInf(*cost, 0):
		return &dcop.InputError{Cause: "the change cost must be a finite number, 0 or more"}
	case r.operator.Name != valuation.SumName:
		return &dcop.InputError{Cause: "a change cost is added to the total, so it needs the aggregate sum"}
	case r.start == nil && !onParts:
		return &dcop.InputError{Cause: "a change cost needs an assignment to start from: give one with --start-from"}
	}
	return nil
}

// resumesParts reports whether each node is to say what its owner's last result was.
func (r *run) resumesParts() bool { return r.source == nil && r.start == nil && r.changeCost != nil }

// startValues returns the values that the run starts from, or nil if there are none.
func (r *run) startValues(outline *job.Outline) ([]int32, error) {
	if r.refinement != nil {
		if start := r.refinement.Start(); start != nil {
			return start, nil
		}
		return r.startedFrom, nil
	}
	if r.resumesParts() {
		return r.fleet.LastValues(r.united)
	}
	if r.start == nil {
		return nil, nil
	}
	values, unknown := job.StartValues(r.start, outline.Graph.Names, outline.Domains)
	if len(unknown) == len(r.start) && len(values) > 0 {
		return nil, &dcop.InputError{Cause: "the assignment to start from has none of the problem's variables"}
	}
	if len(unknown) > 0 {
		r.warn(fmt.Sprintf("the problem lacks %d of the variables to start from, such as %q", len(unknown), unknown[0]))
	}
	if lost := slices.Index(values, job.Lost); lost >= 0 && r.question == nil {
		r.warn(fmt.Sprintf("some values to start from are not in their domains, such as that of %q", outline.Graph.Names[lost]))
	}
	return values, nil
}

// makePlan returns the source to conclude with, which has only the kept values, and the cost of changes too.
func (r *run) makePlan(ctx context.Context, whole job.Narrowable) (job.Source, error) {
	source, err := job.Narrow(ctx, whole, r.refinement.Kept())
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err) // a part may have been away when the run was stopped
	}
	outline := source.Outline()
	r.startedFrom, err = r.startValues(outline)
	if err != nil {
		return nil, err
	}
	outline.StartCopies(r.startedFrom)
	if r.changeCost != nil {
		cost, _ := model.FloatCost(*r.changeCost)
		r.changing = job.NewChanging(source, job.Start{Values: r.startedFrom, ChangeCost: &cost})
		source, outline = r.changing, r.changing.Outline()
	}
	if err := r.planFor(outline); err != nil {
		return nil, err
	}
	if err := r.plan.StartFrom(ctx, source, r.startedFrom); err != nil {
		return nil, err
	}
	r.planSource = source
	r.report()
	return source, nil
}
