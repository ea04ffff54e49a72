package actors_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/problem/model"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func public(p *model.Problem) *dcop.Problem { return (*dcop.Problem)(model.NewHandle(p)) }

func solveAndCheck(ctx context.Context, p *model.Problem, settings config.Settings) error {
	settings.Timeout = time.Minute // ends a hang
	result, err := actors.Solve(ctx, public(p), settings)
	if err != nil {
		return err
	}
	if !result.Status.Proved() {
		return fmt.Errorf("no proof: %s", result.Status)
	}
	return oracle.Check(p, settings, oracle.Optimum(p, settings.Aggregate), result)
}

func TestRandomProblemsAgainstEnumeration(t *testing.T) {
	const atOnce = 8
	problems := 2400
	if testing.Short() {
		problems = 300
	}
	memories := []config.Bytes{0, 300, 4 << 10, 256 << 20}
	bounds := []config.ErrorBound{{}, {Amount: 3}, {}, {Amount: 20, Percent: true}}
	var solves sync.WaitGroup
	for first := range atOnce {
		solves.Go(func() {
			for seed := first; seed < problems && !t.Failed(); seed += atOnce {
				random := rand.New(rand.NewPCG(uint64(seed), 0))
				settings := config.Default()
				settings.Memory, settings.ErrorBound = memories[seed%4], bounds[seed/4%4]
				settings.Order = ordering.Methods()[random.IntN(len(ordering.Methods()))]
				if random.IntN(5) == 0 {
					settings.Aggregate = "max"
				}
				if err := solveAndCheck(t.Context(), oracle.Random(random, 10), settings); err != nil {
					t.Errorf("seed %d: %v", seed, err)
				}
			}
		})
	}
	solves.Wait()
}

func TestProblemsWithoutVariables(t *testing.T) {
	for _, costs := range [][]model.Cost{nil, {model.IntCost(-4), model.IntCost(9)}, {model.Forbidden()}} {
		for _, aggregate := range []string{"sum", "max"} {
			p, settings := &model.Problem{}, config.Default()
			settings.Aggregate = aggregate
			for _, cost := range costs {
				p.Constraints = append(p.Constraints, model.Constraint{Table: model.NewDense([]model.Cost{cost})})
			}
			if err := solveAndCheck(t.Context(), p, settings); err != nil {
				t.Errorf("%s of %v: %v", aggregate, costs, err)
			}
		}
	}
}

// clique has a random cost for each pair of values of each pair of n variables.
func clique(n, values int) *model.Problem {
	p, random := &model.Problem{}, rand.New(rand.NewPCG(1, 1))
	for i := range n {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("x", i), Domain: model.Range(values)})
		for j := range i {
			costs := make([]model.Cost, values*values)
			for k := range costs {
				costs[k] = model.IntCost(random.Int64N(100))
			}
			p.Constraints = append(p.Constraints, model.Constraint{Scope: []int{j, i}, Table: model.NewDense(costs)})
		}
	}
	return p
}

func TestCancellingKeepsTheBestAssignment(t *testing.T) {
	for _, runtime := range []string{config.Actors, config.Cycles} {
		p, settings := clique(60, 4), config.Default()
		settings.Runtime = runtime
		ctx, cancel := context.WithCancel(t.Context())
		var seen dcop.Progress
		result, err := actors.Solve(ctx, public(p), settings, actors.WithProgress(func(progress dcop.Progress) {
			if seen = progress; progress.UpperBound != nil {
				cancel()
			}
		}))
		cancel()
		if err != nil {
			t.Fatal(err)
		}
		if result.Status != dcop.Interrupted || len(result.Assignment) != 60 || result.Cost.Float64() > seen.UpperBound.Float64() ||
			result.LowerBound.Float64() >= result.Cost.Float64() {
			t.Errorf("%s: %s at cost %s above %s, after progress to %s", runtime, result.Status, result.Cost, result.LowerBound, seen.UpperBound)
		}
	}
}

func TestAWideConstraintStaysSparse(t *testing.T) {
	const n = 200
	p, scope, tuples := &model.Problem{}, make([]int, n), make([]int32, 2*n)
	for i := range n {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("x", i), Domain: model.Range(2)})
		p.Constraints = append(p.Constraints, model.Constraint{Scope: []int{i}, Table: model.NewDense([]model.Cost{{}, model.IntCost(1)})})
		scope[i], tuples[i], tuples[n+i] = i, int32(i%2), int32(min(i%4, 1))
	}
	allowed := model.NewSparse(n, model.Forbidden(), tuples, []model.Cost{model.IntCost(60), model.IntCost(5)})
	p.Constraints = append(p.Constraints, model.Constraint{Scope: scope, Table: allowed})
	result, err := actors.Solve(t.Context(), public(p), config.Default())
	if err != nil || result.Status != dcop.Optimal || result.Cost.String() != "155" {
		t.Fatalf("got %+v, %v; want the second tuple, at 150 + 5", result, err)
	}
}

func TestAnInfeasiblePartIsNamed(t *testing.T) {
	p, no := clique(4, 2), model.Forbidden()
	p.Variables = append(p.Variables, model.Variable{Name: "a", Domain: model.Range(2)}, model.Variable{Name: "b", Domain: model.Range(2)})
	p.Constraints = append(p.Constraints,
		model.Constraint{Name: "same", Scope: []int{4, 5}, Table: model.NewDense([]model.Cost{{}, no, no, {}})},
		model.Constraint{Name: "differ", Scope: []int{4, 5}, Table: model.NewDense([]model.Cost{no, {}, {}, no})},
		model.Constraint{Name: "elsewhere", Scope: []int{0}, Table: model.NewDense([]model.Cost{no, {}})})
	result, err := actors.Solve(t.Context(), public(p), config.Default())
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(result.Status, result.Conflict.Variables, result.Conflict.Constraints); got != "infeasible[a b] [same differ]" {
		t.Errorf("got %s", got)
	}
}

func TestAFunctionThatAlwaysPanicsEndsTheRun(t *testing.T) {
	p := clique(3, 2)
	p.Constraints = append(p.Constraints, model.Constraint{Name: "c", Scope: []int{1}, Function: func([]int) (model.Cost, error) { panic("no calendar") }})
	_, err := actors.Solve(t.Context(), public(p), config.Default())
	if failure, ok := errors.AsType[*dcop.AgentError](err); !ok || failure.Variable != "x1" || !strings.Contains(failure.Cause, "no calendar") {
		t.Errorf("got %v", err)
	}
}
