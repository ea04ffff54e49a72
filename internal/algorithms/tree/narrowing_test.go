package tree_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms/tree"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// eagerToNarrow has the smallest tables, so that a small problem needs a search, and narrows at the first chance.
func eagerToNarrow(shifts int32, packingEffort int64, searches *int) algorithm.Algorithm {
	eager := tree.Algorithm()
	eager.Name = "eager"
	eager.Prepare = func(_ context.Context, _ *algorithm.Job, shape algorithm.Shape) (algorithm.Plan, error) {
		*searches++
		plan := &messages.TreePlan{
			Sizes: []*messages.TableSize{{Limit: 1}}, LeastQuota: 4, QuestionEffort: 1, FirstRepair: 20, Starts: *searches > 1,
			Shifts: shifts, ShiftLevels: shifts, PackingEffort: packingEffort,
		}
		if shape.Narrowing {
			plan.NarrowingEffort = 1
		}
		return algorithm.Plan{Common: plan, Notes: tree.Notes(shape)}, nil
	}
	return eager
}

// lopsided returns a problem with strong preferences, few different costs, and a common divisor. So values tie, dominate
// each other and pass the best total. Some combinations are forbidden.
func lopsided(random *rand.Rand) *model.Problem {
	p, granule := &model.Problem{Maximize: random.IntN(3) == 0}, []int64{1, 1, 7}[random.IntN(3)]
	add := func(most int64, scope ...int) {
		costs := make([]model.Cost, model.TupleCount(p.Sizes(scope)))
		for i := range costs {
			costs[i] = model.IntCost(granule * (random.Int64N(most) - 1))
			if random.IntN(14) == 0 {
				costs[i] = model.Forbidden()
			}
		}
		p.Constraints = append(p.Constraints, model.Constraint{Name: fmt.Sprint("c", len(p.Constraints)), Scope: scope, Table: model.NewDense(costs)})
	}
	for last := range 6 {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("v", last), Domain: model.Range(2 + random.IntN(3))})
		add(2+random.Int64N(12), last)
		for other := range last {
			if random.IntN(4) > 0 {
				add(4, last, other)
			}
		}
	}
	add(3, random.Perm(6)[:3]...)
	return p
}

func lopsidedOrRandom(random *rand.Rand) *model.Problem {
	if random.IntN(4) == 0 {
		return oracle.Random(random, 8)
	}
	return lopsided(random)
}

func TestNarrowingKeepsTheOptimum(t *testing.T) {
	for name, way := range map[string]struct {
		shifts        int32
		packingEffort int64
		problem       func(*rand.Rand) *model.Problem
	}{
		"by dominance alone": {0, 0, lopsidedOrRandom},
		"by shifts":          {2, 0, lopsidedOrRandom},
		"by cliques":         {0, 1, func(random *rand.Rand) *model.Problem { return oracle.Auction(random, 2000) }},
	} {
		narrowed := 0
		for seed := range uint64(400) {
			problem, searches, settings := way.problem(rand.New(rand.NewPCG(seed, 16))), 0, config.Default()
			settings.Algorithm, settings.Seed, settings.Runtime = "eager", seed, config.Cycles
			if seed%5 == 0 {
				settings.ErrorBound = config.ErrorBound{Amount: 2}
			}
			own := actors.WithAlgorithms(eagerToNarrow(way.shifts, way.packingEffort, &searches))
			result, err := actors.Solve(t.Context(), (*dcop.Problem)(model.NewHandle(problem)), settings, own)
			if err == nil {
				err = oracle.Check(problem, settings, oracle.Optimum(problem, settings.Aggregate), result)
			}
			if err != nil || !result.Status.Proved() {
				t.Fatalf("seed %d %s: %v: %+v", seed, name, err, result)
			}
			narrowed += min(searches-1, 1)
		}
		if narrowed < 15 {
			t.Errorf("only %d solves were narrowed %s", narrowed, name)
		}
	}
}
