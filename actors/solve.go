// Package actors solves problems. Each variable is an actor that knows only its own constraints, and a
// supervisor actor builds the ordering, restarts agents that fail, and gathers the result.
package actors

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/client"
)

// Solve runs until the algorithm ends, the settings' timeout passes or ctx ends. A solve without a proof is no error:
// its result has the status dcop.Unproved, dcop.Timeout or dcop.Interrupted, true bounds and the best assignment so far.
//
// With Settings.Cluster the agents run on those nodes, and a nil problem stands for the union of the nodes' parts.
// If a node then cannot save its owner's result, Solve returns both the result and an error.
// With Settings.Private the result has no cost, bounds or assignment.
//
// Bad problems and settings give a *dcop.InputError, and an agent that keeps failing a *dcop.AgentError.
func Solve(ctx context.Context, problem *dcop.Problem, settings config.Settings, extras ...Option) (*dcop.Result, error) {
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	r := &run{settings: settings, started: time.Now(), options: options{warn: func(string) {}}}
	r.operator, _ = valuation.Named(settings.Aggregate)
	for _, extra := range extras {
		extra(&r.options)
	}
	if r.improved != nil && r.progress == nil {
		r.progress = func(dcop.Progress) {}
	}
	if err := cmp.Or(r.choose(), r.checkStart(problem == nil)); err != nil {
		return nil, err
	}
	if settings.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, settings.Timeout)
		defer cancel()
	}
	defer r.closeFleet()
	result, err := r.solve(ctx, problem)
	if err != nil && ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		result, err = &dcop.Result{Status: r.stoppedBy(ctx)}, nil
	}
	if err != nil && !errors.Is(err, client.ErrUnsaved) {
		return nil, err
	}
	if r.changing != nil && result.Cost != nil {
		r.changing.Annotate(result)
	}
	if r.united != nil {
		result.Parts = r.fleet.Parts(r.united)
		r.united.Outline.HideCopies(result)
	}
	result.Metrics.Seconds = time.Since(r.started).Seconds()
	return result, err
}

func (r *run) choose() error {
	list, err := algorithms.With(r.own)
	if err != nil {
		return err
	}
	r.chosen, err = list.Choose(algorithms.WantedBy(r.settings, r.operator.Name))
	return err
}

func (r *run) solve(ctx context.Context, problem *dcop.Problem) (*dcop.Result, error) {
	if r.settings.Private {
		return r.solvePrivately(ctx, problem)
	}
	clustered := len(r.settings.Cluster) > 0
	if problem == nil && clustered {
		return r.solveParts(ctx)
	}
	if problem == nil {
		return nil, &dcop.InputError{Cause: "no problem is given"}
	}
	tabulated, err := (*model.Handle)(problem).Problem().Tabulated(ctx)
	if failure, ok := errors.AsType[*model.FunctionError](err); ok {
		return nil, &dcop.AgentError{Variable: failure.Variable, Cause: "constraint " + failure.Constraint + ": " + failure.Cause}
	}
	if err != nil {
		return nil, err
	}
	return r.solveWithFormulas(ctx, tabulated)
}

// search runs the agents once, on one scale of costs and one set of values.
func (r *run) search(ctx context.Context) (*dcop.Result, error) {
	if len(r.settings.Cluster) > 0 {
		return r.solveOnCluster(ctx)
	}
	source, err := r.makePlan(ctx, r.source)
	if err != nil {
		return nil, err
	}
	if r.settings.Runtime == config.Cycles {
		err = r.simulate(ctx)
	} else {
		err = r.supervise(ctx, local{r})
	}
	return r.conclude(ctx, source, err)
}

// stoppedBy names the end of a run that has no proof. Where nothing else has ended it, the cycles have run out.
func (r *run) stoppedBy(ctx context.Context) dcop.Status {
	if r.referee != nil && r.referee.Ended() {
		return dcop.Unproved
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		return dcop.Interrupted
	}
	return dcop.Timeout
}
