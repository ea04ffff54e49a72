package tests

import (
	"context"
	"flag"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/adopt/adopt/internal/job"
	"github.com/adopt/adopt/internal/protocol"
	"github.com/adopt/adopt/internal/sim"
)

var (
	faultSeeds = flag.Uint64("fault-seeds", 5000, "how many seeds the fault simulation runs")
	faultFirst = flag.Uint64("fault-first", 1, "the first seed of the fault tests")
	faultTrace = flag.Bool("fault-trace", false, "log each message of the fault simulation")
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
	forEachSeed(t, "fault-seeds", *faultSeeds, func(s scenario) error { return simulateFaults(t.Context(), s, t.Logf) })
}

func simulateFaults(ctx context.Context, s scenario, logf func(string, ...any)) error {
	trial, err := newTrial(ctx, s, func(plan *job.Plan) sim.Options {
		options := sim.Options{Network: s.network(plan.Job)}
		if *faultTrace {
			logf("%v\n%+v\n%v", plan.Job, options.Network, plan.Roles)
			options.Observe = func(cycle int64, from, to protocol.ID, message protocol.Message) {
				logf("cycle %d: %d to %d: %s %v", cycle, from, to, protocol.Kind(message), message)
			}
		}
		return options
	})
	if err != nil {
		return err
	}
	trial.midSend, trial.outage = oneOf(s.random, 0, 0, 0.005, 0.05), oneOf(s.random, 0, 0, 0.005, 0.05)
	if err = trial.suffer(s.random.Int64N(oneOf[int64](s.random, 30, 200, 1000))); err == nil {
		err = trial.settle(ctx)
	}
	if err != nil {
		return fmt.Errorf("cycle %d: %w", trial.Cycle(), err)
	}
	return nil
}
