package algorithmtest_test

import (
	"slices"
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/algorithm/algorithmtest"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// Enumerating what the agents were given shows that their tables and terms together are the problem.
func TestSharesWithSumsAreTheProblem(t *testing.T) {
	algorithmtest.Run(t, algorithm.Algorithm{
		Name: "gather", Exact: true, Sums: true, Operators: []string{algorithm.Sum, algorithm.Max},
		New: func(setup algorithm.Setup) algorithm.Machine {
			return &gatherer{Setup: setup, below: map[algorithm.ID][]*messages.Share{}}
		},
	}, algorithmtest.WithSeeds(300))
}

// gatherer passes all shares up to its root, which tries every assignment.
type gatherer struct {
	algorithm.Setup
	below map[algorithm.ID][]*messages.Share
	sent  bool
}

func (g *gatherer) Peers() (peers []algorithm.ID) {
	for _, child := range g.Role.Children {
		peers = append(peers, child.Id)
	}
	return peers
}

func (g *gatherer) Start() {}

func (g *gatherer) Receive(from algorithm.ID, message algorithm.Message) {
	if gathered, ok := message.(*messages.Deploy); ok {
		g.below[from] = gathered.Shares
	}
}

func (g *gatherer) PeerRestarted(algorithm.ID) { g.sent = false }

func (g *gatherer) Flush() {
	if g.sent || len(g.below) < len(g.Role.Children) {
		return
	}
	g.sent = true
	shares := []*messages.Share{{Role: g.Role, Constraints: g.Held, Terms: g.Terms}}
	for _, child := range g.Role.Children {
		shares = append(shares, g.below[child.Id]...)
	}
	if g.IsRoot() {
		g.enumerate(shares)
	} else {
		g.Send(g.Role.Parent, &messages.Deploy{Shares: shares})
	}
}

func (g *gatherer) enumerate(shares []*messages.Share) {
	var agents []algorithm.ID
	var sizes []int
	for _, share := range shares {
		agents, sizes = append(agents, share.Role.Id), append(sizes, int(share.Role.Size))
	}
	least, best := g.Top, make([]int32, len(shares))
	tuple, values := make([]int, len(shares)), make([]int32, g.Agents)
	for more := true; more; more = model.NextTuple(tuple, sizes) {
		for i, agent := range agents {
			values[agent] = int32(tuple[i])
		}
		if cost := g.cost(shares, values); cost < least {
			least = cost
			for i, agent := range agents {
				best[i] = values[agent]
			}
		}
	}
	if least < g.Top {
		g.ReportAssignment(agents, slices.Clone(best), least)
	}
	g.ReportLower(least)
}

func (g *gatherer) cost(shares []*messages.Share, values []int32) (cost int64) {
	totals, sums := map[int32]int64{}, map[int32]*messages.Sum{}
	for _, share := range shares {
		var local []int32
		for _, neighbor := range share.Role.Neighbors {
			local = append(local, values[neighbor])
		}
		local = append(local, values[share.Role.Id])
		for _, constraint := range (algorithm.Setup{Role: share.Role, Held: share.Constraints}).AllConstraints() {
			if constraint.Lowest {
				cost = g.Operator.Combine(cost, constraint.Cost(local))
			}
		}
		for _, term := range share.Terms {
			sums[term.Sum.Id] = term.Sum
			totals[term.Sum.Id] += algorithm.Weight(term, values[share.Role.Id])
		}
	}
	for id, sum := range sums {
		cost = algorithm.Add(cost, algorithm.Penalty(sum, totals[id]))
	}
	return cost
}
