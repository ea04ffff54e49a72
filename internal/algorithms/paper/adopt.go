package paper

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/messages"
)

// adopt is Fig. 4. docs/reference/algorithms.md lists where it departs from the figure.
type adopt struct {
	climber
	threshold int64
	// contexts is context(d). Each is a slice of the VIEW that brought c(d).
	// Invariant: each is compatible with CurrentView, so each c(d) is a lower bound under that view.
	contexts [][]int32
	// slack is how far above the lower bound the error bound lets the root settle.
	slack int64
	// scratch is where viewContext is put together.
	scratch []int32
}

// newAdopt is the figure's Initialize.
func newAdopt(setup algorithm.Setup) algorithm.Machine {
	role := setup.Role
	m := &adopt{contexts: make([][]int32, role.Size), scratch: make([]int32, len(role.Separator))}
	m.climber = newClimber(setup, m.hillClimb)
	return m
}

// Receive implements algorithm.Machine.
func (m *adopt) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.Value:
		m.receiveValue(from, message)
	case *messages.View:
		m.receiveView(message)
	case *messages.Forward:
		m.ReceiveForward(message)
	case *messages.Verdict:
		m.RaiseLower(message.Lower)
		m.RequestClimb()
	case *messages.Slack:
		m.slack = message.Amount
		m.RequestClimb()
	}
}

// receiveValue is the figure's "when received VALUE".
func (m *adopt) receiveValue(from algorithm.ID, message *messages.Value) {
	changed := m.AddToView(from, message.Value)
	if changed {
		for value, context := range m.contexts {
			if !m.Compatible(context) {
				m.LowerBounds[value], m.contexts[value] = 0, nil
			}
		}
	}
	if from == m.Role.Parent {
		m.threshold = message.Threshold
	}
	m.RequestClimb()
}

// receiveView is the figure's "when received VIEW".
func (m *adopt) receiveView(message *messages.View) {
	value, context := split(message)
	switch {
	case !m.Compatible(context):
	case value != absent: // the child is a neighbour
		m.raise(value, context, message.LowerBound)
	default: // the bound holds whatever this agent's value
		for value := range m.Role.Size {
			m.raise(value, context, message.LowerBound)
		}
	}
}

func (m *adopt) raise(value int32, context []int32, cost int64) {
	if cost > m.LowerBounds[value] {
		m.LowerBounds[value], m.contexts[value] = cost, context
		if value == m.Value {
			m.RequestClimb()
		}
	}
}

// hillClimb is the figure's hill_climb.
func (m *adopt) hillClimb() {
	best, estimate := m.Best()
	if m.IsRoot() {
		// With no error bound and no restart this is the least estimate, which acts as the figure's 0 does.
		m.RaiseLower(estimate)
		m.threshold = valuation.Add(m.lower, m.slack)
	}
	if m.Value == absent || m.Estimate(m.Value) > m.threshold {
		m.Value = best
	}
	childLimit := max(m.LowerBounds[m.Value], m.Remainder(m.threshold, m.LocalCost(m.Value)))
	m.SendValue(childLimit)
	// To preserve completeness, VIEW is for the best value, not the current one.
	m.SendView(m.viewContext(), estimate)
}

// viewContext is the values of the neighbours, and of every context(d).
func (m *adopt) viewContext() []int32 {
	view := m.scratch
	for position, neighbor := range m.Neighbors {
		view[position] = absent
		if neighbor {
			view[position] = m.CurrentView[position]
		}
	}
	for _, context := range m.contexts {
		for i, value := range context {
			if value != absent {
				view[m.ChildPositions[i]] = value
			}
		}
	}
	return view
}

// Claims implements algorithm.Auditable.
func (m *adopt) Claims() []algorithm.Claim {
	return m.ClaimsUnder(func(value int32) []int32 { return m.contexts[value] })
}
