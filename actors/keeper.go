package actors

import (
	"context"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/dispatch"
	"github.com/adopt/adopt/messages"
)

// Keeper runs a node's agents of one job, whose supervisor is elsewhere. It is there for the package cluster:
// other programs call cluster.Start.
type Keeper struct {
	host    *host
	mailbox dispatch.Mailbox
}

// NewKeeper returns a keeper without agents. They stop working when ctx ends, and Close must follow.
//
// elsewhere takes the envelopes that leave the process, and must not block. failed hears of each failure of an agent,
// one at a time, and says whether to restart it.
func NewKeeper(ctx context.Context, program *agent.Program, elsewhere func(*messages.Envelope), failed func(*messages.AgentFailure) bool) *Keeper {
	h := newHost(ctx, program, hostOptions{elsewhere: elsewhere, tick: wire.Tick(program.Job)})
	k := &Keeper{host: h}
	h.spawnTop(&keeperActor{parent{h, failed}}, &k.mailbox)
	return k
}

// Start has the agents of some shares begin with this incarnation, and then calls started. It does not wait for that.
func (k *Keeper) Start(shares []*messages.Share, incarnation uint64, started func(error)) {
	k.mailbox.PostUserMessage(spawnOrder{shares, incarnation, started})
}

// Deliver puts an envelope in its addressee's mailbox, and reports whether that is here.
func (k *Keeper) Deliver(envelope *messages.Envelope) bool { return k.host.deliver(envelope) }

// Load returns the work that an agent has done here.
func (k *Keeper) Load(id algorithm.ID) agent.Load { return k.host.load(id) }

// Rest returns the field of that name in a messages.Pulse.
func (k *Keeper) Rest() uint64 {
	arrivals, resting := k.host.rest()
	if !resting {
		return 0
	}
	return arrivals + 1
}

// Close stops all agents, and returns once none is running.
func (k *Keeper) Close() { k.host.Close() }

type keeperActor struct{ parent }

type spawnOrder struct {
	shares      []*messages.Share
	incarnation uint64
	started     func(error)
}

// Receive implements actor.Actor.
func (k *keeperActor) Receive(ctx actor.Context) {
	if order, ok := ctx.Message().(spawnOrder); ok {
		order.started(k.spawnShares(ctx, order.shares, order.incarnation))
	}
}
