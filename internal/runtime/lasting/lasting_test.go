package lasting_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/lasting"
)

func randomTable(random *rand.Rand, sizes []int, forbids bool) *model.Table {
	draw := func() model.Cost {
		switch kind := random.IntN(40); {
		case kind < 3 && forbids:
			return model.Forbidden()
		case kind == 3 && forbids:
			cost, _ := model.FloatCost(float64(random.IntN(40)) / 4)
			return cost
		}
		return model.IntCost(random.Int64N(12) - 3)
	}
	if len(sizes) > 0 && random.IntN(4) == 0 {
		return model.NewSparse(len(sizes), draw(), make([]int32, len(sizes)), []model.Cost{draw()})
	}
	costs := make([]model.Cost, model.TupleCount(sizes))
	for i := range costs {
		costs[i] = draw()
	}
	return model.NewDense(costs)
}

// changed adds, removes or alters one constraint.
func changed(random *rand.Rand, before *model.Problem, step int) *model.Problem {
	p := *before
	p.Constraints = slices.Clone(p.Constraints)
	at := random.IntN(len(p.Constraints) + 1)
	switch kind := random.IntN(4); {
	case kind == 0 || at == len(p.Constraints):
		scope := random.Perm(len(p.Variables))[:random.IntN(4)]
		p.Constraints = append(p.Constraints, model.Constraint{Name: fmt.Sprint(step), Scope: scope, Table: randomTable(random, p.Sizes(scope), true)})
	case kind == 1:
		p.Constraints = slices.Delete(p.Constraints, at, at+1)
	default:
		p.Constraints[at].Table = randomTable(random, p.Sizes(p.Constraints[at].Scope), true)
	}
	return &p
}

// charged adds the change cost as constraints.
func charged(task lasting.Task) *model.Problem {
	p := *task.Problem
	if task.ChangeCost == nil {
		return &p
	}
	cost, _ := model.FloatCost(*task.ChangeCost)
	if p.Maximize {
		cost = cost.Negated()
	}
	p.Constraints = slices.Clone(p.Constraints)
	for i, binding := range task.Start {
		costs := slices.Repeat([]model.Cost{cost}, len(p.Variables[i].Domain.Values))
		costs[binding.Value.(int)] = model.Cost{}
		p.Constraints = append(p.Constraints, model.Constraint{Scope: []int{i}, Table: model.NewDense(costs)})
	}
	return &p
}

func valuesOf(assignment dcop.Assignment) (values []int) {
	for _, binding := range assignment {
		values = append(values, binding.Value.(int))
	}
	return values
}

func TestEachReplanHasTheOptimumOfEnumeration(t *testing.T) {
	for seed := range uint64(25) {
		random := rand.New(rand.NewPCG(seed, 0))
		task := lasting.Task{Settings: config.Default(), Problem: &model.Problem{Maximize: seed%3 == 0}}
		for i := range 6 {
			task.Problem.Variables = append(task.Problem.Variables, model.Variable{Name: fmt.Sprint("x", i), Domain: model.Range(1 + random.IntN(4))})
		}
		for step := range 15 {
			task.Problem = changed(random, task.Problem, -step-1)
		}
		var agents lasting.Agents
		for step := range 40 {
			task.Problem = changed(random, task.Problem, step)
			if task.Start != nil && random.IntN(8) == 0 {
				task.ChangeCost = []*float64{nil, new(0.0), new(2.0), new(0.5)}[random.IntN(4)]
			}
			result, err := agents.Solve(t.Context(), task)
			whole := charged(task)
			optimum := oracle.Optimum(whole, "sum")
			if err != nil || (result == nil) != (optimum == nil) {
				t.Fatalf("seed %d, step %d: %+v and %v, but the optimum is %v", seed, step, result, err, optimum)
			}
			if result == nil {
				continue
			}
			if optimum.Cmp((*big.Rat)(result.Cost)) != 0 || optimum.Cmp(whole.Total(valuesOf(result.Assignment))) != 0 {
				t.Fatalf("seed %d, step %d: %+v, but the optimum is %v", seed, step, result, optimum)
			}
			if task.Start != nil && !slices.Equal(task.Start, result.Assignment) {
				if was := whole.Total(valuesOf(task.Start)); was != nil && was.Cmp(optimum) == 0 {
					t.Fatalf("seed %d, step %d: the start was optimal, and has changed", seed, step)
				}
			}
			task.Start = result.Assignment
		}
	}
}

func TestOneChangeReachesFewAgents(t *testing.T) {
	const length = 5000
	random, domain, chain := rand.New(rand.NewPCG(1, 0)), model.Range(3), &model.Problem{}
	for i := range length {
		chain.Variables = append(chain.Variables, model.Variable{Name: fmt.Sprint("x", i), Domain: domain})
		if i > 0 {
			chain.Constraints = append(chain.Constraints, model.Constraint{Name: fmt.Sprint(i), Scope: []int{i - 1, i}, Table: randomTable(random, []int{3, 3}, false)})
		}
	}
	var agents lasting.Agents
	task := lasting.Task{Problem: chain, Settings: config.Default()}
	for step := range 20 {
		result, err := agents.Solve(t.Context(), task)
		if err != nil {
			t.Fatal(err)
		}
		if step > 0 && result.Metrics.Messages > length/20 {
			t.Errorf("change %d took %d messages", step, result.Metrics.Messages)
		}
		next := *task.Problem
		next.Constraints = slices.Clone(next.Constraints)
		next.Constraints[random.IntN(length-1)].Table = randomTable(random, []int{3, 3}, false)
		task.Problem, task.Start = &next, result.Assignment
	}
}
