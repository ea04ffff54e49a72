package tests

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

// mostCalmCycles is how long a run may go on after the faults have stopped.
const mostCalmCycles = 5_000_000

// trial is one simulated scenario, with the truth to hold it against.
type trial struct {
	scenario
	*sim.Simulation
	job    *job.Plan
	truth  *oracle.Subtrees
	shares []*messages.Share
	// shifted holds the truth at each level of shifts that adopt-tree has reached.
	shifted map[int]*oracle.Subtrees
	hazards
}

// hazards are the chances of faults beyond the job's own.
type hazards struct {
	// midSend is that of a crash between two sends, and outage that of several at once in a cycle.
	midSend, outage float64
	// congestion is that of a message finding its link's window full.
	congestion float64
	// An agent often crashes soon after it has sent a message of the cursed kind. Roots are spared,
	// since their restart ends what the others have under way.
	cursed string
	doomed []algorithm.ID
}

func newTrial(ctx context.Context, s scenario, options func(*job.Plan) sim.Options) (*trial, error) {
	plan, shares, err := s.plan(ctx)
	if err != nil {
		return nil, err
	}
	t := &trial{scenario: s, job: plan, shares: shares, shifted: map[int]*oracle.Subtrees{}, truth: oracle.EnumerateSubtrees(shares, plan.Operator, plan.Job.Top)}
	if s.random.IntN(8) == 0 {
		s.makeSparse(shares)
	}
	newMachine := plan.Algorithm.New
	plan.Algorithm.New = func(setup algorithm.Setup) algorithm.Machine {
		setup.Runtime = fragileRuntime{setup.Runtime, t, setup.Role.Id}
		return &watchedMachine{Machine: newMachine(setup)}
	}
	encoding := options(plan)
	encoding.Encode = true
	t.Simulation, err = sim.New(ctx, plan, shares, encoding)
	return t, err
}

// suffer runs up to so many cycles under faults.
func (t *trial) suffer(cycles int64) error {
	for t.Cycle() < cycles && !t.Referee.Ended() {
		if err := t.crashSome(); err != nil {
			return err
		}
		if err := t.step(); err != nil {
			return err
		}
	}
	return nil
}

func (t *trial) crashSome() (err error) {
	if agents := len(t.job.Roles); t.random.Float64() < t.outage {
		for _, id := range t.random.Perm(agents)[:1+t.random.IntN(agents)] {
			err = errors.Join(err, t.Crash(algorithm.ID(id)))
		}
	}
	slices.Sort(t.doomed)
	t.doomed = slices.Compact(t.doomed) // or each restart would doom an agent with many neighbours ever more often
	t.doomed = slices.DeleteFunc(t.doomed, func(id algorithm.ID) bool {
		now := t.random.IntN(6) == 0
		if now {
			err = errors.Join(err, t.Crash(id))
		}
		return now
	})
	return err
}

// settle stops the faults, and requires a proof of the right answer, or fewer values that still have it.
func (t *trial) settle(ctx context.Context) error {
	if err := t.checkResult(ctx); err != nil {
		return err
	}
	t.StopFaults()
	t.hazards = hazards{}
	if err := t.suffer(t.Cycle() + mostCalmCycles); err != nil {
		return err
	}
	if !t.Referee.Ended() {
		return errors.New("there is no proof, long after the faults have stopped")
	}
	return t.checkResult(ctx)
}

// step runs a cycle, and audits the supervisor and each agent that took part.
func (t *trial) step() error {
	if err := t.Step(); err != nil {
		return err
	}
	if t.Referee.Ended() && !t.Referee.Proved() && t.Referee.Standing().Kept == nil {
		return errors.New("the agents have fallen silent without a proof")
	}
	for id := range t.job.Job.Agents {
		machine, _ := t.Machine(id).(*watchedMachine)
		if machine == nil || machine.audited {
			continue
		}
		machine.audited = true
		if err := t.audit(machine.Machine); err != nil {
			return fmt.Errorf("agent %d: %w", id, err)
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
	if next := t.job.Refinement(); next != nil && next.Start() != nil {
		left := t.problem.Restricted(next.Kept())
		if kept := oracle.Optimum(left, t.settings.Aggregate); kept == nil || kept.Cmp(optimum) != 0 {
			return fmt.Errorf("the values that are kept have the optimum %v, not %v", kept, optimum)
		}
	}
	return oracle.Check(t.problem, t.settings, optimum, result)
}

// watchedMachine remembers whether it has been called since its last audit.
type watchedMachine struct {
	algorithm.Machine
	audited bool
}

func (w *watchedMachine) Receive(from algorithm.ID, message algorithm.Message) {
	w.audited = false
	w.Machine.Receive(from, message)
}

func (w *watchedMachine) PeerRestarted(peer algorithm.ID) {
	w.audited = false
	w.Machine.PeerRestarted(peer)
}

// fragileRuntime brings the hazards on one agent.
type fragileRuntime struct {
	algorithm.Runtime
	trial *trial
	id    algorithm.ID
}

func (f fragileRuntime) Send(to algorithm.ID, message algorithm.Message) {
	const window = 32
	t := f.trial
	if t.random.Float64() < t.midSend {
		panic(agent.ErrCrash)
	}
	if t.job.Job.Lossy && t.random.Float64() < t.congestion {
		for range window {
			f.Runtime.Send(to, &messages.Hello{}) // links carry these, but pass them to no machine
		}
	}
	if t.cursed != "" && t.job.Forest.Depth[f.id] > 0 && t.random.IntN(4) == 0 && t.job.Algorithm.Kind(message) == t.cursed {
		t.doomed = append(t.doomed, f.id)
	}
	f.Runtime.Send(to, message)
}
