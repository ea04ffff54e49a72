package anneal

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/local/annealing"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
)

// Of cooling and propagation, the one that has done best gets trailingWeight times the effort of the other.
// More would starve a method whose longer runs might overtake.
const trailingWeight = 3

// It gets farWeight times the effort of one whose best is worse by more than one farRatio, and so will hardly catch up.
const farWeight, farRatio = 20, 4

// fairTrial is the effort before which a method is not judged as that, since short runs say little.
const fairTrial = 3_000_000

// Reheating gets as much as the leader on evenAgents, and more on fewer, down to fewestAgents. The more agents there are,
// the more stand idle beside a region.
const evenAgents, fewestAgents = 400, 100

// methods divides the step's effort among annealing's methods.
type methods struct {
	// agents counts those of the component.
	agents  int64
	current annealing.Method
	// draft is that of the last run, or nil. Its repairs count as its method's effort, and can be most of that.
	draft    *standing.Draft
	accounts [annealing.Reheating + 1]account
}

// account is a method's effort: in all, and up to its last improvement of the best assignment.
// least is the cost of the best of its runs.
type account struct{ effort, fruitful, least, runs int64 }

func newMethods(agents int32) *methods {
	m := &methods{agents: int64(agents)}
	for method := range m.accounts {
		m.accounts[method].least = algorithm.Infinity
	}
	return m
}

// hasDescended reports whether the first run is over, which counts as cooling but only descends.
func (m *methods) hasDescended() bool { return m.accounts[annealing.Cooling].runs > 0 }

// hasCooled matters because one long run of propagation that fails says nothing of cooling.
func (m *methods) hasCooled() bool { return m.accounts[annealing.Cooling].runs > 1 }

// choose returns the method of the next run.
func (m *methods) choose() annealing.Method {
	if m.draft != nil {
		m.accounts[m.current].effort += m.draft.Polish
	}
	m.current = annealing.Cooling
	for _, method := range []annealing.Method{annealing.Propagating, annealing.Reheating} {
		if m.debt(method) < m.debt(m.current) {
			m.current = method
		}
	}
	return m.current
}

// debt is a method's effort, weighted so that the one with the least should go next.
func (m *methods) debt(of annealing.Method) int64 {
	a := m.accounts[of]
	leading := min(m.accounts[annealing.Cooling].least, m.accounts[annealing.Propagating].least)
	switch {
	case of == annealing.Reheating:
		return (2*a.effort - a.fruitful) / evenAgents * max(m.agents, fewestAgents) // twice as much once barren
	case a.least-leading > leading/farRatio && a.effort > fairTrial:
		return farWeight * a.effort
	case a.least > leading && a.effort > fairTrial/trailingWeight:
		return trailingWeight * a.effort
	}
	return a.effort
}

// book takes the outcome of a run of the method that was last chosen.
func (m *methods) book(effort, cost int64, best bool, draft *standing.Draft) {
	m.draft = draft
	a := &m.accounts[m.current]
	a.effort += effort
	a.least = min(a.least, cost)
	a.runs++
	if best {
		a.fruitful = a.effort
	}
}
