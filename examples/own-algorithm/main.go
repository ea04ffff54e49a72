// Command own-algorithm is adopt with one more algorithm, best-response. docs/guides/own-algorithm.md walks through it.
package main

import (
	"slices"

	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/cmd"
)

func main() { cmd.Main(bestResponse()) }

// A round has two steps: agents that could gain bid for the turn, and then the winners move.
const (
	bidding = iota
	moving
	phases
)

func bestResponse() algorithm.Algorithm {
	return algorithm.Algorithm{
		Name:    "best-response",
		Summary: "local search in which neighbours draw lots for the turn to take their best value",
		Parameters: []algorithm.Parameter{
			algorithm.Rounds(100),
			algorithm.Bool("sideways", true, "also move to another value that is just as good"),
		},
		New: algorithm.InRounds(phases, start),
	}
}

// start is called once for each agent, and again after its crash. The agent's state lives in the step's closure.
func start(setup algorithm.Setup) algorithm.Step {
	random, sideways := setup.Random(), setup.Parameters.Bool("sideways")
	// lot is 0 while the agent has not bid.
	var lot uint64
	var wish int32
	return func(round *algorithm.Round) {
		switch round.Phase {
		case bidding:
			costs := round.Costs()
			wish, lot = cheapest(costs, random.IntN(len(costs))), 0
			if costs[wish] < costs[round.Value] || sideways && wish != round.Value {
				lot = 1 + random.Uint64N(1<<32)
				round.Broadcast(wrapperspb.UInt64(lot))
			}
		case moving:
			// No two neighbours move at once, so each gains what it expected to.
			if lot > highestBid(round.Inbox) {
				round.Value = wish
			}
		}
	}
}

// cheapest returns the first value of the least cost from a starting point on, which breaks ties at random.
func cheapest(costs []int64, value int) int32 {
	for least := slices.Min(costs); costs[value] != least; {
		value = (value + 1) % len(costs)
	}
	return int32(value)
}

func highestBid(inbox []algorithm.Message) (highest uint64) {
	for _, message := range inbox {
		if bid, ok := message.(*wrapperspb.UInt64Value); ok {
			highest = max(highest, bid.Value)
		}
	}
	return highest
}
