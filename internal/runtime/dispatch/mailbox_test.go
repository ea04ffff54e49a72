package dispatch

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/messages"
)

// stepper is a dispatcher that runs turns only when asked, and an invoker that logs them.
type stepper struct {
	turns []func() int
	log   []string
}

func (s *stepper) schedule(m *Mailbox)             { s.turns = append(s.turns, m.run) }
func (s *stepper) InvokeSystemMessage(message any) { s.InvokeUserMessage(message) }
func (s *stepper) EscalateFailure(reason, _ any) {
	s.log = append(s.log, fmt.Sprint("failed: ", reason))
}

func (s *stepper) InvokeUserMessage(message any) {
	switch message := message.(type) {
	case *messages.Drained:
		s.log = append(s.log, "drained")
	case string:
		s.log = append(s.log, message)
	default:
		panic(message)
	}
}

func (s *stepper) want(t *testing.T, log ...string) {
	t.Helper()
	for ; len(s.turns) > 0; s.turns = s.turns[1:] {
		if len(s.turns) > 1 {
			t.Fatal("the mailbox is scheduled twice")
		}
		s.turns[0]()
	}
	if !slices.Equal(s.log, log) {
		t.Fatalf("got %q, want %q", s.log, log)
	}
	s.log = nil
}

func newStepped() (*Mailbox, *stepper) {
	m, s := &Mailbox{}, &stepper{}
	m.hold(s, &messages.Drained{})
	m.RegisterHandlers(s, nil)
	m.Release()
	return m, s
}

func TestAMailboxEndsEachBatchWithDrained(t *testing.T) {
	m, s := newStepped()
	m.PostUserMessage("a")
	m.PostUserMessage("b")
	m.PostSystemMessage("started")
	s.want(t, "started", "a", "b", "drained")
	m.PostUserMessage("c")
	s.want(t, "c", "drained")
}

func TestAPanicLosesOnlyTheMessageInHand(t *testing.T) {
	m, s := newStepped()
	m.PostUserMessage("a")
	m.PostUserMessage(context.Canceled)
	m.PostUserMessage("b")
	s.want(t, "a", "failed: context canceled")
	m.PostUserMessage("c")
	s.want(t)
	m.PostSystemMessage("restart")
	m.PostSystemMessage(&actor.ResumeMailbox{})
	s.want(t, "restart", "b", "drained", "c", "drained")
}
