// Package anneal is the step that looks for better assignments by runs of local search: cooling, propagation, and
// reheating of one region. It aims at a sum, so it is left out for a maximum.
package anneal

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/local/annealing"
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// Kind describes the step.
func Kind() standing.Kind {
	return standing.Kind{
		Name: "anneal", Applies: func(a *standing.Agent) bool { return !a.Worst && standing.HasTables(a) },
		New: newStep, Owns: owns, Supersedes: annealing.Supersedes,
	}
}

func owns(message algorithm.Message) bool {
	switch message.(type) {
	case *messages.Value, *messages.Beliefs, *messages.Heat, *messages.Cooled:
		return true
	}
	return false
}

// NewAnnealer returns an agent's, for a search without an end.
func NewAnnealer(setup algorithm.Setup) *annealing.Annealer {
	start, _ := setup.StartValue()
	return annealing.New(setup, setup.Note.(*messages.TreeNote).Anneal, annealing.Endless, start)
}

type step struct {
	*standing.Agent
	// annealer is nil until a run has reached the agent, and methods unless that is a root.
	annealer *annealing.Annealer
	methods  *methods
	running  bool
}

func newStep(a *standing.Agent) standing.Step {
	s := &step{Agent: a}
	if a.Root != nil {
		s.methods = newMethods(a.Note.Anneal.Agents)
	}
	return s
}

func (s *step) needAnnealer() *annealing.Annealer {
	if s.annealer == nil {
		s.annealer = NewAnnealer(s.Setup)
		s.annealer.Brief, s.annealer.Recall = !s.Plan.Wide, s.Memory.Recall
	}
	return s.annealer
}

// Receive implements standing.Step.
func (s *step) Receive(from algorithm.ID, message algorithm.Message) {
	s.needAnnealer().Receive(from, message)
}

// PeerRestarted implements standing.Step.
func (s *step) PeerRestarted(peer algorithm.ID) {
	if s.annealer != nil {
		s.annealer.PeerRestarted(peer)
	}
}

// Advance implements standing.Step. It watches for its alarms during a stage.
func (s *step) Advance() (watching bool) {
	if s.annealer == nil {
		return false
	}
	s.annealer.Flush()
	if s.running && s.annealer.Idle() {
		s.end()
	}
	return !s.annealer.Idle()
}

// Offer implements standing.Leader.
func (s *step) Offer() (schedule.Offer, bool) {
	return schedule.Offer{Aim: schedule.Plan, Unrated: !s.methods.hasCooled()}, true
}

// Begin implements standing.Leader. A run's length follows from the earlier ones of its method.
func (s *step) Begin(int64) {
	s.running = true
	s.needAnnealer().Begin(s.methods.choose(), s.Root.Best.Turn)
}

func (s *step) end() {
	root, effort := s.Root, standing.MessageEffort*s.annealer.TakeWork()
	s.running = false
	root.Try(root.NewTurn(0), nil, func(tried standing.Trial) {
		root.Base, root.Draft = tried, nil
		if s.methods.hasDescended() { // the first run is too poor to be worth repairs
			root.Draft = &standing.Draft{Effort: effort, Priority: schedule.Next}
		}
		s.methods.book(effort, tried.Cost, tried.Cost < root.Best.Cost, root.Draft)
	})
	root.End(effort)
}

// Choose implements standing.Source.
func (s *step) Choose(*messages.TrialRequest) (standing.Choice, bool) {
	return standing.Choice{Value: s.needAnnealer().Value()}, true
}
