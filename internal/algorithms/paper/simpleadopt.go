package paper

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

// simpleAdopt is Fig. 2. docs/reference/algorithms.md lists where it departs from the figure.
type simpleAdopt struct {
	climber
	// proved is the lower bound that a restarted root had reached. No value can do better, so it keeps one until that is passed.
	proved int64
}

// newSimpleAdopt is the figure's Initialize.
func newSimpleAdopt(setup algorithm.Setup) algorithm.Machine {
	m := &simpleAdopt{}
	m.climber = newClimber(setup, m.hillClimb)
	return m
}

// Receive implements algorithm.Machine.
func (m *simpleAdopt) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.Value:
		m.receiveValue(from, message)
	case *messages.View:
		m.receiveView(message)
	case *messages.Verdict:
		m.RaiseLower(message.Lower)
		m.proved = m.lower
	case *messages.Forward:
		m.ReceiveForward(message)
	}
}

// receiveValue is the figure's "when received VALUE".
func (m *simpleAdopt) receiveValue(from algorithm.ID, message *messages.Value) {
	changed := m.AddToView(from, message.Value)
	if changed {
		clear(m.LowerBounds) // each c(d) held for the old view only
	}
	m.RequestClimb()
}

// receiveView is the figure's "when received VIEW".
func (m *simpleAdopt) receiveView(message *messages.View) {
	value, context := split(message)
	if value != absent && m.Compatible(context) && message.LowerBound > m.LowerBounds[value] {
		m.LowerBounds[value] = message.LowerBound
		m.RequestClimb()
	}
}

// hillClimb is the figure's hill_climb.
func (m *simpleAdopt) hillClimb() {
	best, estimate := m.Best()
	if m.Value == absent || m.Estimate(m.Value) > m.proved {
		m.Value = best
	}
	m.SendValue(0)
	m.SendView(m.CurrentView, estimate)
}

// Claims implements algorithm.Auditable. Every c(d) depends on the whole of the current view.
func (m *simpleAdopt) Claims() []algorithm.Claim {
	context := make([]int32, len(m.ChildPositions))
	for i, position := range m.ChildPositions {
		context[i] = m.CurrentView[position]
	}
	return m.ClaimsUnder(func(int32) []int32 { return context })
}
