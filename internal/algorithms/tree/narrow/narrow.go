// Package narrow is the step in which agents rule out values, by dominance and by the bounds of other steps, and tell the
// supervisor which they have kept. That may then plan again on those.
//
// Invariant: some optimal assignment has only kept values, or the best one so far is optimal. For take an optimal one
// and replace each dominated value in turn. It is still optimal, so if it beats the best, no bound rules out its values.
package narrow

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// A further run waits until the gap has shrunk by one shrinkRatio. Sooner it would rule out next to nothing more.
const shrinkRatio = 8

// Kind describes the step.
func Kind() standing.Kind {
	return standing.Kind{
		Name: "narrow", Applies: func(a *standing.Agent) bool { return a.Plan.NarrowingEffort > 0 && standing.HasTables(a) },
		New: func(a *standing.Agent) standing.Step { return &step{Agent: a, lastGap: algorithm.Infinity} },
		Owns: func(message algorithm.Message) bool {
			return standing.Is[*messages.NarrowRequest](message) || standing.Is[*messages.NarrowDone](message)
		},
		Supersedes: func(later, earlier algorithm.Message) bool {
			return standing.Both[*messages.NarrowRequest](later, earlier) || standing.Both[*messages.NarrowDone](later, earlier)
		},
	}
}

type step struct {
	*standing.Agent
	// kept holds the values that are still worth a search. It is nil before the first request.
	kept    []int32
	request *messages.NarrowRequest
	// done marks the children that have answered it, and awaited counts the others. due is set while the parent lacks the answer.
	done    []bool
	awaited int
	due     bool
	// lastGap is, at a root, the last against which the agents have judged their values.
	lastGap int64
}

func (s *step) isOpen() bool { return s.request != nil && s.IsCurrent(s.request.Turn.Id) }

// Receive implements standing.Step.
func (s *step) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.NarrowRequest:
		s.takeRequest(message)
	case *messages.NarrowDone:
		if index, _ := s.ChildIndex(from); s.isOpen() && s.IsCurrent(message.Turn) && !s.done[index] {
			s.done[index] = true
			s.awaited--
		}
	}
}

func (s *step) takeRequest(request *messages.NarrowRequest) {
	if current := s.Enter(request.Turn); !current {
		return
	}
	s.due = true
	if s.isOpen() { // asked again, by a restarted parent
		return
	}
	s.request, s.done, s.awaited = request, make([]bool, len(s.Children)), len(s.Children)
	for i := range s.Children {
		s.Send(s.Children[i].Id, request)
	}
	s.judge(request.Gaps)
}

// judge tells the supervisor which values are kept, if those are fewer than it knows.
func (s *step) judge(gaps []*messages.Gap) {
	told := len(s.kept)
	if s.kept == nil {
		s.kept, told = undominated(s.Setup), int(s.Role.Size)
	}
	for _, gap := range gaps {
		judge := s.Find(gap.Step).(standing.Judge)
		s.kept = slices.DeleteFunc(s.kept, func(value int32) bool { return judge.RulesOut(gap, value) })
	}
	if len(s.kept) < told {
		s.ReportKept(slices.Clone(s.kept))
	}
}

// PeerRestarted implements standing.Step.
func (s *step) PeerRestarted(peer algorithm.ID) {
	if _, isChild := s.ChildIndex(peer); isChild && s.isOpen() {
		s.Send(peer, s.request)
	}
}

// Advance implements standing.Step.
func (s *step) Advance() bool {
	if !s.isOpen() || !s.due || s.awaited > 0 {
		return false
	}
	s.due = false
	if s.Root == nil {
		s.Send(s.Role.Parent, &messages.NarrowDone{Turn: s.Turn.Id})
		return false
	}
	s.OfferNarrowing()
	s.Root.End(2 * standing.MessageEffort * int64(s.Note.Anneal.Agents))
	return false
}

// Offer implements standing.Leader. It waits until the effort so far would pay for a new start.
func (s *step) Offer() (schedule.Offer, bool) {
	if s.Root.AllEffort() < s.Plan.NarrowingEffort || s.Root.Upper >= s.Top {
		return schedule.Offer{}, false
	}
	_, narrowest := s.gaps()
	return schedule.Offer{Priority: schedule.Chore}, narrowest < s.lastGap-s.lastGap/shrinkRatio
}

func (s *step) gaps() (gaps []*messages.Gap, narrowest int64) {
	narrowest = s.Root.Upper
	for _, judge := range s.Judges() {
		if gap, bound := judge.Gap(); gap != nil {
			gaps, narrowest = append(gaps, gap), min(narrowest, s.Root.Upper-bound)
		}
	}
	return gaps, narrowest
}

// Begin implements standing.Leader.
func (s *step) Begin(int64) {
	request := &messages.NarrowRequest{Turn: s.Root.NewTurn(0)}
	request.Gaps, s.lastGap = s.gaps()
	s.takeRequest(request)
}
