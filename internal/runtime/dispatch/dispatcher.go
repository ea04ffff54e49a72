package dispatch

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/cpu"
)

const (
	// A worker without work spins so often before it takes another's, which is about what moving an agent's state between
	// cores costs. Less would bounce agents between cores, and more would leave a core idle beside a long turn.
	reluctance = 60_000
	// It spins so often before it leaves, which is about what waking a thread costs. More would burn the time of other processes.
	lingering = 200_000
	// spinsPerLook keeps a spinning worker off the cache lines that the busy ones write, at the price of noticing work later.
	spinsPerLook = 64
	// backlog is the most waiting mailboxes for which a worker without work holds back. With more, their own worker would
	// not get to the last before its state had left the cache anyway.
	backlog = 4
)

// dispatcher runs mailboxes in turn, on no more goroutines than there are cores. Taking turns lets messages
// gather into batches. A mailbox goes back to the worker that last ran it, whose core still caches its state.
//
// Invariant: unless the dispatcher is stopped, some worker is awake while any turn is queued. schedule wakes
// one, and a worker leaves only if it finds no turn queued or another is the soloist, whom schedule wakes. All that is
// done under the mutex. So no mailbox is ever stranded.
type dispatcher struct {
	mutex   sync.Mutex
	workers []worker
	// queued counts the waiting turns, and busy the workers that are running one. Spinning workers read both without
	// the mutex, but only to decide how long to spin.
	queued, busy atomic.Int32
	awake        int32
	stopped      bool
	// watchers are signalled when the last worker leaves.
	watchers []chan struct{}
	done     sync.WaitGroup

	// If the dispatcher regroups at all, soloist is set while teamwork wants one worker alone.
	// All turns are then in its queue, and the others leave.
	regroups bool
	teamwork teamwork
	soloist  *worker
	// counted is the time since born up to which teamwork has been told.
	born    time.Time
	counted time.Duration

	// A cycle is over once taken, which counts all turns, has reached cycleEnd. turning is set while the next begins.
	cycles          cycles
	taken, cycleEnd int64
	turning         bool
	turnCycle       task // beginCycle, bound once
}

// cycles is what waits for the end of a cycle, in which as many turns are taken as were queued at its start.
type cycles interface {
	cycleDue() bool
	nextCycle()
}

type worker struct {
	index int32
	// queue holds the turns from head on.
	queue  []turn
	head   int
	queued atomic.Int32
	awake  bool
	_      cpu.CacheLinePad
}

// turn is a mailbox or a task.
type turn interface{ run() (messages int) }

type task func()

func (t task) run() int {
	t()
	return 0
}

func newDispatcher(waiting cycles, agents int32) *dispatcher {
	d := &dispatcher{workers: make([]worker, runtime.GOMAXPROCS(0)), cycles: waiting, born: time.Now()}
	for i := range d.workers {
		d.workers[i].index = int32(i)
	}
	d.turnCycle = d.beginCycle
	d.regroups = len(d.workers) > 1 && agents <= mostCachedAgents
	return d
}

// schedule implements scheduler.
func (d *dispatcher) schedule(m *Mailbox) {
	d.mutex.Lock()
	d.push(cmp.Or(d.soloist, &d.workers[m.home]), m)
	d.hire()
	d.mutex.Unlock()
}

// offer gives a task to each of up to so many workers. Some may come to it only when nothing is left to do.
func (d *dispatcher) offer(help task, workers int) {
	if len(d.workers) == 1 {
		return
	}
	d.mutex.Lock()
	d.teamwork.join()
	d.soloist = nil
	for i := range min(workers, len(d.workers)) {
		d.push(&d.workers[i], help)
	}
	d.hire()
	d.mutex.Unlock()
}

func (d *dispatcher) push(w *worker, t turn) {
	w.queue = append(w.queue, t)
	w.queued.Add(1)
	d.queued.Add(1)
}

// wait stops the dispatcher for good, and returns once no mailbox is running.
func (d *dispatcher) wait() {
	d.mutex.Lock()
	d.stopped = true
	d.mutex.Unlock()
	d.done.Wait()
}

// watch returns a channel that is signalled whenever the dispatcher may have become idle.
func (d *dispatcher) watch() <-chan struct{} {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	watcher := make(chan struct{}, 1)
	d.watchers = append(d.watchers, watcher)
	return watcher
}

// idleAnd reports whether no mailbox runs or waits, and a condition holds that is tested while none can begin.
func (d *dispatcher) idleAnd(condition func() bool) bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.awake == 0 && d.queued.Load() == 0 && condition()
}

// hire wakes workers until each has at most one mailbox to go on with, so a chain of messages stays on one core.
func (d *dispatcher) hire() {
	if d.stopped {
		return
	}
	if d.soloist != nil {
		d.wake(d.soloist)
		return
	}
	for i := range d.workers {
		enough := int(d.awake) == len(d.workers) || d.awake >= d.queued.Load()
		if enough {
			return
		}
		d.wake(&d.workers[i])
	}
}

func (d *dispatcher) wake(w *worker) {
	if w.awake {
		return
	}
	if d.awake == 0 {
		d.counted = time.Since(d.born)
	}
	w.awake = true
	d.awake++
	d.done.Go(func() { d.work(w) })
}

func (d *dispatcher) work(w *worker) {
	for next := d.next(w, 0); next != nil; {
		messages := next.run()
		d.busy.Add(-1)
		next = d.next(w, messages)
	}
}

// next takes the number of messages in the worker's last turn. It returns another, or nil if the worker is to leave.
func (d *dispatcher) next(w *worker, messages int) turn {
	d.spin(w)
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.regroups {
		d.regroup(w, messages)
	}
	if d.cycleOver() {
		d.turning = true
		d.busy.Add(1)
		return d.turnCycle
	}
	if d.queued.Load() == 0 || d.stopped || cmp.Or(d.soloist, w) != w {
		d.dismiss(w)
		return nil
	}
	next := d.source(w).pop()
	if m, ok := next.(*Mailbox); ok {
		m.home = w.index
	}
	d.taken++
	d.queued.Add(-1)
	d.busy.Add(1)
	return next
}

// regroup tells teamwork of a worker's turn, and follows its advice.
func (d *dispatcher) regroup(w *worker, messages int) {
	now := time.Since(d.born)
	d.teamwork.count(now-d.counted, messages, int(d.queued.Load()))
	d.counted = now
	switch {
	case d.teamwork.alone && d.soloist == nil:
		d.soloist = w
		for i := range d.workers {
			w.takeOver(&d.workers[i])
		}
	case !d.teamwork.alone && d.soloist != nil:
		d.soloist = nil
		d.hire()
	}
}

// cycleOver leaves it to the last busy worker to end a cycle that has nothing queued, since its turn may queue more.
func (d *dispatcher) cycleOver() bool {
	allTaken := d.taken >= d.cycleEnd && (d.queued.Load() > 0 || d.busy.Load() == 0)
	return allTaken && !d.turning && !d.stopped && d.cycles.cycleDue()
}

func (d *dispatcher) beginCycle() {
	d.cycles.nextCycle()
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.turning = false
	d.cycleEnd = d.taken + int64(d.queued.Load())
}

// spin waits for a turn of the worker's own, for as long as a busy worker may be about to give it one.
func (d *dispatcher) spin(w *worker) {
	for spins := 0; spins < lingering && w.queued.Load() == 0; spins++ {
		if spins%spinsPerLook != 0 {
			continue
		}
		queued := d.queued.Load()
		worthStealing := queued > backlog || queued > 0 && spins >= reluctance
		if worthStealing || d.busy.Load() == 0 {
			return
		}
	}
}

// source returns the worker itself if it has a turn, and otherwise the one with the most.
func (d *dispatcher) source(w *worker) *worker {
	if w.queued.Load() > 0 {
		return w
	}
	fullest := w
	for i := range d.workers {
		if other := &d.workers[i]; other.queued.Load() > fullest.queued.Load() {
			fullest = other
		}
	}
	return fullest
}

func (d *dispatcher) dismiss(w *worker) {
	w.awake = false
	d.awake--
	if d.awake > 0 {
		return
	}
	for _, watcher := range d.watchers {
		select {
		case watcher <- struct{}{}:
		default:
		}
	}
}

func (w *worker) pop() turn {
	next := w.queue[w.head]
	w.head++
	// Moving the rest down once half is used keeps the queue's memory bounded, at a constant cost for each turn.
	if w.head*2 >= len(w.queue) {
		w.queue = slices.Delete(w.queue, 0, w.head)
		w.head = 0
	}
	w.queued.Add(-1)
	return next
}

func (w *worker) takeOver(other *worker) {
	for other != w && other.queued.Load() > 0 {
		w.queue = append(w.queue, other.pop())
		w.queued.Add(1)
	}
}
