package dispatch

import (
	"sync"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/messages"
)

// Mailbox hands an actor its messages in batches, each followed by Drained. Like Proto.Actor's own,
// it loses only the message in hand to a panic, and holds the rest until the actor is resumed.
//
// Invariant: scheduled is set exactly while a turn is held, queued or running. Whoever sets it schedules the turn, and run
// clears it only on finding no work, both under the mutex. So turns never overlap, and no message is left without one.
type Mailbox struct {
	// A sender touches only the fields up to user, which share a cache line.
	mutex     sync.Mutex
	scheduled bool
	scheduler scheduler
	// home is the worker that last ran the mailbox. It belongs to the dispatcher.
	home   int32
	user   []any
	system []any

	// Only the running turn touches these.
	invoker   actor.MessageInvoker
	drained   *messages.Drained
	batch     []any
	taken     int
	suspended bool
	// unfinished is set from the first message of a batch until its Drained has been handled.
	unfinished bool
}

// scheduler gives mailboxes their turns.
type scheduler interface{ schedule(*Mailbox) }

// hold makes an unused mailbox take messages, but have no turn before Release.
func (m *Mailbox) hold(turns scheduler, drained *messages.Drained) {
	m.scheduler, m.drained, m.scheduled = turns, drained, true
}

// Release must be called once, after the actor has been spawned.
func (m *Mailbox) Release() { m.scheduler.schedule(m) }

// RegisterHandlers implements actor.Mailbox. An actor.Dispatcher would not know whose turn it is given.
func (m *Mailbox) RegisterHandlers(invoker actor.MessageInvoker, _ actor.Dispatcher) {
	m.invoker = invoker
}

// Start implements actor.Mailbox.
func (*Mailbox) Start() {}

// PostUserMessage implements actor.Mailbox.
func (m *Mailbox) PostUserMessage(message any) { m.post(&m.user, message) }

// PostSystemMessage implements actor.Mailbox.
func (m *Mailbox) PostSystemMessage(message any) { m.post(&m.system, message) }

// UserMessageCount implements actor.Mailbox.
func (m *Mailbox) UserMessageCount() int {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return len(m.user)
}

func (m *Mailbox) post(queue *[]any, message any) {
	m.mutex.Lock()
	*queue = append(*queue, message)
	wake := !m.scheduled
	m.scheduled = true
	m.mutex.Unlock()
	if wake {
		m.scheduler.schedule(m)
	}
}

func (m *Mailbox) run() (messages int) {
	m.mutex.Lock()
	system := m.system
	m.system = nil
	// After a panic, the rest of the old batch goes first, which keeps the messages in order.
	if m.taken == len(m.batch) {
		m.batch, m.user = m.user, m.batch[:0]
		m.taken = 0
	}
	m.mutex.Unlock()
	messages = len(m.batch) - m.taken

	for _, message := range system {
		m.handleSystem(message)
	}
	if !m.suspended {
		m.handleBatch()
	}

	m.mutex.Lock()
	// A suspended mailbox needs no turn for its user messages: ResumeMailbox brings one.
	again := len(m.system) > 0 || !m.suspended && len(m.user) > 0
	m.scheduled = again
	m.mutex.Unlock()
	if again {
		m.scheduler.schedule(m)
	}
	return messages
}

func (m *Mailbox) handleSystem(message any) {
	defer m.escalate()
	switch message.(type) {
	case *actor.SuspendMailbox:
		m.suspended = true
	case *actor.ResumeMailbox:
		m.suspended = false
	default:
		m.unfinished = true // a start needs its Drained too
		m.invoker.InvokeSystemMessage(message)
	}
}

func (m *Mailbox) handleBatch() {
	defer m.escalate()
	for m.taken < len(m.batch) {
		message := m.batch[m.taken]
		m.batch[m.taken] = nil
		m.taken++ // before the call, so that a message that panics is not tried again
		m.unfinished = true
		m.invoker.InvokeUserMessage(message)
	}
	if m.unfinished {
		m.unfinished = false
		m.invoker.InvokeUserMessage(m.drained)
	}
}

func (m *Mailbox) escalate() {
	if reason := recover(); reason != nil {
		m.suspended = true
		m.invoker.EscalateFailure(reason, nil)
	}
}
