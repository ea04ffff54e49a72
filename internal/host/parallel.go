package host

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Parallel implements agent.World. A panic in any part is raised again in the calling actor.
func (h *Host) Parallel(parts int, work func(part int)) bool {
	if parts == 1 {
		work(0)
		return true
	}
	var next atomic.Int64
	var failure atomic.Pointer[any]
	share := func() {
		defer func() {
			if reason := recover(); reason != nil {
				failure.Store(&reason)
			}
		}()
		for part := int(next.Add(1)) - 1; part < parts && !h.stopped.Load(); part = int(next.Add(1)) - 1 {
			work(part)
		}
	}
	var helpers sync.WaitGroup
	for range min(parts, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Go(share)
	}
	share()
	helpers.Wait()
	if reason := failure.Load(); reason != nil {
		panic(*reason)
	}
	return !h.stopped.Load()
}
