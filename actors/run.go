package actors

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/remote/client"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/referee"
	"github.com/adopt/adopt/internal/runtime/trace"
)

// run is the state of one solve, whatever its runtime.
type run struct {
	options
	settings config.Settings
	chosen   algorithm.Algorithm
	started  time.Time
	// source is nil if the nodes hold the constraints.
	source *job.Holding
	plan   *job.Plan
	// planSource is what the plan was made from.
	planSource job.Source
	tracer     *trace.Writer
	watch      watch
	outlook    outlook
	// refinement is set from the second search on, and spent is then the effort of the earlier ones.
	refinement *job.Refinement
	spent      dcop.Metrics
	// startedFrom holds the values of the start, if there is one, and changing is set if leaving them costs something.
	startedFrom []int32
	changing    *job.Changing
	// united is the union of the parts that the first search had, if the nodes hold the constraints.
	united *parts.Union
	// planned is how many messages a private job will send.
	planned int64
	// fleet is that of the latest search on a cluster. It stays open until the next, or the end of the run.
	fleet *client.Fleet

	// These are set once the agents are ordered.
	referee *referee.Referee
	load    func(algorithm.ID) agent.Load
	// annotate, if set, adds to the result what only the runtime knows.
	annotate func(*dcop.Result)
}

func (r *run) planFor(outline *job.Outline) (err error) {
	r.plan, err = referee.NewPlan(outline, r.settings, r.chosen, r.operator)
	if err != nil {
		return err
	}
	if r.refinement != nil {
		r.plan.Refine(r.refinement)
	}
	if r.trace != nil {
		r.tracer = trace.NewWriter(r.trace, r.plan.Graph.Names, r.chosen.Kind)
	}
	return nil
}

// conclude builds the result of a run that ended with failure, which may be nil.
func (r *run) conclude(ctx context.Context, source job.Source, failure error) (*dcop.Result, error) {
	if r.tracer != nil {
		if err := r.tracer.Flush(); err != nil {
			return nil, fmt.Errorf("cannot write the trace: %w", err)
		}
	}
	_, limited := ctx.Deadline()
	switch {
	case failure == nil, ctx.Err() != nil && errors.Is(failure, ctx.Err()):
	case limited && errors.Is(failure, ordering.ErrTooWide):
		r.warn(failure.Error())
	default:
		return nil, failure
	}
	standing := job.Standing{Upper: valuation.Infinity}
	if r.referee != nil {
		r.referee.Settle()
		standing = r.referee.Standing()
	}
	result, err := r.plan.Conclude(context.WithoutCancel(ctx), source, standing, r.stoppedBy(ctx))
	if err == nil && r.referee != nil {
		r.measure(result)
	}
	if err == nil && result.Status == dcop.Unproved && r.chosen.Exact && !standing.Proved && standing.Kept == nil {
		r.warn("the agents fell silent without a proof, which is a bug in " + r.chosen.Name + ": please report it with the problem")
	}
	return result, err
}

func (r *run) measure(result *dcop.Result) {
	total := r.load(algorithm.Supervisor)
	result.Agents = make([]dcop.Agent, len(r.plan.Roles))
	for i, role := range r.plan.Roles {
		load := r.load(role.Id)
		total = total.Plus(load)
		result.Agents[i] = dcop.Agent{
			Variable: role.Name, Parent: int(role.Parent), Width: len(role.Separator),
			Messages: load.Messages, Checks: load.Checks, Restarts: r.referee.RestartsOf(role.Id),
		}
	}
	result.Metrics = dcop.Metrics{Messages: total.Messages, Checks: total.Checks, Dropped: total.Dropped, Restarts: r.referee.Restarts()}
	result.Metrics.Steps = r.referee.Steps()
	if r.annotate != nil {
		r.annotate(result)
	}
}

func (r *run) totalLoad() (total agent.Load) {
	for id := algorithm.Supervisor; id < r.plan.Job.Agents; id++ {
		total = total.Plus(r.load(id))
	}
	return total
}
