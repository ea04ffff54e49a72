package host

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/internal/protocol"
	"github.com/adopt/adopt/messages"
)

// bareActor runs a machine with no protection at all: no envelope, link, incarnation, injector or counter.
type bareActor struct {
	*Host
	id      protocol.ID
	machine protocol.Machine
	// pids holds the supervisor, then the agents.
	pids []*actor.PID
}

type bareMessage struct {
	from    protocol.ID
	message protocol.Message
}

func (b *bareActor) Receive(ctx actor.Context) {
	switch message := ctx.Message().(type) {
	case *bareMessage:
		b.machine.Receive(message.from, message.message)
	case *messages.Drained:
		b.machine.Flush()
	case *actor.Started:
		b.machine.Start()
	}
}

func (b *bareActor) Send(to protocol.ID, message protocol.Message) {
	b.Tell(b.pids[to+1], &bareMessage{b.id, message})
}

func (*bareActor) CountChecks(int) {}
