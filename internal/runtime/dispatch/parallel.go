package dispatch

import (
	"runtime"
	"sync/atomic"
)

// Parallel is that of algorithm.Runtime. Workers that are free lend a hand, and a panic in any task is raised again
// in the calling actor.
func (p *Pool) Parallel(tasks int, work func(task int)) bool {
	switch tasks {
	case 0:
		return !p.stopped.Load()
	case 1:
		work(0)
		return true
	}
	var next, finished atomic.Int64
	var failure atomic.Pointer[any]
	do := func(task int) {
		defer func() {
			if reason := recover(); reason != nil {
				failure.Store(new(reason))
			}
			finished.Add(1)
		}()
		if !p.stopped.Load() {
			work(task)
		}
	}
	help := func() {
		for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
			do(task)
		}
	}
	p.dispatcher.offer(help, tasks)
	help()
	// Only tasks that have begun are left, and a task is too short to sleep for.
	for finished.Load() < int64(tasks) {
		runtime.Gosched()
	}
	if reason := failure.Load(); reason != nil {
		panic(*reason)
	}
	return !p.stopped.Load()
}
