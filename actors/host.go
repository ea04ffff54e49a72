package actors

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/dispatch"
	"github.com/adopt/adopt/internal/runtime/link"
	"github.com/adopt/adopt/messages"
)

// localTick is the time between ticks when no message leaves the process.
const localTick = time.Millisecond

// hostOptions says how a host meets the world. The zero value keeps the whole job in this process.
type hostOptions struct {
	// elsewhere takes the envelopes for agents, or a supervisor, that are not here. It must not block.
	elsewhere func(*messages.Envelope)
	// tick is the time between ticks when elsewhere is set. A link resends after three.
	tick time.Duration
	// observe sees each message that an agent here sends, from several goroutines.
	observe agent.Observer
}

// host runs the actors of one job in one process. It has an actor system to itself, so that closing it leaves
// nothing of the job behind.
type host struct {
	*dispatch.Pool
	program *agent.Program
	options hostOptions

	system *actor.ActorSystem
	// variables holds the supervisor, then the agents; those that are elsewhere are nil.
	variables []atomic.Pointer[variable]

	// arrivals counts the envelopes from elsewhere. Each is counted and posted under a read lock of arriving,
	// so that rest never sees one without the other.
	arriving sync.RWMutex
	arrivals atomic.Uint64
}

// newHost returns a host without actors. They stop working when ctx ends, and Close must follow.
func newHost(ctx context.Context, program *agent.Program, options hostOptions) *host {
	silent := func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) }
	h := &host{
		program: program, options: options, system: actor.NewActorSystem(actor.WithLoggerFactory(silent)),
		Pool: dispatch.NewPool(ctx, program.Job.Agents), variables: make([]atomic.Pointer[variable], program.Job.Agents+1),
	}
	switch {
	case !program.Job.Lossy:
	case options.elsewhere != nil:
		h.StartClock(options.tick, nil)
	default:
		// With every actor idle, nothing but a tick can happen, so there is no point in waiting for it.
		h.StartClock(localTick, h.Watch())
	}
	return h
}

// spawnTop starts an actor that has no parent, in an unused mailbox.
func (h *host) spawnTop(top actor.Actor, box *dispatch.Mailbox) {
	h.system.Root.Spawn(h.props(top, box))
	box.Release()
}

// deliver puts an envelope from elsewhere in its addressee's mailbox, and reports whether that is here.
func (h *host) deliver(encoded *messages.Envelope) bool {
	v := h.variable(encoded.To)
	if v == nil {
		return false
	}
	envelope, err := link.Decode(encoded)
	h.arriving.RLock()
	defer h.arriving.RUnlock()
	h.arrivals.Add(1)
	if err != nil {
		v.Mailbox.PostUserMessage(unreadable{err})
	} else {
		v.Mailbox.PostUserMessage(envelope)
	}
	return true
}

// transmit takes an envelope from an agent here.
func (h *host) transmit(envelope *link.Envelope) {
	if v := h.variable(envelope.To); v != nil {
		v.Mailbox.PostUserMessage(envelope)
		return
	}
	if h.options.elsewhere == nil {
		panic("it has sent a message to an agent that does not exist")
	}
	encoded, err := envelope.Encode()
	if err != nil {
		panic(err)
	}
	h.options.elsewhere(encoded)
}

// rest reports whether nothing can happen here until an envelope comes from elsewhere, and how many have so far.
func (h *host) rest() (arrivals uint64, resting bool) {
	h.arriving.Lock()
	defer h.arriving.Unlock()
	return h.arrivals.Load(), h.Resting()
}

// load returns the work that an agent, or the supervisor, has done here.
func (h *host) load(id algorithm.ID) agent.Load {
	if v := h.variable(id); v != nil {
		return v.agent.Load()
	}
	return agent.Load{}
}

// Close stops all actors, and returns once none is running. No actor of the host may call it.
func (h *host) Close() {
	h.Pool.Close()
	h.system.Shutdown()
}

func (h *host) variable(id algorithm.ID) *variable {
	if id < algorithm.Supervisor || id >= h.program.Job.Agents {
		return nil
	}
	return h.variables[id+1].Load()
}

// props gives an actor an unused mailbox, which is then held. A restart keeps the actor, which replaces its machine by itself.
//
// Senders post to that mailbox directly. By way of a PID, each message would miss the processor's cache three more times.
func (h *host) props(kept actor.Actor, box *dispatch.Mailbox) *actor.Props {
	h.Hold(box)
	return actor.PropsFromProducer(func() actor.Actor { return kept }, actor.WithMailbox(func() actor.Mailbox { return box }))
}
