package actors

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/dispatch"
	"github.com/adopt/adopt/internal/runtime/link"
	"github.com/adopt/adopt/messages"
)

// variable is the actor of one agent. Its mailbox takes VALUE, VIEW and the other messages of its algorithm, each in
// an envelope. A restart gives it a new machine and a new incarnation.
type variable struct {
	// All that a message passes through is one allocation, which on a large problem saves most of its time.
	dispatch.Seat
	host  *host
	agent agent.Agent
	// incarnation is that of the next start.
	incarnation uint64
}

// unreadable stands in a mailbox for an envelope that could not be decoded. Dropping it would hang the run.
type unreadable struct{ error }

func (h *host) newVariable() *variable { return &variable{Seat: dispatch.Seat{Pool: h.Pool}, host: h} }

// register gives the actor its agent, and makes it reachable.
func (v *variable) register(id algorithm.ID, build agent.Builder, incarnation uint64) {
	v.incarnation = incarnation
	v.agent.Init(v.host.program, id, build, v, v.host.options.observe)
	v.host.variables[id+1].Store(v)
}

// Receive implements actor.Actor.
func (v *variable) Receive(ctx actor.Context) {
	if v.Pool.Stopped() {
		return
	}
	switch message := ctx.Message().(type) {
	case *link.Envelope:
		v.agent.Receive(message)
	case *messages.Drained:
		v.agent.Flush()
		if v.host.program.Job.Lossy {
			v.watchLinks()
		}
	case *messages.Tick:
		v.TakeTick()
		v.agent.Tick()
	case *actor.Started:
		v.start()
	case unreadable:
		panic(message.error)
	}
}

// start begins the next incarnation.
func (v *variable) start() {
	v.incarnation++
	v.agent.Start(v.incarnation - 1)
}

// watchLinks asks for the ticks that resends need, and holds the host's cycle back for acknowledgements.
func (v *variable) watchLinks() {
	if !v.Ticking() && v.agent.Waiting() {
		v.RequestTick()
	}
	v.HoldCycle(!v.agent.Acknowledged())
}

// Transmit implements agent.World.
func (v *variable) Transmit(envelope *link.Envelope) { v.host.transmit(envelope) }

// Nearby implements agent.World. An agent never leaves a host, so what is here stays here.
func (v *variable) Nearby(peer algorithm.ID) bool { return v.host.variable(peer) != nil }

// Parallel implements agent.World.
func (v *variable) Parallel(tasks int, work func(task int)) bool { return v.Pool.Parallel(tasks, work) }

// Now implements agent.World.
func (v *variable) Now() int64 { return v.Pool.Now() }
