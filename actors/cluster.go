package actors

import (
	"context"
	"errors"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/plan/placement"
	"github.com/adopt/adopt/internal/remote/client"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/messages"
)

// connect opens a new job, in place of any earlier one.
func (r *run) connect(ctx context.Context) error {
	switch {
	case r.trace != nil:
		return &dcop.InputError{Cause: "a cluster run cannot be traced, since its messages never pass through this process"}
	case r.operator.Name == valuation.CustomName:
		return &dcop.InputError{Cause: "a custom operator cannot run on a cluster, since the nodes do not have its code"}
	}
	if r.source != nil && r.fleet != nil {
		// The nodes that the user named may be gone by now. Those that are left tell of any that come back.
		if reachable := r.fleet.Reachable(); len(reachable) > 0 {
			r.settings.Cluster = reachable
		}
	}
	request := client.Request{
		Parts: r.source == nil, Starts: r.start != nil || r.changeCost != nil, Resumes: r.resumesParts(),
		Algorithm: r.chosen.Name, Aggregate: r.operator.Name, Earlier: r.fleet, Assumed: r.assumedOfParts(),
	}
	fleet, err := client.Connect(ctx, r.settings, request, r.warn)
	if err == nil { // a run that is stopped here is concluded on the earlier fleet
		r.fleet = fleet
	}
	return err
}

// solveOnCluster solves the run's problem on running nodes, or without one the union of their parts.
func (r *run) solveOnCluster(ctx context.Context) (*dcop.Result, error) {
	if err := r.connect(ctx); err != nil {
		return nil, err
	}
	crew := &remote{run: r}
	var whole job.Narrowable = r.source
	if r.source == nil {
		united, err := r.fleet.Unite(ctx)
		if err != nil {
			return nil, err
		}
		if r.united != nil && !r.united.Equal(united.Union) { // what the last search found says nothing of other parts
			return nil, errors.New("a part has changed since the run began: solve again")
		}
		if r.operator.Name == valuation.SumName {
			united.Union = united.Union.WithSumsAsTables(ctx, r.chosen.Sums)
		}
		whole, crew.union, r.united = united, united.Union, united.Union
	}
	source, err := r.makePlan(ctx, whole)
	if err != nil {
		return nil, err
	}
	r.plan.Settings.Delay = r.fleet.Delay(ctx)
	err = r.supervise(ctx, crew)
	r.fleet.Finish()
	result, err := r.conclude(ctx, source, err)
	if errors.Is(err, client.ErrAbsent) {
		r.warn(err.Error())
		return r.boundsOnly(ctx), nil
	}
	return result, err
}

// solveParts solves the union of the nodes' parts, and gives the owners the result of the last search alone.
func (r *run) solveParts(ctx context.Context) (*dcop.Result, error) {
	if warning := parts.Disclosure(r.chosen.Name); warning != "" {
		r.warn(warning)
	}
	result, err := r.searchUntilFinal(ctx)
	if err != nil {
		return nil, err
	}
	if r.question != nil {
		return result, nil
	}
	return result, r.fleet.Save(ctx, r.united, result)
}

func (r *run) closeFleet() {
	if r.fleet != nil {
		r.fleet.Close()
	}
}

func (r *run) boundsOnly(ctx context.Context) *dcop.Result {
	result := &dcop.Result{Status: r.stoppedBy(ctx), Algorithm: r.plan.Algorithm.Name}
	if r.referee != nil {
		result.LowerBound, result.UpperBound = r.plan.Bounds(r.referee.Bounds())
		r.measure(result)
	}
	return result
}

// remote is the crew whose agents live on the nodes of a cluster.
type remote struct {
	*run
	// union is set if the nodes hold the constraints.
	union      *parts.Union
	deployment *client.Deployment
}

func (c *remote) hostOptions() hostOptions {
	return hostOptions{elsewhere: func(envelope *messages.Envelope) { c.deployment.Send(envelope) }, tick: wire.Tick(c.plan.Job)}
}

func (c *remote) launch(_ actor.Context, s *supervisor) error {
	if err := s.order(); err != nil {
		return err
	}
	listener := client.Listener{Deliver: s.host.deliver, Wake: s.wake}
	if c.union != nil {
		shares, err := c.plan.BareShares(s.ctx)
		if err != nil {
			return err
		}
		c.deployment = c.fleet.DeployParts(c.plan, shares, c.union, listener)
	} else {
		shares, err := c.plan.Shares(s.ctx, c.source.On(c.plan.Kept))
		if err != nil {
			return err
		}
		c.deployment = c.fleet.Deploy(c.plan, shares, placement.Owners(c.source.Problem), listener)
	}
	c.annotate = c.deployment.Annotate
	c.load = func(id algorithm.ID) agent.Load {
		if id == algorithm.Supervisor {
			return s.host.load(id)
		}
		return c.deployment.Load(id)
	}
	return nil
}

func (c *remote) tend(s *supervisor) error {
	for _, failure := range c.deployment.Failures() {
		if !s.takeFailure(failure) {
			return nil
		}
	}
	if err := c.deployment.Tend(c.referee.Moved); err != nil {
		return err
	}
	if c.deployment.Quiet(!s.self.agent.Waiting()) {
		c.referee.Quiet()
	}
	return nil
}
