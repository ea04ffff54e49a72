package local

import (
	"math/rand/v2"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

// The steps of a round of MGM-2.
const (
	makeOffer = iota
	answerOffers
	tellPairGain
	confirmPair
	movePair
	pairPhases
)

// MGM2 is MGM-2 of Maheswaran, Pearce and Tambe (2004), in which two neighbours can move as one.
func MGM2() algorithm.Algorithm {
	return algorithm.Algorithm{
		Name:    "mgm2",
		Summary: "mgm in which two neighbours can also move together; the cost never rises",
		Parameters: []algorithm.Parameter{
			algorithm.Rounds(usualRounds),
			algorithm.Float("probability", 0.5, 0, 1, "the chance that an agent makes an offer in a round, and so takes none"),
		},
		New: algorithm.InRounds(pairPhases, func(setup algorithm.Setup) algorithm.Step {
			agent := &mgm2{Setup: setup, random: setup.Random(), probability: setup.Parameters.Float("probability"), partner: nobody}
			return agent.step
		}),
	}
}

type mgm2 struct {
	algorithm.Setup
	random      *rand.Rand
	probability float64

	// The move of this round is to best, alone or with the partner, and saves gain.
	best    int32
	gain    int64
	partner int
	// offering is set in a round in which the agent has made an offer, and winning if no rival next to it gains more.
	offering, winning bool
}

func (m *mgm2) step(round *algorithm.Round) {
	switch round.Phase {
	case makeOffer:
		m.best, m.gain = bestMove(round.Costs(), round.Value, m.random)
		m.partner = nobody
		m.offering = m.random.Float64() < m.probability
		if m.offering {
			neighbor := m.random.IntN(len(round.Values))
			costs, _ := m.apartFrom(round, neighbor)
			round.Send(neighbor, &messages.PairOffer{Costs: costs})
		}
	case answerOffers:
		if !m.offering {
			m.acceptBestOffer(round)
		}
	case tellPairGain:
		for neighbor, message := range round.Inbox {
			if accepted, ok := message.(*messages.PairAccept); ok {
				m.partner, m.best, m.gain = neighbor, accepted.Value, accepted.Gain
			}
		}
		if m.gain > 0 {
			round.Broadcast(&messages.Gain{Amount: m.gain})
		}
	case confirmPair:
		m.winning = gainsMost(m.Setup, round, m.gain, m.partner)
		if m.winning && m.partner != nobody {
			round.Send(m.partner, &messages.PairGo{})
		}
	case movePair:
		// A pair moves only if both have won, so all other variables of its constraints stand still.
		if m.winning && (m.partner == nobody || round.Inbox[m.partner] != nil) {
			round.Value = m.best
		}
	}
}

// acceptBestOffer takes the joint move that saves most, if that is more than the agent saves alone.
func (m *mgm2) acceptBestOffer(round *algorithm.Round) {
	var answer *messages.PairAccept
	for neighbor, message := range round.Inbox {
		offer, ok := message.(*messages.PairOffer)
		if !ok {
			continue
		}
		own, theirs, gain := m.bestJointMove(round, neighbor, offer.Costs)
		if gain > m.gain {
			m.partner, m.best, m.gain = neighbor, own, gain
			answer = &messages.PairAccept{Value: theirs, Gain: gain}
		}
	}
	if answer != nil {
		round.Send(m.partner, answer)
	}
}

// bestJointMove returns the cheapest values for the agent and a neighbour, whose other constraints cost as offered.
func (m *mgm2) bestJointMove(round *algorithm.Round, neighbor int, offered []int64) (own, theirs int32, gain int64) {
	costs, shared := m.apartFrom(round, neighbor)
	local := append(slices.Clone(round.Values), round.Value)
	costOf := func(own, theirs int32) int64 {
		local[len(local)-1], local[neighbor] = own, theirs
		total := algorithm.Add(costs[own], offered[theirs])
		for _, constraint := range shared {
			total = algorithm.Add(total, min(constraint.Cost(local), m.Top))
		}
		m.CountChecks(len(shared))
		return total
	}
	own, theirs = round.Value, round.Values[neighbor]
	present := costOf(own, theirs)
	least, leastOffered := present, slices.Min(offered)
	for a := range int32(len(costs)) {
		// No cost is negative, so most pairs are ruled out without a look at the shared constraints.
		if algorithm.Add(costs[a], leastOffered) >= least {
			continue
		}
		// Pairs that are ruled out count no check, and two large domains have billions of them.
		if goesOn := m.Parallel(0, nil); !goesOn {
			break
		}
		for b := range int32(len(offered)) {
			if algorithm.Add(costs[a], offered[b]) >= least {
				continue
			}
			if cost := costOf(a, b); cost < least {
				own, theirs, least = a, b, cost
			}
		}
	}
	return own, theirs, present - least
}

// apartFrom returns Round.Costs without the constraints that a neighbour is in, and those constraints.
func (m *mgm2) apartFrom(round *algorithm.Round, neighbor int) (costs []int64, shared []*algorithm.Constraint) {
	costs = make([]int64, m.Role.Size)
	for i := range round.Constraints {
		if slices.Contains(round.Constraints[i].Positions, neighbor) {
			shared = append(shared, &round.Constraints[i])
			continue
		}
		for value, cost := range round.CostsOf(i) {
			costs[value] = algorithm.Add(costs[value], cost)
		}
	}
	return costs, shared
}
