package tree

import (
	"math/bits"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// machine is one agent. It hands each message to the step that owns it, and advances the steps that have news.
type machine struct {
	agent *standing.Agent
	kinds []standing.Kind
	// steps holds those that have been built, in the order of kinds. Most agents of a large problem need few.
	steps []standing.Step
	// due are the steps to advance, and watching those that want it in each batch.
	built, due, watching stepSet
	// owner is the step of the last message, and most likely of the next.
	owner int
}

// stepSet has a bit for each index into kinds.
type stepSet uint32

func only(step int) stepSet { return 1 << step }

func before(step int) stepSet { return only(step) - 1 }

func newMachine(setup algorithm.Setup, plan *messages.TreePlan, kinds []standing.Kind) *machine {
	m := &machine{kinds: kinds}
	m.agent = standing.NewAgent(setup, plan, m)
	return m
}

// Peers implements algorithm.Machine.
func (m *machine) Peers() []algorithm.ID {
	role := m.agent.Role
	peers := append(slices.Clone(role.Neighbors), role.Parent)
	for _, child := range role.Children {
		peers = append(peers, child.Id)
	}
	for index, kind := range m.kinds {
		if kind.Peers != nil && m.applies(index) {
			peers = append(peers, kind.Peers(m.agent)...)
		}
	}
	return peers
}

// Start implements algorithm.Machine.
func (m *machine) Start() {
	for index := range m.kinds {
		if m.kinds[index].Eager && m.applies(index) {
			m.reach(index)
		}
	}
	m.lead()
}

// Receive implements algorithm.Machine.
func (m *machine) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.Verdict:
		m.agent.Root.TakeVerdict(message)
		m.Stir()
	case *messages.Slack:
		m.agent.Root.TakeSlack(message)
		m.Stir()
	default:
		m.Deliver(from, message)
	}
}

// PeerRestarted implements algorithm.Machine.
func (m *machine) PeerRestarted(peer algorithm.ID) {
	for _, step := range m.steps {
		step.PeerRestarted(peer)
	}
	m.Stir()
}

// Flush implements algorithm.Machine.
func (m *machine) Flush() {
	m.due |= m.watching
	for more := true; more; more = m.lead() {
		for m.due != 0 {
			m.advance(bits.TrailingZeros32(uint32(m.due)))
		}
	}
}

func (m *machine) advance(index int) {
	step := m.reach(index)
	m.due &^= only(index)
	m.watching &^= only(index)
	m.due |= m.watching &^ before(index)
	if step.Advance() {
		m.watching |= only(index)
	}
}

// Deliver implements standing.Steps.
func (m *machine) Deliver(from algorithm.ID, message algorithm.Message) {
	for range m.kinds {
		if owns := m.kinds[m.owner].Owns; owns != nil && owns(message) {
			m.reach(m.owner).Receive(from, message)
			return
		}
		m.owner = (m.owner + 1) % len(m.kinds)
	}
}

// Find implements standing.Steps.
func (m *machine) Find(name string) standing.Step {
	return m.step(slices.IndexFunc(m.kinds, func(kind standing.Kind) bool { return kind.Name == name }))
}

// Judges implements standing.Steps.
func (m *machine) Judges() (judges []standing.Judge) {
	for _, step := range m.steps {
		if judge, ok := step.(standing.Judge); ok {
			judges = append(judges, judge)
		}
	}
	return judges
}

// Stir implements standing.Steps.
func (m *machine) Stir() { m.due = m.built }

func (m *machine) applies(index int) bool {
	return m.kinds[index].Applies == nil || m.kinds[index].Applies(m.agent)
}

// reach returns a step that is about to get news.
func (m *machine) reach(index int) standing.Step {
	m.due |= only(index)
	return m.step(index)
}

func (m *machine) step(index int) standing.Step {
	at := bits.OnesCount32(uint32(m.built & before(index)))
	if m.built&only(index) == 0 {
		m.steps = slices.Insert(m.steps, at, m.kinds[index].New(m.agent))
		m.built |= only(index)
	}
	return m.steps[at]
}
