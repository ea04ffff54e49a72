package algorithmtest_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/algorithm/algorithmtest"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

func gather() algorithm.Algorithm {
	return algorithm.Algorithm{
		Name: "gather", Exact: true, Sums: true, Operators: []string{algorithm.Sum, algorithm.Max},
		New: func(setup algorithm.Setup) algorithm.Machine {
			return &gatherer{Setup: setup, below: map[algorithm.ID][]*messages.Share{}}
		},
	}
}

// Enumerating what the agents were given shows that their tables and terms together are the problem.
func TestSharesWithSumsAreTheProblem(t *testing.T) {
	algorithmtest.Run(t, gather(), algorithmtest.WithSeeds(300))
}

// solveAndCheck solves one problem with some options, and holds the result against the optimum of another.
func solveAndCheck(t *testing.T, seed uint64, given, meant *model.Problem, options ...actors.Option) {
	t.Helper()
	settings := config.Default()
	settings.Algorithm, settings.Runtime = "gather", config.Cycles
	result, err := actors.Solve(t.Context(), (*dcop.Problem)(model.NewHandle(given)), settings, append(options, actors.WithAlgorithms(gather()))...)
	if err == nil {
		err = oracle.Check(meant, settings, oracle.Optimum(meant, settings.Aggregate), result)
	}
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
}

// A cost of 1e19 makes the search round each penalty to a multiple of 10, and a total pays that error many times.
func TestBoundsHoldWherePenaltiesAreRounded(t *testing.T) {
	huge, _ := model.FloatCost(1e19)
	for seed := range uint64(200) {
		p := oracle.Summed(rand.New(rand.NewPCG(seed, 1)), 300)
		p.Limit = nil
		if p.Maximize {
			continue
		}
		for variable := range 2 { // the optimum pays one of them, and so cannot have a finer scale
			fallback, exception := []model.Cost{huge, {}}[variable], []model.Cost{{}, huge}[variable]
			table := model.NewSparse(1, fallback, []int32{0}, []model.Cost{exception})
			p.Constraints = append(p.Constraints, model.Constraint{Scope: []int{0}, Table: table})
		}
		solveAndCheck(t, seed, p, p)
	}
}

func TestChangesAddToSums(t *testing.T) {
	for seed := range uint64(100) {
		p := oracle.Summed(rand.New(rand.NewPCG(seed, 2)), 300)
		p.Limit = nil
		meant, cost := *p, model.IntCost(3)
		if p.Maximize {
			cost = cost.Negated()
		}
		var start dcop.Assignment
		for variable := 0; variable < len(p.Variables); variable += 1 + int(seed%2) {
			start = append(start, dcop.Binding{Variable: p.Variables[variable].Name, Value: 0})
			table := model.NewSparse(1, cost, []int32{0}, []model.Cost{{}})
			meant.Constraints = append(meant.Constraints, model.Constraint{Scope: []int{variable}, Table: table})
		}
		solveAndCheck(t, seed, p, &meant, actors.WithStart(start), actors.WithChangeCost(3))
	}
}

func TestTheShapeHasSumsAndOwners(t *testing.T) {
	b := dcop.NewBuilder("shape")
	names := []string{"a", "b", "c", "d"}
	for i, name := range names {
		b.Variable(name, dcop.NewDomain(i, i+1))
	}
	b.Owner("acme", "a", "c")
	b.AllDifferent("apart", names)
	b.Sum("load", []dcop.Term{dcop.Times(1, "d"), dcop.Times(2, "a")}, dcop.AtMost(5))
	problem, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	var got string
	asking, settings := gather(), config.Default()
	asking.Ordering, settings.Algorithm = algorithm.Tree, asking.Name
	asking.Prepare = func(_ context.Context, _ *algorithm.Job, shape algorithm.Shape) (algorithm.Plan, error) {
		got = fmt.Sprint(shape.Sums, shape.Owners, shape.Scopes, shape.Spanning, shape.Roles[0].Neighbors)
		return algorithm.Plan{}, nil
	}
	_, err = actors.Solve(t.Context(), problem, settings, actors.WithAlgorithms(asking))
	if want := "[[0 1] [1 2] [2 3] [3 0]] [0 1 0 2] [] true []"; err != nil || got != want {
		t.Errorf("got %s and %v, want %s", got, err, want)
	}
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
