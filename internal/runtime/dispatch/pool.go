// Package dispatch shares a process's cores among the actors of one job. It gives their mailboxes turns, counts
// cycles, rings alarms and sends ticks. It knows nothing of agents or of what their messages say.
package dispatch

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/adopt/adopt/messages"
)

// Pool runs the actors of one job.
type Pool struct {
	ctx     context.Context
	cancel  context.CancelFunc
	stopped atomic.Bool

	dispatcher *dispatcher
	clock      clock
	calendar   calendar
	// holding counts the seats that hold the cycle back.
	holding atomic.Int32
	drained *messages.Drained
}

// NewPool returns a pool for about so many actors. It counts as stopped once ctx ends, and Close must follow.
func NewPool(ctx context.Context, actors int32) *Pool {
	p := &Pool{drained: &messages.Drained{}}
	p.dispatcher = newDispatcher(p, actors)
	p.ctx, p.cancel = context.WithCancel(ctx)
	context.AfterFunc(p.ctx, func() { p.stopped.Store(true) })
	return p
}

// StartClock sends the seats that ask for it a tick at every interval, and whenever early is signalled, which may be nil.
func (p *Pool) StartClock(interval time.Duration, early <-chan struct{}) {
	p.clock.done.Go(func() { p.clock.run(p.ctx, interval, early) })
}

// Hold makes an unused mailbox take messages, but have no turn before its Release.
func (p *Pool) Hold(box *Mailbox) { box.hold(p.dispatcher, p.drained) }

// Watch returns a channel that is signalled whenever the pool may have run out of turns.
func (p *Pool) Watch() <-chan struct{} { return p.dispatcher.watch() }

// Resting reports whether nothing can happen until a message is posted from outside.
func (p *Pool) Resting() bool {
	// Only a running actor changes what is owed and filed, so both are read while none can run.
	return p.dispatcher.idleAnd(func() bool { return p.clock.owed.Load() == 0 && p.calendar.filed.Load() == 0 })
}

// Now returns the present cycle.
func (p *Pool) Now() int64 { return p.calendar.now.Load() }

// Stopped reports whether actors should do no more work. It is cheap enough to ask for every message.
func (p *Pool) Stopped() bool { return p.stopped.Load() }

// Err returns the error of the pool's context, which Close also ends.
func (p *Pool) Err() error { return p.ctx.Err() }

// Close stops the pool, and returns once no actor is running. None of them may call it.
func (p *Pool) Close() {
	p.stopped.Store(true)
	p.cancel()
	p.clock.done.Wait()
	p.dispatcher.wait()
}

// cycleDue implements cycles. A cycle waits until its messages have arrived, so that one process does not race ahead of
// the others. It waits no longer than a tick, since busy links may never be clear all at once.
func (p *Pool) cycleDue() bool {
	return p.calendar.filed.Load() > 0 && (p.holding.Load() == 0 || p.clock.ticked.Load())
}

// nextCycle implements cycles.
func (p *Pool) nextCycle() {
	p.clock.ticked.Store(false)
	p.calendar.ring()
}
