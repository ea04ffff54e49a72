package tree

import (
	"math"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/local/annealing"
	"github.com/adopt/adopt/internal/algorithms/tree/anneal"
	"github.com/adopt/adopt/internal/algorithms/tree/shift"
	"github.com/adopt/adopt/messages"
)

// treeless is the agent of a graph that is too wide to have a pseudo-tree. It anneals for as long as the run lasts.
// Beside that it makes one level of shifts, whose least costs add up to a lower bound.
type treeless struct {
	*annealing.Machine
	setup algorithm.Setup
	// shifts is nil until it is needed, and summed is set once the subtree's bound has gone up.
	shifts *shift.Levels
	summed bool
}

func newTreeless(setup algorithm.Setup, take func()) algorithm.Sampled {
	machine := annealing.NewMachine(anneal.NewAnnealer(setup), math.MaxInt32-1, take, false, annealing.Cooling, annealing.Propagating, annealing.Propagating)
	return &treeless{Machine: machine, setup: setup}
}

func (t *treeless) iterations() int { return int(t.setup.Plan.(*messages.TreePlan).Shifts) }

func (t *treeless) needShifts() *shift.Levels {
	if t.shifts == nil {
		t.shifts = shift.NewLevels(t.setup, t.iterations())
	}
	return t.shifts
}

// Receive implements algorithm.Machine.
func (t *treeless) Receive(from algorithm.ID, message algorithm.Message) {
	if shift.Owns(message) {
		t.needShifts().Receive(from, message)
	} else {
		t.Machine.Receive(from, message)
	}
}

// PeerRestarted implements algorithm.Machine.
func (t *treeless) PeerRestarted(peer algorithm.ID) {
	t.Machine.PeerRestarted(peer)
	if t.shifts != nil {
		t.shifts.PeerRestarted(peer)
	}
}

// Flush implements algorithm.Machine.
func (t *treeless) Flush() {
	t.Machine.Flush()
	// A good assignment matters more than a bound, so shifts wait until the first run is over.
	early := t.Runs() <= 1 && len(t.setup.Role.Neighbors) > 0
	if early || t.summed || t.iterations() == 0 || !t.needShifts().Advance(0) {
		return
	}
	sum := t.shifts.Sum(0)
	t.summed = sum != nil
	if t.summed && t.setup.IsRoot() {
		t.setup.ReportLower(sum.Least)
	}
}
