package shift

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// Levels makes one level of shifts after another, and adds up the least costs of each along the tree, which may be a
// spanning one. A subtree's sums are the same in all incarnations, so after a restart they are only sent again.
type Levels struct {
	*Shifter
	// below has the latest of each child, not the highest: after restarts, no agent may be left in a level that was reached.
	below   []*messages.ShiftFloor
	indexOf func(algorithm.ID) int
	// sum is the subtree's for the last level that it has completed.
	sum *messages.ShiftFloor
}

// NewLevels takes what New does.
func NewLevels(setup algorithm.Setup, first int) *Levels {
	children := make([]algorithm.ID, len(setup.Role.Children))
	for i, child := range setup.Role.Children {
		children[i] = child.Id
	}
	return &Levels{Shifter: New(setup, first), below: make([]*messages.ShiftFloor, len(children)), indexOf: algorithm.Positions(children, setup.Role.Id)}
}

// Owns reports whether a message is for Receive.
func Owns(message algorithm.Message) bool {
	return standing.Is[*messages.Shift](message) || standing.Is[*messages.ShiftFloor](message)
}

// Receive takes a neighbour's shifts or a child's sums.
func (l *Levels) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.Shift:
		l.Shifter.Receive(from, message)
	case *messages.ShiftFloor:
		l.below[l.indexOf(from)] = message
	}
}

// PeerRestarted may be called for any peer.
func (l *Levels) PeerRestarted(peer algorithm.ID) {
	l.Shifter.PeerRestarted(peer)
	if peer == l.setup.Role.Parent && l.sum != nil {
		l.setup.Send(peer, l.sum)
	}
}

// Sum may be called once Advance is done with a level. It returns the subtree's sums and sends them up, or else nil.
func (l *Levels) Sum(level int32) *messages.ShiftFloor {
	if l.sum != nil && l.sum.Level == level {
		return l.sum
	}
	if slices.ContainsFunc(l.below, func(child *messages.ShiftFloor) bool { return child == nil || child.Level != level }) {
		return nil
	}
	sum, top := &messages.ShiftFloor{Level: level, Floor: l.Floor(), Least: l.Least()}, l.setup.Top
	for _, child := range l.below {
		sum.Floor, sum.Least = min(sum.Floor+child.Floor, top), min(sum.Least+child.Least, top)
	}
	l.sum = sum
	if !l.setup.IsRoot() {
		l.setup.Send(l.setup.Role.Parent, sum)
	}
	return sum
}
