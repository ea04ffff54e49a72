package host

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// lingering is how often a worker looks for more work before it leaves. Waking a thread costs more than that.
const lingering = 20_000

// dispatcher runs mailboxes in turn, on no more goroutines than there are cores. Taking turns lets
// messages gather into batches, and a chain of messages stays on one core.
type dispatcher struct {
	mutex sync.Mutex
	queue []func()
	head  int
	// queued mirrors the queue's length, for workers that linger without the lock.
	queued atomic.Int32
	// busy counts the workers that are running a mailbox, and workers those that linger too.
	busy           atomic.Int32
	workers, cores int
	paused         bool
	// idle is signalled when the last worker leaves.
	idle chan struct{}
	done sync.WaitGroup
}

func newDispatcher() *dispatcher {
	return &dispatcher{cores: runtime.GOMAXPROCS(0), idle: make(chan struct{}, 1)}
}

// Throughput implements actor.Dispatcher. The mailbox has no use for it.
func (*dispatcher) Throughput() int { return 0 }

// Schedule implements actor.Dispatcher.
func (d *dispatcher) Schedule(run func()) {
	d.mutex.Lock()
	d.queue = append(d.queue, run)
	d.queued.Add(1)
	d.hire()
	d.mutex.Unlock()
}

// pause holds back all mailboxes that have not begun, or lets them go.
func (d *dispatcher) pause(paused bool) {
	d.mutex.Lock()
	d.paused = paused
	d.hire()
	d.mutex.Unlock()
}

// wait pauses the dispatcher for good, and returns once no mailbox is running.
func (d *dispatcher) wait() {
	d.mutex.Lock()
	d.cores = 0
	d.mutex.Unlock()
	d.done.Wait()
}

// hire adds workers until each has at most one mailbox to go on with.
func (d *dispatcher) hire() {
	for !d.paused && d.workers < d.cores && len(d.queue)-d.head > d.workers {
		d.workers++
		d.done.Go(d.work)
	}
}

func (d *dispatcher) work() {
	for run := d.next(); run != nil; run = d.next() {
		run()
		d.busy.Add(-1)
	}
}

// next returns a mailbox to run, or nil if the worker is to leave.
func (d *dispatcher) next() func() {
	for spins := 0; spins < lingering && d.queued.Load() == 0 && d.busy.Load() > 0; spins++ {
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.head == len(d.queue) || d.paused || d.cores == 0 {
		if d.workers--; d.workers == 0 {
			select {
			case d.idle <- struct{}{}:
			default:
			}
		}
		return nil
	}
	run := d.queue[d.head]
	if d.head++; d.head*2 >= len(d.queue) {
		d.queue, d.head = d.queue[:copy(d.queue, d.queue[d.head:])], 0
	}
	d.queued.Add(-1)
	d.busy.Add(1)
	return run
}
