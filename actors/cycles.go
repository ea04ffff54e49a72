package actors

import (
	"context"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/runtime/sim"
)

// simulate runs the agents on the deterministic simulator.
func (r *run) simulate(ctx context.Context) error {
	if err := r.plan.Order(ctx); err != nil {
		return err
	}
	shares, err := r.plan.Shares(ctx, r.source.On(r.plan.Kept))
	if err != nil {
		return err
	}
	var options sim.Options
	if r.tracer != nil {
		options.Observe = r.tracer.Write
	}
	simulation, err := sim.New(ctx, r.plan, shares, options)
	if err != nil {
		return err
	}
	r.referee, r.load = simulation.Referee, simulation.Load
	r.annotate = func(result *dcop.Result) { simulation.Measure(&result.Metrics) }
	for !r.referee.Ended() && ctx.Err() == nil && r.hasCyclesAfter(simulation.Cycle()) {
		if err := simulation.Step(); err != nil {
			return err
		}
		r.reportCycle(r.spentCycles() + simulation.Cycle())
		r.lookAhead(ctx)
	}
	return nil
}
