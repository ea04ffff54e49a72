package sim_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms/tree"
	"github.com/adopt/adopt/internal/problem/generate"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

const agents = 8

// simulate starts a colouring. If newMachine is set, it stands in for the algorithm.
func simulate(t *testing.T, settings config.Settings, options sim.Options, newMachine func(algorithm.Setup) algorithm.Machine) *sim.Simulation {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	problem, err := generate.Class{Name: generate.Coloring, Variables: agents, Values: 3, Density: 3}.Generate(t.Context(), 1)
	must(err)
	plan, shares, err := sim.Prepare(t.Context(), problem, settings, tree.Algorithm())
	must(err)
	plan.Job.Lossy = plan.Job.Lossy || options.Network.Partition > 0
	if newMachine != nil {
		plan.Algorithm.New = newMachine
	}
	options.Encode = true
	simulation, err := sim.New(t.Context(), plan, shares, options)
	must(err)
	return simulation
}

// stepToEnd returns the error that ends a simulation, or nil at its end or after so many cycles.
func stepToEnd(s *sim.Simulation, cycles int64) (err error) {
	for err == nil && !s.Referee.Ended() && s.Cycle() < cycles {
		err = s.Step()
	}
	return err
}

func TestOneSeedGivesOneRun(t *testing.T) {
	transcript := func(seed uint64) (lines []string) {
		settings := config.Default()
		settings.Seed, settings.Memory, settings.Order = seed, 0, "lexicographic"
		settings.Faults = config.Faults{Drop: 0.2, Duplicate: 0.1, Reorder: 0.2, Crash: 0.02}
		s := simulate(t, settings, sim.Options{
			Network: sim.Network{Delay: 3, Stall: 0.2, Partition: 0.02, PartitionCycles: 10},
			Observe: func(cycle int64, from, to algorithm.ID, message algorithm.Message) {
				lines = append(lines, fmt.Sprint(cycle, from, to, message))
			},
		}, nil)
		if err := stepToEnd(s, 1e6); err != nil || !s.Referee.Proved() {
			t.Fatalf("seed %d gives no proof: %v", seed, err)
		}
		return lines
	}
	if first := transcript(1); !slices.Equal(first, transcript(1)) || slices.Equal(first, transcript(2)) {
		t.Error("a run must depend on its seed, and on nothing else")
	}
}

// relay passes a burst of numbered messages from each agent to the next. Each agent makes 10 checks before
// it passes them on, and 1 after. It never reports to the supervisor.
type relay struct {
	algorithm.Setup
	arrivals *[]int32
}

const burst = 20

func relays(arrivals *[]int32) func(algorithm.Setup) algorithm.Machine {
	return func(setup algorithm.Setup) algorithm.Machine { return relay{setup, arrivals} }
}

func (relay) Peers() []algorithm.ID      { return nil }
func (relay) PeerRestarted(algorithm.ID) {}
func (relay) Flush()                     {}

func (r relay) Start() {
	if r.Role.Id == 0 {
		r.pass()
	}
}

func (r relay) Receive(_ algorithm.ID, message algorithm.Message) {
	number := message.(*messages.SearchAnswers).Work
	if *r.arrivals = append(*r.arrivals, int32(number)); number == burst {
		r.pass()
	}
}

func (r relay) pass() {
	r.CountChecks(10)
	for number := int64(1); number <= burst && r.Role.Id+1 < agents; number++ {
		r.Send(r.Role.Id+1, &messages.SearchAnswers{Work: number})
	}
	r.CountChecks(1)
}

func TestMetricsOfAKnownRun(t *testing.T) {
	const sent = (agents - 1) * burst
	s := simulate(t, config.Default(), sim.Options{}, relays(new([]int32)))
	if err := stepToEnd(s, 100); err != nil || !s.Referee.Ended() || s.Referee.Proved() {
		t.Errorf("silent agents must end the run without a proof: %v", err)
	}
	var m dcop.Metrics
	s.Measure(&m)
	if *m.Cycles != agents || len(m.MessagesByType) != 1 || m.MessagesByType["VIEW"] != sent ||
		m.Bytes != int64(sent*proto.Size(&messages.SearchAnswers{Work: 1})) || m.NonConcurrentChecks != 10*agents+1 {
		t.Errorf("got %+v in %d cycles", m, *m.Cycles)
	}
	if load := s.Load(3); load.Messages != burst || load.Checks != 11 || load.Dropped != 0 {
		t.Errorf("got the load %+v", load)
	}
}

func TestEachDisturbanceSlowsARunButKeepsItsOrder(t *testing.T) {
	var want []int32
	for i := range int32((agents - 1) * burst) {
		want = append(want, i%burst+1)
	}
	for _, c := range []struct {
		network sim.Network
		faults  config.Faults
	}{
		{network: sim.Network{Delay: 5}},
		{network: sim.Network{Stall: 0.8}},
		{network: sim.Network{Partition: 0.5, PartitionCycles: 20}},
		{faults: config.Faults{Drop: 0.3}},
		{faults: config.Faults{Duplicate: 0.5, Reorder: 0.5}, network: sim.Network{Delay: 5}},
	} {
		var arrivals []int32
		settings := config.Default()
		settings.Faults = c.faults
		s := simulate(t, settings, sim.Options{Network: c.network}, relays(&arrivals))
		err := stepToEnd(s, 10_000)
		if err != nil || !s.Referee.Ended() || s.Cycle() < 2*agents || !slices.Equal(arrivals, want) || (s.Load(0).Dropped > 0) != (c.faults.Drop > 0) {
			t.Errorf("%+v: %v after %d cycles and %d losses, with %v", c, err, s.Cycle(), s.Load(0).Dropped, arrivals)
		}
	}
}

func TestARunEndsOnceFaultsStop(t *testing.T) {
	settings := config.Default()
	settings.Faults.Drop = 0.5
	s := simulate(t, settings, sim.Options{Network: sim.Network{Partition: 1, PartitionCycles: 1 << 40}}, nil)
	if err := stepToEnd(s, 500); err != nil || s.Referee.Proved() || s.Backlog() == 0 {
		t.Fatalf("across a partition: proved %t with a backlog of %d: %v", s.Referee.Proved(), s.Backlog(), err)
	}
	if err := s.Crash(2); err != nil || s.Machine(2) != nil {
		t.Fatalf("a crashed agent still has its machine: %v", err)
	}
	s.StopFaults()
	if err := stepToEnd(s, 1000); err != nil || !s.Referee.Proved() || s.Referee.RestartsOf(2) != 1 {
		t.Errorf("proved %t after %d restarts: %v", s.Referee.Proved(), s.Referee.Restarts(), err)
	}
}

// toiler works until it is stopped, and sends nothing.
type toiler struct {
	algorithm.Machine
	work func()
}

func (t toiler) Start() { t.work() }

func (toiler) Flush() {}

func TestAnInterruptedAgentIsNeitherSilentNorFailed(t *testing.T) {
	for name, work := range map[string]func(algorithm.Setup){
		"in parallel": func(setup algorithm.Setup) { setup.Parallel(2, func(int) {}) },
		"counting checks": func(setup algorithm.Setup) {
			for range 1 << 12 {
				setup.CountChecks(1 << 12)
			}
			t.Error("the agent goes on after the end of the run")
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		problem := &model.Problem{Variables: []model.Variable{{Name: "x", Domain: model.Range(2)}}}
		plan, shares, err := sim.Prepare(ctx, problem, config.Default(), algorithm.Algorithm{New: func(setup algorithm.Setup) algorithm.Machine {
			return toiler{work: func() { cancel(); work(setup) }}
		}})
		if err != nil {
			t.Fatal(err)
		}
		s, err := sim.New(ctx, plan, shares, sim.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if err := s.Step(); err != nil || s.Referee.Ended() {
			t.Errorf("%s: the run has ended by itself: %v", name, err)
		}
	}
}
