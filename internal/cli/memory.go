package cli

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

const (
	// spareMemory is the room for the runtime and a small problem, beside the budget.
	spareMemory = 48 << 20
	// agentMemory is what an agent needs beside its tables and caches.
	agentMemory = 4 << 10
	// mostHugePages bounds the part of the heap that is offered huge pages.
	mostHugePages = 1 << 30
	memoryCheck   = 20 * time.Millisecond
)

// collectLazily lets the heap grow fivefold between collections, which keeps them rare in a quick solve.
func collectLazily() { debug.SetGCPercent(400) }

// budgetMemory makes the garbage collector keep the process within a quarter above the budget for tables and
// caches, until ctx ends. A large problem gets the room that it needs beside that, the sooner if its size
// is passed to the result. GOGC or GOMEMLIMIT in the environment overrules it.
func budgetMemory(ctx context.Context, budget int64) (expect func(variables int)) {
	var agents atomic.Int64
	expect = func(variables int) { agents.Store(int64(variables)) }
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return expect
	}
	limit := budget + budget/4 + spareMemory
	debug.SetGCPercent(-1)
	preferHugePages(int(min(limit, mostHugePages)))
	collectLazily()
	go func() {
		ticker := time.NewTicker(memoryCheck)
		defer ticker.Stop()
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			metrics.Read(live)
			debug.SetMemoryLimit(limit + max(agents.Load()*agentMemory, 2*(int64(live[0].Value.Uint64())-budget-spareMemory/2)))
		}
	}()
	return expect
}
