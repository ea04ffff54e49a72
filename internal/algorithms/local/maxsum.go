package local

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/local/beliefs"
	"github.com/adopt/adopt/messages"
)

const (
	// leastNoise is the fraction of an agent's greatest cost that its preferences reach at least.
	// Less would be lost to rounding, and more would outweigh true differences between costs.
	leastNoise = 1e-12
	// settled is the fraction of the noise by which a message must be off to be sent again. Less would never fall
	// silent, and more would hide the noise that breaks ties.
	settled = 1e-6
	// refreshRounds is how often a message is repeated all the same, since a restart may have lost it.
	// More often costs messages in every run, and less often leaves a restarted agent blind for longer.
	refreshRounds = 16
)

// MaxSum is Max-Sum with the damping of Cohen, Galiki and Zivan (2020).
func MaxSum() algorithm.Algorithm {
	return algorithm.Algorithm{
		Name:    "max-sum",
		Summary: "damped belief propagation, which reaches the optimum of a tree if it has the rounds to settle",
		Parameters: []algorithm.Parameter{
			algorithm.Rounds(usualRounds),
			algorithm.Float("damping", 0.9, 0, 0.999, "the weight of the last message in the next; 0 is plain Max-Sum"),
		},
		New: algorithm.InRounds(1, startMaxSum),
	}
}

func startMaxSum(setup algorithm.Setup) algorithm.Step {
	node, damping := beliefs.New(setup), setup.Parameters.Float("damping")
	// Together the preferences stay below one unit of cost, so they change no optimum, unless the costs are too large
	// for a float to tell units apart.
	noise := max(1/float64(setup.Agents), leastNoise*greatestAllowedCost(setup))
	random := setup.Random()
	for value := range node.Preferences {
		node.Preferences[value] = noise * random.Float64()
	}
	return func(round *algorithm.Round) {
		for neighbor, message := range round.Inbox {
			if heard, ok := message.(*messages.Beliefs); ok {
				node.Hear(neighbor, heard.Costs)
			}
		}
		value, checks := node.Believe(0)
		round.Value = value
		setup.CountChecks(checks)
		node.Ask(damping, noise*settled)
		refreshing := round.Number%refreshRounds == 0
		for neighbor := range setup.Role.Neighbors {
			if refreshing || node.HasNews(neighbor) {
				round.Send(neighbor, &messages.Beliefs{Costs: node.AppendQuestions(nil, neighbor)})
			}
		}
	}
}

func greatestAllowedCost(setup algorithm.Setup) float64 {
	var greatest int64
	for _, constraint := range setup.Held {
		for _, costs := range [][]int64{constraint.Costs, {constraint.Fallback}} {
			for _, cost := range costs {
				if cost < setup.Top {
					greatest = max(greatest, cost)
				}
			}
		}
	}
	return float64(greatest)
}
