// Package search is the step that finishes the proof where the tables are inexact: a search down the pseudo-tree, with
// budgets and cached bounds. It counts residual costs: what a subtree costs beyond the tables that it sent its parent.
package search

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// Kind describes the step.
func Kind() standing.Kind {
	return standing.Kind{
		Name: "search", Applies: standing.HasTables, New: newStep,
		Owns: func(message algorithm.Message) bool {
			return standing.Is[*messages.SearchQuestions](message) || standing.Is[*messages.SearchAnswers](message)
		},
	}
}

// step keeps a search that fits the agent's tables and turn.
type step struct {
	*standing.Agent
	latest *search
	frames *frames // outlives each search
	// inbox holds the questions that wait for the end of the batch, or for the tables.
	inbox []*messages.SearchQuestions
	// pace is nil unless the agent is a root.
	pace *pace
}

func newStep(a *standing.Agent) standing.Step {
	s := &step{Agent: a}
	if a.Root != nil {
		s.pace = newPace(a.Plan)
	}
	return s
}

// current returns the search on the present tables, or nil if none has begun. The caches go with the tables, since their
// bounds are residuals of those, and the open questions with the turn.
func (s *step) current() *search {
	switch {
	case s.latest == nil:
	case s.latest.sent != s.Sent:
		s.latest = nil
	case !s.IsCurrent(s.latest.turn):
		s.latest.reset(s.Turn)
	}
	return s.latest
}

// needSearch is for an agent whose tables are built and inexact.
func (s *step) needSearch() *search {
	if s.frames == nil {
		s.frames = &frames{}
	}
	if s.current() == nil {
		s.latest = newSearch(s.Agent, s.frames)
	}
	return s.latest
}

// isLive reports whether a turn is current, and its budgets are counted against the agent's tables.
func (s *step) isLive(turn uint64) bool {
	return s.IsCurrent(turn) && standing.EditionOf(s.Turn.Edition) == s.Edition
}

// Receive implements standing.Step.
func (s *step) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.SearchQuestions:
		s.Enter(message.Turn)
		s.inbox = append(s.inbox, message)
	case *messages.SearchAnswers:
		if search := s.current(); search != nil && s.isLive(message.Turn) {
			index, _ := s.ChildIndex(from)
			search.takeAnswers(index, message)
		}
	}
}

// PeerRestarted implements standing.Step. A new parent will ask again, and must not get answers to its old questions,
// whose tickets it would take for new ones.
func (s *step) PeerRestarted(peer algorithm.ID) {
	if peer == s.Role.Parent {
		s.inbox = nil
	}
	index, isChild := s.ChildIndex(peer)
	switch search := s.current(); {
	case search == nil:
	case peer == s.Role.Parent:
		search.disown()
	case isChild:
		search.askAgain(index)
	}
}

// Advance implements standing.Step.
func (s *step) Advance() bool {
	s.inbox = slices.DeleteFunc(s.inbox, func(questions *messages.SearchQuestions) bool { return !s.isLive(questions.Turn.Id) })
	if s.Sent != nil {
		for _, questions := range s.inbox {
			s.needSearch().takeQuestions(questions)
		}
		clear(s.inbox)
		s.inbox = s.inbox[:0]
	}
	if search := s.current(); search != nil {
		search.speculate()
		search.transmit()
	}
	if s.pace != nil && s.pace.running {
		s.follow()
	}
	return false
}

// Choose implements standing.Source.
func (s *step) Choose(request *messages.TrialRequest) (standing.Choice, bool) {
	if s.Sent == nil || s.Sent.Exact {
		return s.FollowTables(request.Context)
	}
	search := s.needSearch()
	d := search.decide(request)
	search.speculate()
	search.transmit()
	return d.Choice, d.chosen
}

// Claims implements standing.Auditor, with the cached bounds.
func (s *step) Claims() (_, shifted []algorithm.Claim) {
	if s.latest == nil || s.latest.sent != s.Sent {
		return nil, nil
	}
	local := make([]int32, len(s.Sizes))
	for i := range s.latest.channels {
		ch := &s.latest.channels[i]
		c := &s.Children[ch.child]
		values := make([]int32, len(c.Positions))
		ch.cache.each(func(key []uint64, known interval, _ int64) {
			ch.layout.values(key, values)
			for j, position := range c.Positions {
				local[position] = values[j]
			}
			shifted = append(shifted, s.Claim(c, local, known.lower, known.upper))
		})
	}
	return nil, shifted
}
