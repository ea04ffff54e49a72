// Package gather is the step that totals trial assignments for the others: see standing.Root.Try. Values go down the tree,
// and their true cost comes back up, so whatever guided the choice, nothing rests on it.
package gather

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// Kind describes the step. It must be listed after all sources, so that it finds their news in the same batch.
func Kind() standing.Kind {
	return standing.Kind{
		Name: "gather", New: func(a *standing.Agent) standing.Step { return &step{Agent: a} },
		Owns: func(message algorithm.Message) bool {
			return standing.Is[*messages.TrialRequest](message) || standing.Is[*messages.TrialOutcome](message)
		},
		Supersedes: func(later, earlier algorithm.Message) bool {
			return standing.Both[*messages.TrialRequest](later, earlier) || standing.Both[*messages.TrialOutcome](later, earlier)
		},
	}
}

// step is an agent's work on the latest trial.
type step struct {
	*standing.Agent
	request *messages.TrialRequest
	// These are set once the value is chosen and the children are told.
	choice   standing.Choice
	local    []int32
	outcomes []*messages.TrialOutcome
	awaited  int
	// due is set while the parent lacks the outcome.
	due bool
}

// isOpen is false before the first trial, and once a later turn has ended the last.
func (s *step) isOpen() bool { return s.request != nil && s.IsCurrent(s.request.Turn.Id) }

// Receive implements standing.Step.
func (s *step) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.TrialRequest:
		s.takeRequest(message)
	case *messages.TrialOutcome:
		index, _ := s.ChildIndex(from)
		s.takeOutcome(index, message)
	}
}

func (s *step) takeRequest(request *messages.TrialRequest) {
	if current := s.Enter(request.Turn); !current {
		return
	}
	s.Memory.Keep(request.Best, request.Base)
	// A restarted ancestor asks again in the same turn, and may have chosen another value.
	if !s.isOpen() || !slices.Equal(s.request.Context, request.Context) {
		*s = step{Agent: s.Agent, request: request}
	}
	s.due = true
}

func (s *step) takeOutcome(index int, outcome *messages.TrialOutcome) {
	if s.local == nil || !s.isOpen() || !s.IsCurrent(outcome.Turn) {
		return
	}
	// An outcome for another context is from before this agent, or an ancestor, restarted and chose anew.
	isChosen := func(value, position int32) bool { return value == s.local[position] }
	if !slices.EqualFunc(outcome.Context, s.Children[index].Positions, isChosen) {
		return
	}
	if s.outcomes[index] == nil {
		s.awaited--
	}
	// A second outcome follows a restart below, whose first values may never have reached the supervisor.
	s.outcomes[index], s.due = outcome, true
}

// PeerRestarted implements standing.Step.
func (s *step) PeerRestarted(peer algorithm.ID) {
	if index, isChild := s.ChildIndex(peer); isChild && s.local != nil && s.isOpen() {
		s.tell(index)
	}
}

// Advance implements standing.Step. It watches while the source has no value yet.
func (s *step) Advance() (watching bool) {
	if !s.isOpen() {
		return false
	}
	if s.local == nil {
		choice, chosen := s.Find(s.request.Source).(standing.Source).Choose(s.request)
		if !chosen {
			return true
		}
		s.take(choice)
	}
	if s.awaited == 0 && s.due {
		s.due = false
		s.reportOutcome()
	}
	return false
}

func (s *step) take(choice standing.Choice) {
	s.choice, s.local = choice, append(slices.Clip(s.request.Context), choice.Value)
	s.outcomes, s.awaited = make([]*messages.TrialOutcome, len(s.Children)), len(s.Children)
	s.Memory.Note(s.Turn.Id, choice.Value)
	for i := range s.Children {
		s.tell(i)
	}
}

// tell passes the trial on to a child.
func (s *step) tell(index int) {
	c, asked := &s.Children[index], s.request
	request := &messages.TrialRequest{Turn: asked.Turn, Best: asked.Best, Base: asked.Base, Source: asked.Source, Context: c.Project(s.local)}
	if s.choice.Targets != nil {
		request.Target = &s.choice.Targets[index]
	}
	s.Send(c.Id, request)
}

// reportOutcome sends the value to the supervisor and the cost to the parent. A forbidden cost counts as Top,
// so that repairs can tell which of two infeasible assignments is nearer to feasible.
func (s *step) reportOutcome() {
	fingerprint, cost := s.Report(s.choice.Value), s.choice.Cost
	for i := range s.Constraints {
		cost = s.Combine(cost, min(s.Constraints[i].Cost(s.local), s.Top))
	}
	s.CountChecks(len(s.Constraints))
	for _, outcome := range s.outcomes {
		cost = s.Combine(cost, outcome.Cost)
		fingerprint += outcome.Fingerprint
	}
	if s.Root != nil {
		s.Root.TakeTotal(standing.Trial{Turn: s.Turn.Id, Cost: cost}, fingerprint)
		return
	}
	s.Send(s.Role.Parent, &messages.TrialOutcome{Turn: s.Turn.Id, Context: s.request.Context, Cost: cost, Fingerprint: fingerprint})
}

// Claims implements standing.Auditor, with the children's outcomes.
func (s *step) Claims() (plain, _ []algorithm.Claim) {
	for i, outcome := range s.outcomes {
		if c := &s.Children[i]; outcome != nil && standing.HasTables(s.Agent) {
			plain = append(plain, algorithm.Claim{Subtree: c.Id, Context: c.Context(s.local), Upper: outcome.Cost})
		}
	}
	return plain, nil
}
