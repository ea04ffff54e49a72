package pack

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

const name = "pack"

// Kind describes the step.
func Kind() standing.Kind {
	return standing.Kind{
		Name: name, Applies: func(a *standing.Agent) bool { return a.Plan.PackingEffort > 0 && standing.HasTables(a) },
		New: newStep, Owns: owns, Supersedes: supersedes,
	}
}

// letter is any message of the step.
type letter interface{ GetAttempt() uint64 }

func owns(message algorithm.Message) bool {
	switch message.(type) {
	case *messages.Pack, *messages.Packed, *messages.Conflicts, *messages.Fractions, *messages.Prices:
		return true
	}
	return false
}

func supersedes(later, earlier algorithm.Message) bool {
	if !owns(later) || !owns(earlier) {
		return false
	}
	return earlier.(letter).GetAttempt() < later.(letter).GetAttempt() || standing.Both[*messages.Packed](later, earlier)
}

// step takes an agent through the levels that its root asks for, and adds its floor to its children's.
//
// Invariant: all prices of an attempt are from one incarnation of each agent. A restarted agent has lost those that its
// rivals go by. So whoever hears of a restart abandons the attempt that it knows, before it takes any message of the new
// incarnation, and sends word up. It then answers for no level of that attempt, and the root begins another.
type step struct {
	*standing.Agent
	attempt
	// lead is nil unless the agent is a root.
	lead *lead
}

// attempt is an agent's work on the latest that it has heard of.
type attempt struct {
	number uint64
	// packer is nil until the agent or a rival has been asked for a level.
	packer *Packer
	// request is the last, total gathers its answer, and awaited counts the children's that are missing.
	request *messages.Pack
	total   *messages.Packed
	awaited int
	// reached is set once the answer has gone up. The packer then rests at its level.
	reached, abandoned bool
}

func newStep(a *standing.Agent) standing.Step {
	s := &step{Agent: a}
	if a.Root != nil {
		s.lead = &lead{after: a.Plan.PackingEffort}
	}
	return s
}

func (s *step) needPacker() *Packer {
	if s.packer == nil {
		s.packer = New(s.Setup, s.number)
	}
	return s.packer
}

// Receive implements standing.Step.
func (s *step) Receive(from algorithm.ID, message algorithm.Message) {
	number := message.(letter).GetAttempt()
	if number > s.number {
		s.attempt = attempt{number: number}
	}
	if number < s.number {
		return
	}
	switch message := message.(type) {
	case *messages.Pack:
		s.takeRequest(message)
	case *messages.Packed:
		s.takeAnswer(message)
	default:
		if !s.abandoned {
			s.needPacker().Receive(from, message)
		}
	}
}

func (s *step) takeRequest(request *messages.Pack) {
	if s.abandoned { // the first word may have been lost to another restart
		s.answer(&messages.Packed{Attempt: s.number, Abandoned: true})
		return
	}
	s.request, s.total = request, &messages.Packed{Attempt: s.number, Level: request.Level}
	s.awaited, s.reached = len(s.Children), false
	for i := range s.Children {
		s.Send(s.Children[i].Id, request)
	}
}

func (s *step) takeAnswer(answer *messages.Packed) {
	switch {
	case answer.Abandoned:
		s.abandon()
	case s.total != nil:
		s.total.Floor += answer.Floor
		s.total.Work += answer.Work
		s.total.Competes = s.total.Competes || answer.Competes
		s.awaited--
	}
}

// PeerRestarted implements standing.Step.
func (s *step) PeerRestarted(algorithm.ID) {
	if s.number != 0 {
		s.abandon()
	}
}

func (s *step) abandon() {
	if !s.abandoned {
		s.attempt = attempt{number: s.number, abandoned: true}
		s.answer(&messages.Packed{Attempt: s.number, Abandoned: true})
	}
}

// Advance implements standing.Step.
func (s *step) Advance() bool {
	if s.request == nil || s.reached {
		return false
	}
	over := s.request.Survey || s.needPacker().Advance(s.request.Level)
	if !over || s.awaited > 0 {
		return false
	}
	s.reached = true
	s.total.Work += 2 // the request and the answer
	if s.request.Survey {
		s.total.Competes = s.total.Competes || competes(s.Setup)
	} else {
		s.total.Floor += s.packer.Floor()
		s.total.Work += s.packer.TakeWork()
	}
	s.answer(s.total)
	return false
}

func (s *step) answer(total *messages.Packed) {
	if s.Root == nil {
		s.Send(s.Role.Parent, total)
	} else {
		s.end(total)
	}
}

// Choose implements standing.Source. It rounds the relaxation: of the values that the context allows, it takes that with
// the largest fraction.
func (s *step) Choose(request *messages.TrialRequest) (standing.Choice, bool) {
	if s.packer == nil {
		return s.FollowTables(request.Context)
	}
	var choice standing.Choice
	local, largest := slices.Concat(request.Context, []int32{0}), float32(-1)
	for value, fraction := range s.packer.Fractions() {
		local[len(request.Context)] = int32(value)
		forbids := func(c algorithm.Constraint) bool { return c.Cost(local) >= s.Top }
		if fraction > largest && !slices.ContainsFunc(s.Constraints, forbids) {
			choice.Value, largest = int32(value), fraction
		}
	}
	return choice, true
}

// RulesOut implements standing.Judge. The packer must rest at the prices that the root's floor is made of.
func (s *step) RulesOut(gap *messages.Gap, value int32) bool {
	resting := s.reached && s.packer != nil && s.number == gap.Attempt && s.request.Level == gap.Level
	return resting && s.packer.Excess(value) >= gap.Amount
}
