// Package start is the step that tries the assignment which a solve starts from, before any other can tie with it.
package start

import (
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// Kind describes the step.
func Kind() standing.Kind {
	return standing.Kind{
		Name: "start", Applies: func(a *standing.Agent) bool { return a.Plan.Starts && standing.HasTables(a) },
		New: func(a *standing.Agent) standing.Step { return &step{Agent: a} },
	}
}

type step struct {
	standing.Quiet
	*standing.Agent
	tried bool
}

// Offer implements standing.Leader.
func (s *step) Offer() (schedule.Offer, bool) {
	return schedule.Offer{Aim: schedule.Plan, Priority: schedule.Chore}, !s.tried
}

// Begin implements standing.Leader.
func (s *step) Begin(int64) {
	s.tried = true
	s.Root.Try(s.Root.NewTurn(0), nil, nil)
	s.Root.End(0)
}

// Choose implements standing.Source. The start may leave variables out.
func (s *step) Choose(request *messages.TrialRequest) (standing.Choice, bool) {
	if value, given := s.StartValue(); given {
		return standing.Choice{Value: value}, true
	}
	return s.FollowTables(request.Context)
}
