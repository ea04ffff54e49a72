package tests

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms/tree"
	"github.com/adopt/adopt/internal/algorithms/tree/pack"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

// scenario is what a seed picks for either runtime.
type scenario struct {
	random   *rand.Rand
	problem  *model.Problem
	settings config.Settings
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// newScenario gives half of the seeds to the default algorithm, which has by far the most states.
func newScenario(seed uint64) scenario {
	random, all := rand.New(rand.NewPCG(seed, 5)), exactAlgorithms()
	chosen := oneOf(random, all[0], oneOf(random, all[1:]...))
	settings := config.Default()
	settings.Seed, settings.Algorithm, settings.Order = seed, chosen.Name, oneOf(random, ordering.Methods()...)
	settings.Aggregate = oneOf(random, valuation.SumName, valuation.SumName, valuation.SumName, valuation.MaxName)
	settings.Memory = oneOf[config.Bytes](random, 0, 300, 4<<10, 256<<20)
	if chosen.Name == "dpop" { // which refuses what does not fit
		settings.Memory = config.Default().Memory
	}
	if chosen.ErrorBound && random.IntN(4) == 0 {
		settings.ErrorBound = oneOf(random, config.ErrorBound{Amount: 1}, config.ErrorBound{Amount: 7}, config.ErrorBound{Amount: 30, Percent: true})
	}
	if settings.Faults.Crash = oneOf(random, 0, 0.005, 0.02, 0.02, 0.1); random.IntN(3) > 0 {
		chance := func() float64 { return oneOf(random, 0, 0.05, 0.2, 0.5) }
		settings.Faults.Drop, settings.Faults.Duplicate, settings.Faults.Reorder = chance(), chance(), chance()
	}
	return scenario{random, problemFor(random, chosen), settings}
}

// problemFor keeps the problems of the paper's algorithms small, since their steps grow exponentially.
func problemFor(random *rand.Rand, chosen algorithm.Algorithm) *model.Problem {
	switch kind := random.IntN(40); {
	case chosen.Ordering == algorithm.Chain && kind < 20:
		return paperSizedProblem(random)
	case chosen.Ordering == algorithm.Chain:
		return oracle.Dense(random, oneOf(random, 32, 100))
	case chosen.Sums && kind >= 32:
		return oracle.Summed(random, oneOf(random, 100, 1100))
	case kind < 12:
		return oracle.Random(random, 9)
	case kind == 12:
		problem := oracle.Dense(random, 64)
		oracle.Crowd(random, problem)
		return problem
	case kind < 19:
		return oracle.Auction(random, oneOf(random, 100, 1100))
	}
	return oracle.Dense(random, oneOf(random, 100, 300, 300, 1100, 2200))
}

func (s scenario) String() string {
	return fmt.Sprintf("%d variables, %d constraints, %+v", len(s.problem.Variables), len(s.problem.Constraints), s.settings)
}

// plan orders the agents and deals their shares.
func (s scenario) plan(ctx context.Context) (*job.Plan, []*messages.Share, error) {
	chosen := builtIn(s.settings.Algorithm)
	if chosen.Name == tree.Algorithm().Name {
		chosen.Prepare = oneOf(s.random, s.hurriedPlan, s.hurriedPlan, s.hurriedPlan, s.madeUpPlan)
	}
	return sim.Prepare(ctx, s.problem, s.settings, chosen)
}

// network picks a schedule, and makes the job lossy if that needs it.
func (s scenario) network(job *messages.Job) sim.Network {
	network := sim.Network{Delay: oneOf(s.random, 0, 0, 1, 3, 8, 20), Stall: oneOf(s.random, 0, 0, 0.1, 0.5)}
	if s.random.IntN(4) == 0 {
		job.Lossy, network.Partition, network.PartitionCycles = true, oneOf(s.random, 0.01, 0.1), oneOf(s.random, 5, 60)
	}
	return network
}

// hurriedPlan is adopt-tree's own, for some owners and links. It mostly has too little memory for exact tables, and waits
// for less effort than it would, so that a small problem meets the steps that a hard one does.
func (s scenario) hurriedPlan(ctx context.Context, job *algorithm.Job, shape algorithm.Shape) (algorithm.Plan, error) {
	shape.Memory, shape.Narrowing = oneOf(s.random, shape.Memory, 0, 0, 100, 300), s.random.IntN(2) == 0 && job.Operator.Name == valuation.SumName
	shape = s.amongOwners(shape)
	if s.random.IntN(4) == 0 {
		shape.Clustered, shape.Pass = true, oneOf(s.random, 0, time.Microsecond, 50*time.Millisecond)
	}
	prepared, err := tree.Algorithm().Prepare(ctx, job, shape)
	plan, searched := prepared.Common.(*messages.TreePlan)
	if !searched {
		return prepared, err
	}
	for _, effort := range []*int64{&plan.FirstRepair, &plan.NarrowingEffort, &plan.PackingEffort, &plan.ShiftEffort, &plan.LeastQuota} {
		haste := oneOf[int64](s.random, 1, 30, 10_000, 1e9)
		*effort = (*effort + haste - 1) / haste
	}
	plan.QuestionEffort *= oneOf[float32](s.random, 1, 100, 1000) // which earns annealing and repairs their share
	s.crowd(prepared.Notes)
	return prepared, err
}

func (s scenario) amongOwners(shape algorithm.Shape) algorithm.Shape {
	if owners := oneOf[int32](s.random, 1, 1, 2, 5); owners > 1 {
		shape.Owned, shape.Homes = true, make([]int32, len(shape.Roles))
		for id := range shape.Homes {
			shape.Homes[id] = s.random.Int32N(owners)
		}
	}
	return shape
}

// crowd has repairs hold variables at their values, which they do only where contexts are many.
func (s scenario) crowd(notes []algorithm.Message) {
	crowding := oneOf[float32](s.random, 1, 4, 20)
	for _, note := range notes {
		note.(*messages.TreeNote).Crowding *= crowding
	}
}

// madeUpPlan has what the planner gives no small problem: several sizes of tables, and any mixture of settings.
func (s scenario) madeUpPlan(ctx context.Context, job *algorithm.Job, shape algorithm.Shape) (algorithm.Plan, error) {
	if len(shape.Sums) > 0 {
		return s.hurriedPlan(ctx, job, shape)
	}
	plan := &messages.TreePlan{
		Concurrency: oneOf[int32](s.random, 0, 1, 3, 128), LeastQuota: oneOf[int64](s.random, 1, 2, 8, 64), QuestionEffort: 1,
		FirstRepair: oneOf[int64](s.random, 0, 0, 10, 100, 100_000), Wide: s.random.IntN(4) == 0, Slow: s.random.IntN(8) == 0,
	}
	if job.Operator.Name == valuation.SumName {
		plan.Shifts = oneOf[int32](s.random, 0, 0, 0, 1, 1, 3)
		plan.NarrowingEffort = oneOf[int64](s.random, 0, 1, 1, 30)
	}
	if job.Operator.Name == valuation.SumName && pack.Foresee(job.Top, shape).Messages > 0 {
		plan.PackingEffort = oneOf[int64](s.random, 0, 1, 1, 30)
	}
	if plan.Shifts > 0 {
		plan.ShiftLevels, plan.ShiftEffort = s.random.Int32N(4), oneOf[int64](s.random, 0, 0, 10)
	}
	for limit := int64(1); len(plan.Sizes) == 0 || s.random.IntN(3) > 0; limit *= oneOf[int64](s.random, 2, 4, 9) {
		plan.Sizes = append(plan.Sizes, &messages.TableSize{
			Limit: min(limit, 1<<12), Effort: oneOf[int64](s.random, 0, 3, 20, 200, 5000), CacheBytes: oneOf[int64](s.random, 0, 0, 2<<10, 1<<20),
		})
	}
	notes := tree.Notes(s.amongOwners(shape))
	s.crowd(notes)
	return algorithm.Plan{Common: plan, Notes: notes}, nil
}

// makeSparse rewrites some constraints as exceptions to their first cost, a form that only wide ones get otherwise.
func (s scenario) makeSparse(shares []*messages.Share) {
	for _, share := range shares {
		for i, dense := range share.Constraints {
			if dense.Sparse || s.random.IntN(2) == 0 {
				continue
			}
			sparse := &messages.Constraint{Scope: dense.Scope, Sparse: true, Fallback: dense.Costs[0]}
			var sizes []int
			for _, id := range dense.Scope {
				sizes = append(sizes, int(shares[id].Role.Size))
			}
			tuple := make([]int, len(sizes))
			for _, cost := range dense.Costs {
				if cost != sparse.Fallback {
					sparse.Costs = append(sparse.Costs, cost)
					for _, value := range tuple {
						sparse.Tuples = append(sparse.Tuples, int32(value))
					}
				}
				model.NextTuple(tuple, sizes)
			}
			share.Constraints[i] = sparse
		}
	}
}
