package dpop

import (
	"bytes"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/messages"
)

// Lasting is a machine that outlasts a change to its constraints, for the aggregate sum. It sends again only what differs.
//
// It takes the least entry out of its table, and reports that as its own share of the optimum. So a change travels up
// only as far as it makes some context better against another, and down only as far as values move.
//
// Invariant: once no message is under way, every table and value follows from the present constraints, and the
// shares add up to the optimum.
type Lasting struct {
	machine
	// outdated says that the table does not follow from the constraints and the children's tables.
	outdated bool
	// sent is the local assignment that the children know.
	sent []int32
}

// NewLasting builds one agent's machine.
func NewLasting(setup algorithm.Setup) *Lasting {
	return &Lasting{machine: *New(setup).(*machine), outdated: true}
}

// Hold replaces the agent's constraints. It also takes note of a change to its value to start from.
func (l *Lasting) Hold(constraints []*messages.Constraint) { l.Held, l.outdated = constraints, true }

// Receive implements algorithm.Machine. A later message replaces an earlier.
func (l *Lasting) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.Util:
		child := l.childAt(from)
		if l.utils[child] == nil {
			l.awaited--
		}
		l.utils[child], l.outdated = message, true
	case *messages.Context:
		l.context, l.local = message, nil
	}
}

// Flush implements algorithm.Machine.
func (l *Lasting) Flush() {
	if l.outdated && l.awaited == 0 {
		l.eliminateAgain()
	}
	if !l.outdated && l.context != nil && l.local == nil {
		l.chooseAgain()
	}
}

func (l *Lasting) eliminateAgain() {
	format := bucket.MakeFormat(l.Top, false)
	l.bucket = nil
	// The parent needs its variable in the table, though the constraints on that may be gone.
	projected := l.project(format, min(1, len(l.Role.Separator)))
	if projected == nil {
		return
	}
	l.outdated, l.local = false, nil
	l.ReportLower(takeLeast(&format, projected.Entries))
	if l.util != nil && slices.Equal(l.util.Table.Scope, projected.Scope) && bytes.Equal(l.util.Table.Entries, projected.Entries) {
		return
	}
	l.util = &messages.Util{Table: projected}
	if !l.IsRoot() {
		l.Send(l.Role.Parent, l.util)
	}
}

// takeLeast subtracts a table's least entry from all that are allowed, and returns it.
func takeLeast(format *bucket.Format, entries []byte) int64 {
	count := (len(entries) - len(format.Allocate(0))) / format.Width()
	least := format.Top
	for i := range count {
		least = min(least, format.Entry(entries, i))
	}
	for i := range count {
		if entry := format.Entry(entries, i); entry < format.Top {
			format.Put(entries, i, entry-least)
		}
	}
	return least
}

func (l *Lasting) chooseAgain() {
	value := l.bestValue()
	l.local = slices.Concat(l.context.Values, []int32{value})
	if slices.Equal(l.local, l.sent) {
		return
	}
	l.sent = l.local
	l.ReportValue(value, stamp)
	for _, child := range l.Role.Children {
		l.sendValues(child)
	}
}
