// Package local holds the local searches: algorithms that improve an assignment for as long as they are given,
// on a graph of any width, and prove nothing. docs/reference/local-search.md names their papers.
package local

import (
	"math/rand/v2"

	"github.com/adopt/adopt/algorithm"
)

// usualRounds is what papers run. Time grows in step with it, and MGM and DSA are done long before.
const usualRounds = 1000

// nobody stands where an index of a neighbour could.
const nobody = -1

// number is a cost: whole as the problem gives it, or a float once an algorithm has weighted it.
type number interface{ int64 | float64 }

// bestMove returns a cheapest value, at random among equals, and what it saves over the present one.
// It returns the present value only if every other costs more.
func bestMove[Cost number](costs []Cost, present int32, random *rand.Rand) (best int32, gain Cost) {
	best = present
	equals := 0
	for value, cost := range costs {
		if int32(value) == present || cost > costs[best] {
			continue
		}
		if cost < costs[best] {
			equals = 0
		}
		equals++
		if equals == 1 || random.IntN(equals) == 0 {
			best = int32(value)
		}
	}
	return best, costs[present] - costs[best]
}

// gainsMost reports whether a gain is positive, and beats that of every neighbour but the partner.
// Of equal gains the lower ID wins, so two neighbours that are not partners never both get true.
func gainsMost[Gain number](setup algorithm.Setup, round *algorithm.Round, gain Gain, partner int) bool {
	if gain <= 0 {
		return false
	}
	for neighbor, message := range round.Inbox {
		rival, gains := message.(interface{ GetAmount() Gain })
		if !gains || neighbor == partner {
			continue
		}
		winsTies := setup.Role.Neighbors[neighbor] < setup.Role.Id
		if rival.GetAmount() > gain || rival.GetAmount() == gain && winsTies {
			return false
		}
	}
	return true
}
