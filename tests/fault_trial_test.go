package tests

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/faults"
	"github.com/adopt/adopt/internal/job"
	"github.com/adopt/adopt/internal/oracle"
	"github.com/adopt/adopt/internal/protocol"
	"github.com/adopt/adopt/internal/sim"
)

// mostCalmCycles is how long a run may go on after the faults have stopped.
const mostCalmCycles = 300_000

// trial is one simulated scenario, with the truth to hold it against.
type trial struct {
	scenario
	*sim.Simulation
	job   *job.Plan
	truth *oracle.Subtrees
	// Beside the job's faults, which strike on receipt, an agent can crash between two sends, and
	// in any cycle several can crash at once. These are the chances.
	midSend, outage float64
}

func newTrial(ctx context.Context, s scenario, options func(*job.Plan) sim.Options) (*trial, error) {
	plan, shares, err := s.plan(ctx)
	if err != nil {
		return nil, err
	}
	t := &trial{scenario: s, job: plan, truth: oracle.EnumerateSubtrees(shares, plan.Operator, plan.Job.Top)}
	if len(plan.Job.Rounds) > 0 && s.random.IntN(8) > 0 {
		s.shrinkPace(plan.Job)
	}
	if s.random.IntN(8) == 0 {
		s.makeSparse(shares)
	}
	newMachine := plan.Algorithm.New
	plan.Algorithm.New = func(setup protocol.Setup) protocol.Machine {
		setup.Runtime = fragileRuntime{setup.Runtime, t}
		return &watchedMachine{Machine: newMachine(setup)}
	}
	t.Simulation = sim.New(ctx, plan, shares, options(plan))
	return t, nil
}

// suffer runs up to so many cycles under faults.
func (t *trial) suffer(cycles int64) error {
	for t.Cycle() < cycles && !t.Referee.Proved() {
		if t.random.Float64() < t.outage {
			if err := t.crashSeveral(); err != nil {
				return err
			}
		}
		if err := t.step(); err != nil {
			return err
		}
	}
	return nil
}

func (t *trial) crashSeveral() error {
	for _, id := range t.random.Perm(len(t.job.Roles))[:1+t.random.IntN(len(t.job.Roles))] {
		if err := t.Crash(protocol.ID(id)); err != nil {
			return err
		}
	}
	return nil
}

// settle stops the faults, and requires a proof of the right answer.
func (t *trial) settle(ctx context.Context) error {
	if err := t.checkResult(ctx); err != nil {
		return err
	}
	t.StopFaults()
	t.midSend, t.outage = 0, 0
	if err := t.suffer(t.Cycle() + mostCalmCycles); err != nil {
		return err
	}
	if !t.Referee.Proved() {
		return errors.New("there is no proof, long after the faults have stopped")
	}
	return t.checkResult(ctx)
}

// step runs a cycle, and audits the supervisor and each agent that took part.
func (t *trial) step() error {
	if err := t.Step(); err != nil {
		return err
	}
	for id := range t.job.Job.Agents {
		machine, _ := t.Machine(id).(*watchedMachine)
		if machine == nil || machine.audited {
			continue
		}
		machine.audited = true
		for _, claim := range machine.Machine.(protocol.Auditable).Claims() {
			if err := t.truth.Audit(claim); err != nil {
				return fmt.Errorf("agent %d: %w", id, err)
			}
		}
	}
	if lower, upper := t.Referee.Bounds(); min(lower, t.job.Job.Top) > t.truth.Optimum || upper < t.truth.Optimum {
		return fmt.Errorf("the supervisor's bounds are %d and %d, but the optimum is %d", lower, upper, t.truth.Optimum)
	}
	return nil
}

// checkResult checks what the user would get if the run ended now.
func (t *trial) checkResult(ctx context.Context) error {
	source := job.Local{Problem: t.problem}
	result, err := t.job.Conclude(ctx, source, t.Referee.Standing(), dcop.Timeout)
	if err != nil {
		return err
	}
	if t.Referee.Proved() && !result.Status.Proved() {
		return fmt.Errorf("a proof ends as %s", result.Status)
	}
	var optimum *big.Rat
	if optimum, err = source.Total(ctx, t.truth.Best, t.job.Operator); err != nil {
		return err
	}
	return oracle.Check(t.problem, t.settings, optimum, result)
}

// watchedMachine remembers whether it has been called since its last audit.
type watchedMachine struct {
	protocol.Machine
	audited bool
}

func (w *watchedMachine) Receive(from protocol.ID, message protocol.Message) {
	w.audited = false
	w.Machine.Receive(from, message)
}

func (w *watchedMachine) PeerRestarted(peer protocol.ID) {
	w.audited = false
	w.Machine.PeerRestarted(peer)
}

// fragileRuntime can crash an agent halfway through what it has to say.
type fragileRuntime struct {
	protocol.Runtime
	trial *trial
}

func (f fragileRuntime) Send(to protocol.ID, message protocol.Message) {
	if f.trial.random.Float64() < f.trial.midSend {
		panic(faults.ErrCrash)
	}
	f.Runtime.Send(to, message)
}
