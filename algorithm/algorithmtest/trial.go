package algorithmtest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/sim"
)

const (
	// mostAssignments keeps a search that takes a step for each of them quick.
	mostAssignments = 200
	// mostSummedAssignments leaves room for sums on more variables than a table would take.
	mostSummedAssignments = 1000
	// Faults last for up to faultyCycles, and a run that takes mostCycles, or patience on actors, is taken to hang.
	faultyCycles = 300
	mostCycles   = 1_000_000
	patience     = 2 * time.Minute
	// actorCrashes is how many crashes a run on actors can expect. Faults there never stop, so they must be rare.
	actorCrashes = 3
)

type suite struct {
	tested     algorithm.Algorithm
	parameters map[string]string
	seeds      int
}

type test struct {
	name  string
	seeds int
	try   func(context.Context, *trial) error
}

func (s *suite) tests(seeds int) []test {
	few := (seeds + rareSeeds - 1) / rareSeeds
	return []test{
		{"calm", seeds, tryCalm},
		{"faults", seeds, tryFaults},
		{"repeatable", few, tryRepeatable},
		{"actors", few, tryActors},
	}
}

// trial is the problem and the settings that a seed stands for.
type trial struct {
	*suite
	random   *rand.Rand
	problem  *model.Problem
	settings config.Settings
	network  sim.Network
	// calmFrom is the cycle in which faults stop.
	calmFrom int64
}

func (s *suite) newTrial(seed uint64) *trial {
	t := &trial{suite: s, random: rand.New(rand.NewPCG(seed, 0)), settings: config.Default()}
	t.problem = oracle.Small(t.random, mostAssignments)
	if s.tested.Sums && seed%2 == 1 {
		t.problem = oracle.Summed(t.random, mostSummedAssignments)
	}
	t.settings.Algorithm, t.settings.Parameters, t.settings.Seed = s.tested.Name, s.parameters, seed
	onlyMax := len(s.tested.Operators) > 0 && !slices.Contains(s.tested.Operators, algorithm.Sum)
	if onlyMax || slices.Contains(s.tested.Operators, algorithm.Max) && t.random.IntN(4) == 0 {
		t.settings.Aggregate = algorithm.Max
	}
	if s.tested.ErrorBound && t.random.IntN(4) == 0 {
		t.settings.ErrorBound.Amount = float64(1 + t.random.IntN(7))
	}
	return t
}

func (t *trial) String() string {
	faults, _ := t.settings.Faults.MarshalText()
	return fmt.Sprintf("%d variables, %d constraints, aggregate %s, faults %q",
		len(t.problem.Variables), len(t.problem.Constraints), t.settings.Aggregate, faults)
}

func tryCalm(ctx context.Context, t *trial) error {
	_, err := t.simulate(ctx)
	return err
}

func tryFaults(ctx context.Context, t *trial) error {
	t.disturb()
	return tryCalm(ctx, t)
}

func tryRepeatable(ctx context.Context, t *trial) error {
	t.disturb()
	first, err := t.simulate(ctx)
	if err != nil {
		return err
	}
	second, err := t.simulate(ctx)
	if err == nil && first != second {
		return errors.New("two runs with one seed sent different messages: use Setup.Random, no clock, and no order of a map")
	}
	return err
}

func tryActors(ctx context.Context, t *trial) error {
	t.settings.Timeout = patience
	calm, err := t.solve(ctx)
	if err != nil {
		return err
	}
	t.disturb()
	t.settings.Faults.Crash = min(t.settings.Faults.Crash, actorCrashes/float64(calm.Metrics.Messages+1))
	_, err = t.solve(ctx)
	return err
}

func (t *trial) disturb() {
	pick := func(chances ...float64) float64 { return chances[t.random.IntN(len(chances))] }
	t.settings.Faults = config.Faults{Crash: pick(0, 0.005, 0.02, 0.1)}
	if t.random.IntN(3) > 0 {
		t.settings.Faults.Drop, t.settings.Faults.Duplicate, t.settings.Faults.Reorder = pick(0, 0.05, 0.3), pick(0, 0.2), pick(0.05, 0.3)
	}
	t.network = sim.Network{Delay: t.random.IntN(6), Stall: pick(0, 0, 0.3)}
	t.calmFrom = 1 + t.random.Int64N(faultyCycles)
}

func (t *trial) solve(ctx context.Context) (*dcop.Result, error) {
	result, err := actors.Solve(ctx, (*dcop.Problem)(model.NewHandle(t.problem)), t.settings, actors.WithAlgorithms(t.tested))
	if err != nil {
		return nil, err
	}
	return result, t.check(result)
}

// simulate runs to the end, checks the result, and returns a hash of all messages.
func (t *trial) simulate(ctx context.Context) (uint64, error) {
	plan, shares, err := sim.Prepare(ctx, t.problem, t.settings, t.tested)
	if err != nil {
		return 0, err
	}
	transcript := fnv.New64a()
	record := func(cycle int64, from, to algorithm.ID, message algorithm.Message) {
		encoded, _ := proto.MarshalOptions{Deterministic: true}.Marshal(message) // the simulator reports a failure
		_, _ = fmt.Fprintf(transcript, "%d %d %d %T %x", cycle, from, to, message, encoded)
	}
	simulation, err := sim.New(ctx, plan, shares, sim.Options{Network: t.network, Encode: true, Observe: record})
	if err != nil {
		return 0, err
	}
	var truth *oracle.Subtrees
	if t.tested.Ordering != algorithm.Graph && len(plan.Sums) == 0 {
		truth = oracle.EnumerateSubtrees(shares, plan.Operator, plan.Job.Top)
	}
	for !simulation.Referee.Ended() {
		if simulation.Cycle() == t.calmFrom {
			simulation.StopFaults()
		}
		if simulation.Cycle() == mostCycles {
			return 0, fmt.Errorf("the run has not ended after %d cycles", mostCycles)
		}
		if err := cmp.Or(simulation.Step(), ctx.Err(), audit(simulation, plan, truth)); err != nil {
			return 0, fmt.Errorf("cycle %d: %w", simulation.Cycle(), err)
		}
	}
	standing := simulation.Referee.Standing()
	if standing.Upper >= plan.Job.Top && !standing.Proved && !oracle.ForbidsAny(t.problem) {
		return 0, errors.New("nothing is forbidden, but the agents have ended without reporting an assignment")
	}
	result, err := plan.Conclude(ctx, job.Local{Problem: t.problem}, standing, dcop.Unproved)
	if err != nil {
		return 0, err
	}
	return transcript.Sum64(), t.check(result)
}

func audit(simulation *sim.Simulation, plan *job.Plan, truth *oracle.Subtrees) error {
	for id := range plan.Job.Agents {
		machine, auditable := simulation.Machine(id).(algorithm.Auditable)
		if !auditable || truth == nil {
			continue
		}
		for _, claim := range machine.Claims() {
			if err := truth.Audit(claim); err != nil {
				return fmt.Errorf("agent %d: %w", id, err)
			}
		}
	}
	return nil
}

func (t *trial) check(result *dcop.Result) error {
	switch {
	case result.Status == dcop.Timeout:
		return fmt.Errorf("the run has not ended after %v", patience)
	case t.tested.Exact && !result.Status.Proved():
		return errors.New("the algorithm is Exact, but its agents have ended without a proof")
	}
	return oracle.Check(t.problem, t.settings, oracle.Optimum(t.problem, t.settings.Aggregate), result)
}
