package dcop_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func solve(t *testing.T, problem *dcop.Problem) *dcop.Result {
	return must(actors.Solve(t.Context(), problem, config.Default()))
}

func TestTheBuilderReportsItsFirstMistake(t *testing.T) {
	x, bit := []string{"x"}, dcop.NewDomain(0, 1)
	for want, mistake := range map[string]func(*dcop.Builder){
		`variable "x": the name is taken`:      func(b *dcop.Builder) { b.Variable("x", bit) },
		"not empty":                            func(b *dcop.Builder) { b.Variable("", bit) },
		"the domain is empty":                  func(b *dcop.Builder) { b.Variable("y", dcop.Domain{}) },
		`"a" is given twice`:                   func(b *dcop.Builder) { b.Variable("y", dcop.NewDomain("a", "a")) },
		"0 is given twice":                     func(b *dcop.Builder) { b.Variable("y", dcop.NewDomain(0, math.Copysign(0, -1))) },
		"not []int":                            func(b *dcop.Builder) { b.Variable("y", dcop.NewDomain[any]([]int{1})) },
		"not finite":                           func(b *dcop.Builder) { b.Variable("y", dcop.NewDomain(math.NaN())) },
		"not UTF-8":                            func(b *dcop.Builder) { b.Variable("y", dcop.NewDomain("\xff")) },
		`owner "ana": unknown variable "y"`:    func(b *dcop.Builder) { b.Owner("ana", "y") },
		`already belongs to "ana"`:             func(b *dcop.Builder) { b.Owner("ana", "x"); b.Owner("ben", "x") },
		"named twice":                          func(b *dcop.Builder) { b.Sparse("c", []string{"x", "x"}, 0) },
		`constraint "c": the name is taken`:    func(b *dcop.Builder) { b.Sparse("c", x, 0); b.Sparse("c", x, 0) },
		"3 costs are given for 2":              func(b *dcop.Builder) { b.Table("c", x, []float64{1, 2, 3}) },
		"not a number":                         func(b *dcop.Builder) { b.Table("c", x, []float64{1, math.NaN()}) },
		"row 1: 0 values are given for 1":      func(b *dcop.Builder) { b.Sparse("c", x, 0, dcop.Row{}) },
		`the string "1" is not in the domain`:  func(b *dcop.Builder) { b.Sparse("c", x, 0, dcop.Row{Values: []any{"1"}}) },
		`constraint "c": the function is nil`:  func(b *dcop.Builder) { b.Function("c", x, nil) },
		`constraint "c": unknown variable "y"`: func(b *dcop.Builder) { b.Table("c", []string{"y"}, nil) },
	} {
		b := dcop.NewBuilder("p")
		b.Variable("x", bit)
		mistake(b)
		b.Owner("later", "nobody")
		problem, err := b.Build()
		if _, typed := errors.AsType[*dcop.InputError](err); !typed || problem != nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an InputError with %s", err, want)
		}
	}
}

// randomTriangle gives its three constraints in the three ways, and finds its optimum by enumeration.
func randomTriangle(random *rand.Rand) (problem *dcop.Problem, optimum float64) {
	names, values := []string{"a", "b", "c"}, [][]any{{"off", 2}, {0.5, 1.0, -3.25}, {true, false}}
	b, sign := dcop.NewBuilder("triangle"), 1.0
	if random.IntN(2) == 0 {
		b.Maximize()
		sign = -1
	}
	for i, name := range names {
		b.Variable(name, dcop.NewDomain(values[i]...))
	}
	type pair [2]any
	costs, table, rows := [3]map[pair]float64{{}, {}, {}}, []float64{}, []dcop.Row{}
	for i := range costs {
		for _, first := range values[i] {
			for _, second := range values[(i+1)%3] {
				cost := []float64{1, 1, -2.5, 0.25, 7, dcop.Forbidden(), dcop.Forbidden()}[random.IntN(7)]
				if costs[i][pair{first, second}] = cost; i == 0 {
					table = append(table, cost)
				} else if i == 1 && cost != 1 {
					rows = append(rows, dcop.Row{Values: []any{first, second}, Cost: cost})
				}
			}
		}
	}
	b.Table("ab", []string{"a", "b"}, table)
	b.Sparse("bc", []string{"b", "c"}, 1, rows...)
	b.Function("ca", []string{"c", "a"}, func(values []any) float64 { return costs[2][pair(values)] })
	optimum = math.Inf(1)
	for ab, cost := range costs[0] {
		for _, c := range values[2] {
			if total := cost + costs[1][pair{ab[1], c}] + costs[2][pair{c, ab[0]}]; !math.IsInf(total, 0) {
				optimum = min(optimum, sign*total)
			}
		}
	}
	return must(b.Build()), sign * optimum
}

func TestBuiltProblemsHaveTheirOptimumAlsoAfterWriting(t *testing.T) {
	random, path := rand.New(rand.NewPCG(1, 1)), filepath.Join(t.TempDir(), "triangle.yaml.gz")
	for round := range 100 {
		built, optimum := randomTriangle(random)
		if err := dcop.WriteFile(t.Context(), path, built); err != nil {
			t.Fatal(err)
		}
		read := must(dcop.ReadFile(t.Context(), path))
		if !reflect.DeepEqual(read.Variables(), built.Variables()) {
			t.Fatalf("wrote %v, read %v", built.Variables(), read.Variables())
		}
		for _, problem := range []*dcop.Problem{built, read} {
			result := solve(t, problem)
			if infeasible := math.IsInf(optimum, 0); infeasible != (result.Status == dcop.Infeasible) || !infeasible && result.Cost.Float64() != optimum {
				t.Fatalf("round %d: got %s at %s, want %v", round, result.Status, result.Cost, optimum)
			}
		}
	}
}

func TestABuiltProblemDoesNotChange(t *testing.T) {
	b, costs := dcop.NewBuilder("p"), []float64{0.1, 5}
	b.Variable("x", dcop.NewDomain("a", "b"))
	b.Table("own", []string{"x"}, costs)
	b.Table("constant", nil, []float64{0.2})
	problem := must(b.Build())
	costs[0], problem.Variables()[0].Values[0] = 9, "changed"
	b.Maximize()
	b.Owner("ana", "x")
	b.Sparse("never", []string{"x"}, dcop.Forbidden())
	if result := solve(t, problem); result.Cost.String() != "0.3" || result.Assignment.Map()["x"] != "a" || problem.Variables()[0].Owner != "" {
		t.Errorf("got %+v for %v", result, problem.Variables())
	}
}

func TestAWideConstraintTakesOnlyItsExceptions(t *testing.T) {
	b := dcop.NewBuilder("wide")
	var scope []string
	var wanted []any
	for i := range 40 {
		scope, wanted = append(scope, fmt.Sprint("x", i)), append(wanted, i%2 == 0)
		b.Variable(scope[i], dcop.NewDomain(false, true))
	}
	b.Sparse("code", scope, 5, dcop.Row{Values: wanted, Cost: 1})
	if result := solve(t, must(b.Build())); result.Status != dcop.Optimal || result.Cost.String() != "1" {
		t.Errorf("got %s at %s", result.Status, result.Cost)
	}
}

func TestAFailingFunctionCannotBeWritten(t *testing.T) {
	b := dcop.NewBuilder("p")
	b.Function("c", nil, func([]any) float64 { return math.NaN() })
	err := dcop.Write(t.Context(), &strings.Builder{}, must(b.Build()))
	if _, typed := errors.AsType[*dcop.InputError](err); !typed {
		t.Errorf("got %v", err)
	}
}

func TestAnAssignmentKeepsItsOrderAndTypesInJSON(t *testing.T) {
	assignment := dcop.Assignment{{Variable: "z", Value: 1}, {Variable: "y", Value: 1.0}, {Variable: "x", Value: "1"}, {Variable: `"`, Value: true}}
	text := must(json.Marshal(assignment))
	var read dcop.Assignment
	if err := json.Unmarshal(text, &read); err != nil || !reflect.DeepEqual(read, assignment) {
		t.Errorf("%s was read as %v, %v", text, read, err)
	}
}
