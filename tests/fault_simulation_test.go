package tests

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

var (
	faultSeeds      = flag.Uint64("fault-seeds", 4000, "how many seeds the fault simulation runs")
	faultPartitions = flag.Uint64("fault-partitions", 500, "how many seeds run through a long partition")
	faultFirst      = flag.Uint64("fault-first", 1, "the first seed of the fault tests")
	faultTrace      = flag.Bool("fault-trace", false, "log each message of the fault simulation")
)

// forEachSeed tries the seeds in order on all cores, until one fails. countFlag names the flag that gave count.
func forEachSeed(t *testing.T, countFlag string, count uint64, try func(scenario) error) {
	t.Helper()
	var taken atomic.Uint64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for n := taken.Add(1); n <= count && !t.Failed(); n = taken.Add(1) {
				seed := *faultFirst + n - 1
				s := newScenario(seed)
				if err := try(s); err != nil {
					t.Errorf("seed %d: %v\n%v\nreplay: go test ./tests -run '^%s$' -fault-first %d -%s 1", seed, err, s, t.Name(), seed, countFlag)
				}
			}
		})
	}
	workers.Wait()
}

func TestFaultSimulation(t *testing.T) {
	var mutex sync.Mutex
	met := map[string]uint64{}
	forEachSeed(t, "fault-seeds", *faultSeeds, func(s scenario) error {
		steps, err := simulateFaults(t.Context(), s, t.Logf)
		mutex.Lock()
		defer mutex.Unlock()
		for _, step := range steps {
			met[step.Name]++
		}
		return err
	})
	t.Log("the seeds that met each step:", met)
	const rarest = 500
	for _, step := range []string{"shift", "bound", "search", "anneal", "repair", "pack", "narrow", "price", "branch"} {
		if met[step] < *faultSeeds/rarest && !t.Failed() {
			t.Errorf("only %d seeds met the step %s", met[step], step)
		}
	}
}

// simulateFaults returns the steps that have run.
func simulateFaults(ctx context.Context, s scenario, logf func(string, ...any)) ([]dcop.Step, error) {
	trial, err := newTrial(ctx, s, func(plan *job.Plan) sim.Options {
		options := sim.Options{Network: s.network(plan.Job)}
		if *faultTrace {
			logf("%v\n%+v\n%v", plan.Job, options.Network, plan.Roles)
			options.Observe = func(cycle int64, from, to algorithm.ID, message algorithm.Message) {
				logf("cycle %d: %d to %d: %s %v", cycle, from, to, plan.Algorithm.Kind(message), message)
			}
		}
		return options
	})
	if err != nil {
		return nil, err
	}
	trial.hazards = hazards{
		midSend: oneOf(s.random, 0, 0, 0, 0.005, 0.05), outage: oneOf(s.random, 0, 0, 0, 0.005, 0.05), congestion: oneOf(s.random, 0, 0, 0, 0.02, 0.2),
		cursed: oneOf(s.random, "", "", "VALUE", "VIEW", "DECIDE", "DECIDE", "OUTCOME", "GROW", "REPAIR", "FORWARD", "HELD", "HEAT", "SHIFT", "BELIEFS", "PACKED", "PRICES", "FLOOR", "NARROW"),
	}
	if len(s.problem.Variables) > 32 {
		trial.midSend /= 10 // or an agent with so many neighbours would never live to tell them all
	}
	if err = trial.suffer(s.random.Int64N(oneOf[int64](s.random, 30, 200, 1000, 3000))); err == nil {
		err = trial.settle(ctx)
	}
	if err != nil {
		return nil, fmt.Errorf("cycle %d: %w", trial.Cycle(), err)
	}
	return trial.Referee.Steps(), nil
}

// One agent that keeps crashing keeps its side of a partition talking, and all that is meant for the other side waits.
func TestFaultPartitionLeavesQueuesBounded(t *testing.T) {
	const cycles, mostBacklog = 1500, 64
	forEachSeed(t, "fault-partitions", *faultPartitions, func(s scenario) error {
		s.settings.Faults = config.Faults{}
		// All questions of one turn are kept, and its quota is what limits them.
		batches, mostBatches := map[[2]uint64]int{}, 0
		countBatches := func(_ int64, _, to algorithm.ID, message algorithm.Message) {
			if questions, ok := message.(*messages.SearchQuestions); ok {
				key := [2]uint64{uint64(to), questions.Turn.Id}
				batches[key]++
				mostBatches = max(mostBatches, batches[key])
			}
		}
		trial, err := newTrial(t.Context(), s, func(plan *job.Plan) sim.Options {
			plan.Job.Lossy = true
			return sim.Options{Network: sim.Network{Partition: oneOf(s.random, 1, 0.05), PartitionCycles: 1 << 40}, Observe: countBatches}
		})
		if err != nil {
			return err
		}
		victim := s.random.Int32N(trial.job.Job.Agents)
		for trial.Cycle() < cycles && !trial.Referee.Ended() {
			if err := errors.Join(trial.Crash(victim), trial.suffer(trial.Cycle()+1+s.random.Int64N(20))); err != nil {
				return err
			}
			if backlog := trial.Backlog(); backlog > mostBacklog+mostBatches {
				return fmt.Errorf("%d messages wait on one link in cycle %d", backlog, trial.Cycle())
			}
		}
		return trial.settle(t.Context())
	})
}
