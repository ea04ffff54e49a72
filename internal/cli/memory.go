package cli

import (
	"context"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/cluster"
	"github.com/adopt/adopt/config"
)

const (
	mebibyte = 1 << 20
	// spareMemory is the room for the runtime and a small problem, beside the budget.
	spareMemory = 48 * mebibyte
	// An agent needs from leastAgentMemory to mostAgentMemory beside its tables and caches. Allowing for the most saves
	// collections while they start, and is done up to generousMemory in all.
	leastAgentMemory, mostAgentMemory, generousMemory = 3400, 10 << 10, 960 * mebibyte
	// Where what is alive passes the budget, one byte in garbageRatio of the excess may be garbage.
	garbageRatio = 6
	// A solve asks for huge pages under one hugeStretch of the heap. Once it has used one in nearlyUsed of that, it asks for
	// the rest of its budget, up to mostHugePages.
	hugeStretch, nearlyUsed, mostHugePages = 64 * mebibyte, 2, 1 << 30
	memoryCheck                            = 10 * time.Millisecond
	// lastUnmapped is the most that must be left under ulimit to stop a solve and print its result: the heap grows by 64 MiB at a time.
	lastUnmapped = 192 * mebibyte
	// unlimited is the room of a process without a limit.
	unlimited = math.MaxInt64
)

// room is how many more bytes the system lets the process have.
type room struct {
	// resident is a container's limit, which counts the pages in use. mapped is ulimit's, which counts untouched ones too.
	resident, mapped int64
}

func (r room) bytes() int64 { return min(r.resident, r.mapped) }

// heap leaves an eighth for what the collector does not count, and for its lag.
func (r room) heap() int64 { return lessAnEighth(r.bytes()) }

// ceiling is the most that the heap can take, which is if threads leave it some of their half under ulimit.
func (r room) ceiling() int64 { return min(r.resident, r.mapped+min(r.mapped/2, unlimited-r.mapped)) }

func lessAnEighth(bytes int64) int64 { return bytes - bytes/8 }

// budget leaves half for the problem, its agents and garbage.
func (r room) budget() config.Bytes {
	return wholeMebibytes(max((r.bytes()-spareMemory)/2, r.bytes()/8))
}

func wholeMebibytes(bytes int64) config.Bytes { return config.Bytes(bytes - bytes%mebibyte) }

// fitBudget lowers the default budget to what the system allows. One that the user chose stays.
func fitBudget(command *cobra.Command, budget *config.Bytes) {
	available := memoryRoom()
	switch {
	case !command.Flags().Changed("memory"):
		*budget = min(*budget, available.budget())
	case int64(*budget) > available.heap():
		warner(command)(fmt.Sprintf("--memory is more than the %d MiB that the container or ulimit leaves, "+
			"so a hard problem may end the process: leave it out, or lower it", available.heap()/mebibyte))
	}
}

// defaultNodeMemory never falls below a solve's default budget, since the node would then refuse every plain solve.
func defaultNodeMemory(available room) config.Bytes {
	return min(cluster.DefaultMaxMemory, max(wholeMebibytes(available.bytes()/4*3), config.Default().Memory))
}

// collectLazily lets the heap grow fivefold between collections, which keeps them rare in a quick solve.
func collectLazily() { debug.SetGCPercent(400) }

// collectWithinRoom keeps garbage from taking any command past the system's limit.
func collectWithinRoom() {
	if available := memoryRoom(); available.bytes() != unlimited && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(max(available.heap(), spareMemory))
	}
}

// collectForJobs has a node collect as rarely as a solve does, while its heap stays within the most that its jobs may take.
// GOGC or GOMEMLIMIT in the environment overrules it.
func collectForJobs(most int64) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	collectLazily()
	available := memoryRoom()
	debug.SetMemoryLimit(max(min(most, available.heap()), spareMemory))
	if available.mapped == unlimited {
		preferHugePages(int(min(most, int64(config.Default().Memory), available.heap()) / hugeStretch))
	}
}

// budgetMemory makes the garbage collector keep the process within a quarter above the budget for tables and
// caches, until ctx ends. A large problem gets the room that it needs beside that, the sooner if its size
// is passed to the result, once. GOGC or GOMEMLIMIT in the environment overrules it.
func budgetMemory(ctx context.Context, budget int64) (expect func(variables int)) {
	var agents atomic.Int64
	expect = func(variables int) { agents.Store(int64(variables)) }
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return expect
	}
	collectLazily()
	available := memoryRoom()
	limit := budget + budget/4 + spareMemory
	stretches := 0
	if available.mapped == unlimited {
		stretches = int(min(limit, mostHugePages, available.heap()) / hugeStretch)
	}
	preferHugePages(min(stretches, 1))
	go func() {
		samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}}
		for pause(ctx, memoryCheck) {
			metrics.Read(samples)
			if stretches > 1 && samples[1].Value.Uint64() > hugeStretch/nearlyUsed {
				preferHugePages(stretches - 1)
				stretches = 0
			}
			live := int64(samples[0].Value.Uint64())
			excess := live - budget - spareMemory/2
			beside := max(agents.Load()*leastAgentMemory, min(agents.Load()*mostAgentMemory, generousMemory), excess+excess/garbageRatio)
			debug.SetMemoryLimit(min(limit+beside, max(available.heap(), spareMemory)))
		}
	}()
	return expect
}

// pause reports false if ctx ends first.
func pause(ctx context.Context, duration time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(duration):
		return true
	}
}
