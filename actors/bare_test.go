package actors

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/dispatch"
	"github.com/adopt/adopt/messages"
)

// bareActor runs a machine with no protection at all: no envelope, link, incarnation, injector or counter.
type bareActor struct {
	*host
	id      algorithm.ID
	build   agent.Builder
	machine algorithm.Machine
	// mailboxes holds the supervisor's, then the agents'.
	mailboxes []*dispatch.Mailbox
}

type bareMessage struct {
	from    algorithm.ID
	message algorithm.Message
}

func (b *bareActor) Receive(ctx actor.Context) {
	switch message := ctx.Message().(type) {
	case *bareMessage:
		b.machine.Receive(message.from, message.message)
	case *messages.Drained:
		b.machine.Flush()
	case *actor.Started:
		b.machine = b.build(0, b)
		b.machine.Start()
	}
}

func (b *bareActor) Send(to algorithm.ID, message algorithm.Message) {
	b.mailboxes[to+1].PostUserMessage(&bareMessage{b.id, message})
}

func (*bareActor) CountChecks(int) {}

func (*bareActor) Now() int64 { return 0 }

func (*bareActor) WakeAt(int64) {}
