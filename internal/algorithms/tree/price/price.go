// Package price is the step that solves a problem with sums. It puts prices on what owners share, so that each can solve
// its own pieces exactly, and the pieces' optima add up to a lower bound. The same prices guide a search and find plans.
//
// Every agent hands its share to its owner's steward, and the root is the auctioneer too.
package price

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/price/cutting"
	"github.com/adopt/adopt/internal/algorithms/tree/price/row"
	"github.com/adopt/adopt/internal/algorithms/tree/price/steward"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// Kind describes the step.
func Kind() standing.Kind {
	return standing.Kind{
		Name: "price", Applies: func(a *standing.Agent) bool { return a.Plan.Price != nil }, Eager: true, New: newStep,
		Owns: owns, Peers: peers, Supersedes: supersedes,
	}
}

func owns(message algorithm.Message) bool {
	switch message.(type) {
	case *messages.Tender, *messages.Quote, *messages.Mend, *messages.Proposal, *messages.Keep,
		*messages.Pooled, *messages.Enlist, *messages.Enlisted:
		return true
	}
	return false
}

// supersedes drops what an epoch has ended. Within one, a lane has one request out, and only the last plan counts.
func supersedes(later, earlier algorithm.Message) bool {
	type dated interface{ GetEpoch() uint64 }
	if owns(later) && owns(earlier) {
		newer, isDated := later.(dated)
		older, wasDated := earlier.(dated)
		return isDated && wasDated && older.GetEpoch() < newer.GetEpoch()
	}
	return standing.Both[*messages.Portion](later, earlier)
}

// peers has a steward's members send their shares again, and the root and the stewards hear of each other.
func peers(a *standing.Agent) []algorithm.ID {
	note := a.Note.Price
	if len(note.Members) == 0 {
		return nil
	}
	all := slices.Concat(note.Members, note.Stewards, []algorithm.ID{note.Root})
	return slices.DeleteFunc(all, func(id algorithm.ID) bool { return id == a.Role.Id })
}

type step struct {
	*standing.Agent
	note *messages.PriceNote
	// own holds the messages that the agent has sent itself.
	own []algorithm.Message

	// A steward is made once no member's share is missing. It is in epoch, and has been asked to join asked.
	pooled       []*messages.Pooled
	missing      int
	steward      *steward.Steward
	epoch, asked uint64

	// house is nil unless the agent is a root, and the step has begun.
	house *house
}

func newStep(a *standing.Agent) standing.Step {
	s := &step{Agent: a, note: a.Note.Price}
	s.pooled, s.missing = make([]*messages.Pooled, len(s.note.Members)), len(s.note.Members)
	s.pool()
	return s
}

func (s *step) pool() {
	share := &messages.Share{Role: s.Role, Constraints: s.Held, Terms: s.Terms}
	s.Send(s.note.Steward, &messages.Pooled{Share: share, NeighborStewards: s.note.NeighborStewards})
}

// Send also reaches the agent itself.
func (s *step) Send(to algorithm.ID, message algorithm.Message) {
	if to == s.Role.Id {
		s.own = append(s.own, message)
	} else {
		s.Agent.Send(to, message)
	}
}

// PeerRestarted implements standing.Step.
func (s *step) PeerRestarted(peer algorithm.ID) {
	if peer == s.note.Steward {
		s.pool()
	}
	if s.house != nil && slices.Contains(s.note.Stewards, peer) {
		s.house.auction = nil
	}
}

// Receive implements standing.Step.
func (s *step) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.Pooled:
		if at, _ := slices.BinarySearch(s.note.Members, from); s.missing > 0 && s.pooled[at] == nil {
			s.pooled[at] = message
			s.missing--
		}
	case *messages.Enlist:
		s.asked = message.Epoch
	case *messages.Tender:
		if message.Epoch == s.epoch {
			s.Send(from, s.steward.Quote(message))
		}
	case *messages.Mend:
		if message.Epoch == s.epoch {
			s.Send(from, s.steward.Mend(message))
		}
	case *messages.Keep:
		if message.Epoch == s.epoch {
			s.Send(algorithm.Supervisor, s.steward.Keep(message))
		}
	default:
		if s.house != nil && s.house.auction != nil {
			s.house.auction.Receive(from, message)
		}
	}
}

// ownPerBatch is how many of its own messages an agent takes before it looks at its mailbox again. A root that is the only
// steward would otherwise never hear the supervisor.
const ownPerBatch = 32

// Advance implements standing.Step.
func (s *step) Advance() (watching bool) {
	for range ownPerBatch {
		if s.house != nil {
			s.house.keepOpen()
		}
		s.enlist()
		if len(s.own) == 0 {
			return false
		}
		message := s.own[0]
		s.own = slices.Delete(s.own, 0, 1)
		s.Receive(s.Role.Id, message)
	}
	s.WakeAt(s.Now() + 1)
	return true
}

func (s *step) enlist() {
	if s.missing == 0 && len(s.pooled) > 0 {
		pool := cutting.Pool{Steward: s.Role.Id, Shares: s.pooled, SharedSums: s.note.SharedSums, Top: s.Top, Ticks: row.Ticks(s.Top)}
		s.steward, s.pooled = steward.New(pool, int(s.note.Peers), s.Plan.Price.Slow), nil
	}
	if s.steward != nil && s.asked > s.epoch {
		s.epoch = s.asked
		s.Send(s.note.Root, s.steward.Enlist(s.epoch))
	}
}
