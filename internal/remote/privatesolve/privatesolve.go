// Package privatesolve leads a private solve through its jobs. Its agents cannot make up for a loss, since a mask must
// never serve twice: each failure ends the job, and the next job begins with nothing of it.
package privatesolve

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/remote/client"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/internal/runtime/referee"
)

// errBroken ends a job that has lost a node or an agent.
var errBroken = errors.New("the private job is broken")

// Supervisor runs the jobs, and keeps the count of their effort.
type Supervisor interface {
	// Connect opens a job in place of any earlier one, on these nodes beside those that it knows.
	Connect(ctx context.Context, addresses []string) (*client.Fleet, error)
	// Plan returns the plan, not yet ordered, that all jobs will run.
	Plan(union *parts.Union) (*job.Plan, error)
	// Run runs the open job, which is to send so many messages, until it ends or tend fails.
	// The referee is nil if no agent has started.
	Run(ctx context.Context, messages int64, tend func(Running) error) (*referee.Referee, error)
	// Abandon counts the last job as a restart.
	Abandon()
	// Result returns one with the effort of all jobs, and the status of a solve that ends here without a proof.
	Result(ctx context.Context) *dcop.Result
	Warn(message string)
}

// Running is a job after a batch of the supervisor's messages.
type Running struct {
	Deployment *client.Deployment
	Referee    *referee.Referee
	// SupervisorRests is the argument of client.Deployment.Quiet.
	SupervisorRests bool
}

type solve struct {
	Supervisor
	fleet    *client.Fleet
	union    *parts.Union
	plan     *job.Plan
	messages int64
	// failures is the referee of the first job in which an agent has failed. It counts those of all later jobs too.
	failures *referee.Referee
	// partlySaved is set once some owners may have a result that others lack.
	partlySaved bool
}

// Solve runs jobs until one comes to its end, agents keep failing or ctx ends.
func Solve(ctx context.Context, supervisor Supervisor) (*dcop.Result, error) {
	s := &solve{Supervisor: supervisor}
	if err := s.prepare(ctx); err != nil {
		return nil, err
	}
	for restarts := 1; ; restarts++ {
		result, err := s.runJob(ctx)
		if !errors.Is(err, errBroken) {
			return result, err
		}
		s.Abandon()
		if err := s.reconnect(ctx); err != nil {
			return s.stopped(ctx, err)
		}
		s.plan.Job.Seed++ // or injected faults would strike each job at the same message
		if restarts == 1 {
			s.Warn("starting again, with fresh secret shares")
		}
	}
}

// prepare opens the first job, and makes the one plan of all jobs.
func (s *solve) prepare(ctx context.Context) error {
	united, err := s.unite(ctx)
	for errors.Is(err, client.ErrReopen) {
		united, err = s.unite(ctx)
	}
	if err != nil {
		return err
	}
	s.union = united.Union.ByOwner()
	if s.plan, err = s.Plan(s.union); err != nil {
		return err
	}
	common, messages, err := algorithms.Private().Plan(ctx, united.Union, s.plan.Settings)
	s.messages = messages
	s.plan.Algorithm.Prepare = func(context.Context, *algorithm.Job, algorithm.Shape) (algorithm.Plan, error) {
		return algorithm.Plan{Common: common}, nil
	}
	return err
}

func (s *solve) unite(ctx context.Context) (united parts.Source, err error) {
	if s.fleet, err = s.Connect(ctx, nil); err != nil {
		return united, err
	}
	return s.fleet.Unite(ctx)
}

func (s *solve) runJob(ctx context.Context) (*dcop.Result, error) {
	judge, err := s.Run(ctx, s.messages, s.tend)
	s.fleet.Finish()
	if wire.IsRefusal(err) {
		return nil, &dcop.InputError{Cause: err.Error()}
	}
	if errors.Is(err, errBroken) {
		return nil, err
	}
	if err != nil || judge == nil || !judge.Proved() {
		return s.stopped(ctx, err)
	}
	if judge.Standing().Lower >= s.plan.Job.Top {
		return s.proved(ctx, dcop.Infeasible), nil
	}
	err = s.fleet.SavePrivately(ctx, s.union)
	if errors.Is(err, client.ErrForgotten) {
		s.partlySaved = true
		return nil, errBroken
	}
	return s.proved(ctx, dcop.Optimal), err
}

func (s *solve) tend(running Running) error {
	deployment := running.Deployment
	if failures := deployment.Failures(); len(failures) > 0 {
		s.failures = cmp.Or(s.failures, running.Referee)
		return cmp.Or(s.failures.Failed(failures[0].Agent, failures[0].Cause, failures[0].Injected), errBroken)
	}
	if err := deployment.Tend(func(algorithm.ID) {}); err != nil {
		return err
	}
	if !deployment.Intact() {
		return errBroken
	}
	if deployment.Quiet(running.SupervisorRests) {
		return errors.New("the agents fell silent without a result, which is a bug: please report it")
	}
	return nil
}

// reconnect opens a new job once all parts are there. Until then the old one goes on seeking their nodes.
func (s *solve) reconnect(ctx context.Context) error {
	addresses, err := s.fleet.AwaitParts(ctx, s.union)
	if err != nil {
		return err
	}
	if s.fleet, err = s.Connect(ctx, addresses); err != nil {
		return err
	}
	_, err = s.fleet.AwaitParts(ctx, s.union)
	return err
}

func (s *solve) proved(ctx context.Context, status dcop.Status) *dcop.Result {
	result := s.Result(ctx)
	result.Status = status
	return result
}

// stopped concludes a solve that has no proof. failure may be nil.
func (s *solve) stopped(ctx context.Context, failure error) (*dcop.Result, error) {
	if failure != nil && (ctx.Err() == nil || !errors.Is(failure, ctx.Err())) {
		return nil, failure
	}
	if s.partlySaved {
		return s.Result(ctx), fmt.Errorf("%w: %w", client.ErrUnsaved, client.ErrForgotten)
	}
	return s.Result(ctx), nil
}
