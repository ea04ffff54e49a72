package tests

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/questions"
)

// tangled has many hard tables that each forbid little, so that its conflicts have several constraints.
func tangled(random *rand.Rand) *model.Problem {
	p := &model.Problem{}
	for i := range 6 {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("x", i), Domain: model.Range(2 + i%2)})
	}
	for range 10 + random.IntN(8) {
		scope := random.Perm(len(p.Variables))[:2]
		costs := make([]model.Cost, model.TupleCount(p.Sizes(scope)))
		for i := range costs {
			costs[i] = model.IntCost(random.Int64N(4))
		}
		costs[random.IntN(len(costs))], costs[random.IntN(len(costs))] = model.Forbidden(), model.Forbidden()
		p.Constraints = append(p.Constraints, model.Constraint{Scope: scope, Table: model.NewDense(costs)})
	}
	return p
}

func questionable(seed uint64) (*model.Problem, *rand.Rand) {
	random := rand.New(rand.NewPCG(seed, 24))
	switch seed % 4 {
	case 0:
		return oracle.Small(random, 500), random
	case 1:
		return tangled(random), random
	}
	return oracle.Summed(random, 500), random
}

func TestQuestionsAgreeWithEnumeration(t *testing.T) {
	t.Parallel()
	for seed := range uint64(100) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p, random := questionable(seed)
			settings := config.Default()
			if seed%3 == 0 {
				p = oracle.Owned(random, p, 3)
			}
			if seed%5 != 0 { // which starts sooner than actors do
				settings.Runtime = config.Cycles
			}
			if seed%16 < 2 {
				settings.Aggregate = "max"
			}
			hearing{T: t, whole: named(p), asked: (*dcop.Problem)(model.NewHandle(p)), settings: settings}.askAll(random)
		})
	}
}

func TestQuestionsOnThreeNodesAgreeWithEnumeration(t *testing.T) {
	t.Parallel()
	for seed := range uint64(4) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p, random := questionable(seed)
			p = named(oracle.Owned(random, p, 3))
			nodes := startApart(t, ownerFlags(t, problemFile(t, p)))
			hearing{T: t, whole: p, settings: settingsFor(nodes...)}.askAll(random)
		})
	}
}

// ringWithConflict has 1,000 hard constraints in one component. Three of them, far apart in the file, go round in a circle.
func ringWithConflict() *dcop.Problem {
	const variables = 500
	p, domain := &model.Problem{}, model.Range(5)
	table := func(allows func(a, b int) bool) *model.Table {
		costs := make([]model.Cost, 25)
		for i := range costs {
			if !allows(i/5, i%5) {
				costs[i] = model.Forbidden()
			}
		}
		return model.NewDense(costs)
	}
	apart, before := table(func(a, b int) bool { return a != b }), table(func(a, b int) bool { return a < b })
	for i := range variables {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("x", i), Domain: domain})
	}
	for i := range 997 {
		scope := []int{i / 2, (i/2 + 1 + i%2) % variables}
		p.Constraints = append(p.Constraints, model.Constraint{Name: fmt.Sprint("apart", i), Scope: scope, Table: apart})
	}
	for i, scope := range [][]int{{40, 230}, {230, 410}, {410, 40}} {
		p.Constraints = slices.Insert(p.Constraints, 137+i*359, model.Constraint{Name: fmt.Sprint("before", i), Scope: scope, Table: before})
	}
	return (*dcop.Problem)(model.NewHandle(p))
}

func wantTheThree(t testing.TB, problem *dcop.Problem) *dcop.Result {
	t.Helper()
	result, err := questions.Solve(t.Context(), problem, config.Default(), questions.Question{ConflictTime: time.Hour})
	if err != nil {
		t.Fatal(err)
	}
	if c := result.Conflict; c == nil || !c.Minimal || strings.Join(c.Constraints, " ") != "before0 before1 before2" {
		t.Fatalf("the conflict is %+v", c)
	}
	return result
}

func TestAConflictOfThreeAmongAThousandTakesFewSolves(t *testing.T) {
	t.Parallel()
	if solves := wantTheThree(t, ringWithConflict()).Metrics.FurtherSolves; solves > 60 {
		t.Errorf("it took %d solves", solves)
	}
}

func BenchmarkConflictOfThreeAmongAThousand(b *testing.B) {
	problem := ringWithConflict()
	for b.Loop() {
		b.ReportMetric(float64(wantTheThree(b, problem).Metrics.FurtherSolves), "solves")
	}
}

func TestAConflictThatRunsOutOfTimeIsNotMinimal(t *testing.T) {
	t.Parallel()
	result, err := questions.Solve(t.Context(), ringWithConflict(), config.Default(), questions.Question{ConflictTime: time.Nanosecond})
	if err != nil {
		t.Fatal(err)
	}
	if c := result.Conflict; result.Status != dcop.Infeasible || c.Minimal || len(c.Constraints) != 1000 || c.Note == "" {
		t.Errorf("%s, with %d constraints, minimal %t", result.Status, len(c.Constraints), c.Minimal)
	}
}
