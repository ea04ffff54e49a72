package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime/metrics"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/problem/model"
)

// These are what an agent without constraints takes. More would refuse problems that fit, and those that need more
// are left to guardRoom.
const (
	leastActorBytes     = 3000
	leastSimulatedBytes = 2400
)

// usualValueBytes is about what an agent's own state takes for each of its values.
const usualValueBytes = 64

// errOutOfRoom is the cause with which guardRoom ends its context.
var errOutOfRoom = errors.New("the solve needs more memory than the container or ulimit leaves")

// checkFootprint refuses a problem whose agents alone cannot fit, before any is made.
func checkFootprint(problem *model.Problem, settings config.Settings, available room) error {
	each := int64(leastActorBytes)
	if settings.Runtime == config.Cycles {
		each = leastSimulatedBytes
	}
	needed := each * int64(len(problem.Variables))
	if needed <= available.ceiling() {
		return nil
	}
	return &model.InputError{Cause: fmt.Sprintf("its %d agents need at least %d MiB of memory, and the container or ulimit leaves %d MiB: "+
		"raise that limit, or spread them over a --cluster", len(problem.Variables), needed/mebibyte, available.ceiling()/mebibyte)}
}

// beyondBudget is empty unless the agents' state for their values is likely to be larger than the budget, which leaves it out.
func beyondBudget(problem *model.Problem, budget config.Bytes) string {
	var values int64
	for _, variable := range problem.Variables {
		values += int64(len(variable.Domain.Values))
	}
	if values*usualValueBytes <= max(int64(budget), spareMemory) {
		return ""
	}
	return fmt.Sprintf("--memory limits tables and caches alone: the agents' own state for %d values comes on top, roughly %d MiB",
		values, values*usualValueBytes/mebibyte)
}

// guardRoom returns a context that ends with errOutOfRoom shortly before the system would end the process.
func guardRoom(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	if available := memoryRoom(); available.bytes() != unlimited {
		go func() {
			samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}}
			for pause(ctx, memoryCheck) {
				metrics.Read(samples)
				live, used := int64(samples[0].Value.Uint64()), int64(samples[1].Value.Uint64())
				if live > lessAnEighth(available.resident) || used > available.heap() && unmapped() < min(lastUnmapped, available.mapped/2) {
					cancel(errOutOfRoom)
				}
			}
		}()
	}
	return ctx, func() { cancel(nil) }
}
