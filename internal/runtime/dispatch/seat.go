package dispatch

import "sync/atomic"

// Seat is an actor's place in a pool: its mailbox, its alarm and its claim on the clock. An actor embeds it, so that all
// that a message passes through is one allocation. Only the actor's own turn may call the methods of the seat itself.
type Seat struct {
	Mailbox Mailbox
	Pool    *Pool
	// ticking is set while the clock owes the actor a tick, and holding while it counts in Pool.holding.
	ticking, holding bool
	// alarm is the cycle in which the actor is to be woken, or 0.
	alarm atomic.Int64
}

// WakeAt gives the actor a turn in that cycle, in place of any earlier alarm. 0 sets none.
func (s *Seat) WakeAt(cycle int64) {
	if s.alarm.Load() == cycle {
		return
	}
	s.alarm.Store(cycle)
	if cycle != 0 {
		s.Pool.calendar.file(alarm{s, cycle})
	}
}

// RequestTick has the clock send one messages.Tick, which the actor must answer with TakeTick.
func (s *Seat) RequestTick() {
	if !s.ticking {
		s.ticking = true
		s.Pool.clock.request(&s.Mailbox)
	}
}

// Ticking reports whether the clock owes the actor a tick.
func (s *Seat) Ticking() bool { return s.ticking }

// TakeTick records that the tick has come.
func (s *Seat) TakeTick() {
	s.ticking = false
	s.Pool.clock.owed.Add(-1)
}

// HoldCycle says whether the present cycle should wait for the actor, which it does for a tick at most.
func (s *Seat) HoldCycle(hold bool) {
	if hold == s.holding {
		return
	}
	s.holding = hold
	if hold {
		s.Pool.holding.Add(1)
	} else {
		s.Pool.holding.Add(-1)
	}
}
