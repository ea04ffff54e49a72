package generate_test

import (
	"errors"
	"hash/crc32"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/generate"
	"github.com/adopt/adopt/internal/problem/model"
)

func problemOf(t *testing.T, class generate.Class, seed uint64) *model.Problem {
	t.Helper()
	problem, err := class.Generate(t.Context(), seed)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// shape returns the number of components and the highest degree, and fails on a loop or a repeated edge.
func shape(t *testing.T, problem *model.Problem) (components, highestDegree int) {
	t.Helper()
	neighbors, joined := make([][]int, len(problem.Variables)), map[[2]int]bool{}
	for _, constraint := range problem.Constraints {
		if len(constraint.Scope) == 1 {
			continue
		}
		a, b := slices.Min(constraint.Scope), slices.Max(constraint.Scope)
		if a == b || joined[[2]int{a, b}] {
			t.Fatalf("%s joins %v twice or to itself", problem.Name, constraint.Scope)
		}
		joined[[2]int{a, b}], neighbors[a], neighbors[b] = true, append(neighbors[a], b), append(neighbors[b], a)
	}
	seen := make([]bool, len(neighbors))
	for start := range neighbors {
		if highestDegree = max(highestDegree, len(neighbors[start])); !seen[start] {
			components++
		}
		for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
			if !seen[queue[0]] {
				seen[queue[0]], queue = true, append(queue, neighbors[queue[0]]...)
			}
		}
	}
	return components, highestDegree
}

func TestGraphsHaveTheirShape(t *testing.T) {
	for _, test := range []struct {
		class generate.Class
		// A component count or degree of 0 is left to chance.
		edges, components, degree int
	}{
		{generate.Class{Name: generate.Coloring, Variables: 18, Values: 3, Density: 3}, 54, 0, 0},
		{generate.Class{Name: generate.Coloring, Variables: 9, Values: 3, Density: 4}, 36, 1, 8},
		{generate.Class{Name: generate.Coloring, Variables: 100, Values: 3, Density: 0.29}, 29, 0, 0},
		{generate.Class{Name: generate.Coloring, Variables: 200, Values: 3, Density: 1, Connected: true}, 200, 1, 0},
		{generate.Class{Name: generate.Weighted, Variables: 12, Values: 3, P1: 0.4, P2: 0.4}, 26, 0, 0},
		{generate.Class{Name: generate.Random, Variables: 100_000, Values: 2, Density: 1.5}, 150_000, 1, 0},
		{generate.Class{Name: generate.Strip, Variables: 10, Values: 3}, 13, 1, 3},
		{generate.Class{Name: generate.Chain, Variables: 10, Values: 3}, 9, 1, 2},
		{generate.Class{Name: generate.Chain, Variables: 1, Values: 1}, 0, 1, 0},
		{generate.Class{Name: generate.Star, Variables: 10, Values: 3}, 9, 1, 9},
		{generate.Class{Name: generate.Random, Variables: 10, Values: 3, EdgeChance: 1}, 45, 1, 9},
		{generate.Class{Name: generate.Random, Variables: 1, Values: 3, EdgeChance: 1}, 0, 1, 0},
		{generate.Class{Name: generate.Random, Variables: 10, Values: 3, EdgeChance: 1e-300}, 0, 10, 0},
		{generate.Class{Name: generate.ScaleFree, Variables: 70, Values: 3, Edges: 7, Initial: 10}, 9 + 60*7, 1, 0},
		{generate.Class{Name: generate.ScaleFree, Variables: 70, Values: 3, Edges: 1}, 69, 1, 0},
		{generate.Class{Name: generate.Grid, Variables: 16, Values: 3}, 24, 1, 4},
		{generate.Class{Name: generate.Grid, Variables: 7, Values: 3, Columns: 2}, 8, 1, 3},
	} {
		problem := problemOf(t, test.class, 1)
		components, degree := shape(t, problem)
		if len(problem.Variables) != test.class.Variables || len(problem.Constraints) != test.edges ||
			test.components != 0 && components != test.components || test.degree != 0 && degree != test.degree {
			t.Errorf("%s has %d edges, %d components and degree %d", test.class, len(problem.Constraints), components, degree)
		}
	}
}

// costsOf returns the nine costs of each constraint.
func costsOf(t *testing.T, class generate.Class) (tables [][]float64) {
	t.Helper()
	for _, constraint := range problemOf(t, class, 1).Constraints {
		var costs []float64
		for pair := range 9 {
			costs = append(costs, constraint.Table.At([]int{3, 3}, []int{pair / 3, pair % 3}).Float())
		}
		tables = append(tables, costs)
	}
	return tables
}

func TestCostsAreThoseOfTheClass(t *testing.T) {
	for _, costs := range costsOf(t, generate.Class{Name: generate.Coloring, Variables: 8, Values: 3, Density: 2}) {
		if !slices.Equal(costs, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}) {
			t.Errorf("a colouring has the costs %v", costs)
		}
	}
	var weights []float64
	for _, costs := range costsOf(t, generate.Class{Name: generate.Weighted, Variables: 30, Values: 3, P1: 0.5, P2: 0.4}) {
		if slices.Sort(costs); costs[5] != 0 || costs[6] != costs[8] {
			t.Errorf("%v are not three nogoods of one weight", costs)
		}
		weights = append(weights, costs[8])
	}
	if slices.Min(weights) != 1 || slices.Max(weights) != 10 {
		t.Errorf("weights run from %v to %v", slices.Min(weights), slices.Max(weights))
	}
	uniform := slices.Concat(costsOf(t, generate.Class{Name: generate.Chain, Variables: 300, Values: 3})...)
	if slices.Min(uniform) != 0 || slices.Max(uniform) != 100 {
		t.Errorf("uniform costs run from %v to %v", slices.Min(uniform), slices.Max(uniform))
	}
}

func TestTheSeedDecidesTheProblem(t *testing.T) {
	for _, class := range generate.Classes() {
		first, again, other := problemOf(t, class, 1), problemOf(t, class, 1), problemOf(t, class, 2)
		if !reflect.DeepEqual(first, again) || reflect.DeepEqual(first.Constraints, other.Constraints) {
			t.Errorf("%s does not follow its seed", class)
		}
	}
}

func TestSharedResourcesLeaveASolution(t *testing.T) {
	for _, class := range []generate.Class{
		{Name: generate.Power, Variables: 6, Values: 3, Owners: 2},
		{Name: generate.Haulage, Variables: 6, Values: 3, Owners: 3},
		{Name: generate.Roster, Variables: 6, Values: 3, Owners: 2, Days: 3},
	} {
		for seed := range uint64(10) {
			problem := problemOf(t, class, seed)
			if !problem.HasSums() || problem.Variables[0].Owner == problem.Variables[5].Owner || oracle.Optimum(problem, "sum") == nil {
				t.Errorf("%s with seed %d lacks sums, owners or a solution", class, seed)
			}
		}
	}
}

func TestImpossibleClassesAreBadInput(t *testing.T) {
	for _, class := range []generate.Class{
		{Name: generate.Haulage, Variables: 3, Values: 3},
		{Name: generate.Power, Variables: 1_000_000, Values: 1000, Owners: 2},
		{Name: generate.Roster, Variables: 10, Values: 3, Owners: 2, Days: 7},
		{Name: generate.Chain, Variables: 0, Values: 3},
		{Name: generate.Chain, Variables: 3, Values: 0},
		{Name: generate.Chain, Variables: 1000, Values: 1000},
		{Name: generate.Strip, Variables: 7, Values: 3},
		{Name: generate.Coloring, Variables: 4, Values: 3, Density: 2},
		{Name: generate.Coloring, Variables: 4, Values: 3, Density: -1},
		{Name: generate.Coloring, Variables: 4, Values: 3, Density: math.NaN()},
		{Name: generate.Coloring, Variables: 1_000_000, Values: 3, Density: 1000},
		{Name: generate.Random, Variables: 10, Values: 3, Density: 0.5},
		{Name: generate.Weighted, Variables: 4, Values: 3, P1: 1.5},
		{Name: generate.Weighted, Variables: 4, Values: 3, P2: math.NaN()},
		{Name: generate.Random, Variables: 4, Values: 3, EdgeChance: math.NaN()},
		{Name: generate.Random, Variables: 100_000, Values: 2, EdgeChance: 0.5},
		{Name: generate.Coloring, Variables: 4, Values: 3, EdgeChance: 0.5, Connected: true},
		{Name: generate.Coloring, Variables: 4, Values: 3, MaxWeight: -1},
		{Name: generate.Chain, Variables: 4, Values: 3, MinCost: 101},
		{Name: generate.ScaleFree, Variables: 9, Values: 3, Edges: 3, Initial: 2},
		{Name: generate.ScaleFree, Variables: 2, Values: 3, Edges: 3},
		{Name: generate.Grid, Variables: 4, Values: 3, Columns: -1},
		{Name: generate.Meetings, Variables: 10, Values: 3, Attendees: 2, People: 7},
		{Name: generate.Meetings, Variables: 10, Values: 3},
		{Name: generate.Channels, Variables: 10, Values: 3},
		{Name: generate.Channels, Variables: 10, Values: 3, Density: math.Inf(1)},
	} {
		_, err := class.Generate(t.Context(), 1)
		if _, badInput := errors.AsType[*model.InputError](err); !badInput {
			t.Errorf("%s gives %v", class, err)
		}
	}
}

// Stored experiments name a problem by its class and seed.
func TestReleasedClassesKeepTheirProblems(t *testing.T) {
	released := map[string]uint32{
		generate.Coloring: 0xe259e3d4,
		generate.Weighted: 0x309c0baf,
		generate.Random:   0x2d9ec347,
		generate.Strip:    0xdecd19dc,
		generate.Chain:    0xd85acd4c,
		generate.Star:     0x6f6e9ecb,
	}
	for _, class := range generate.Classes()[:len(released)] {
		checksum := crc32.NewIEEE()
		if err := formats.Write(checksum, problemOf(t, class, 7), "wcsp", func(string) {}); err != nil {
			t.Fatal(err)
		}
		if checksum.Sum32() != released[class.Name] {
			t.Errorf("%s gives another problem", class)
		}
	}
}

func TestChanceGivesTheLinksThatAreAskedFor(t *testing.T) {
	for _, test := range []struct {
		class generate.Class
		edges int
	}{
		{generate.Class{Name: generate.Coloring, Variables: 200, Values: 3, EdgeChance: 0.6}, 11_940},
		{generate.Class{Name: generate.Coloring, Variables: 20_000, Values: 3, EdgeChance: 0.0001}, 20_000},
		{generate.Class{Name: generate.Channels, Variables: 5000, Values: 3, Density: 6}, 5000 + 30_000},
	} {
		problem := problemOf(t, test.class, 1)
		shape(t, problem)
		if edges := len(problem.Constraints); math.Abs(float64(edges)/float64(test.edges)-1) > 0.04 {
			t.Errorf("%s has %d constraints, not about %d", test.class, edges, test.edges)
		}
	}
}

func TestAScaleFreeGraphHasHubs(t *testing.T) {
	// Edges to earlier variables that were drawn alike would give a highest degree of about 30.
	if _, degree := shape(t, problemOf(t, generate.Class{Name: generate.ScaleFree, Variables: 5000, Values: 2, Edges: 3}, 1)); degree < 100 {
		t.Errorf("the highest degree is %d", degree)
	}
}

func TestMeetingsHaveAPlanEvenWhenAllAreAlwaysBusy(t *testing.T) {
	for seed := range uint64(20) {
		problem := problemOf(t, generate.Class{Name: generate.Meetings, Variables: 6, Values: 3, Attendees: 3, People: 6}, seed)
		shape(t, problem)
		if !oracle.ForbidsAny(problem) || oracle.Optimum(problem, "sum") == nil {
			t.Errorf("seed %d has no conflict to avoid, or no plan", seed)
		}
	}
}

func TestOptionalParametersSetTheRangeOfCosts(t *testing.T) {
	var weights []float64
	for _, costs := range costsOf(t, generate.Class{Name: generate.Coloring, Variables: 100, Values: 3, Density: 2, MaxWeight: 9}) {
		weight := costs[0]
		if !slices.Equal(costs, []float64{weight, 0, 0, 0, weight, 0, 0, 0, weight}) {
			t.Errorf("a weighted colouring has the costs %v", costs)
		}
		weights = append(weights, weight)
	}
	uniform := slices.Concat(costsOf(t, generate.Class{Name: generate.Grid, Variables: 300, Values: 3, MinCost: 1})...)
	if slices.Min(weights) != 1 || slices.Max(weights) != 9 || slices.Min(uniform) != 1 || slices.Max(uniform) != 100 {
		t.Errorf("weights run from %v to %v, and costs from %v to %v", slices.Min(weights), slices.Max(weights), slices.Min(uniform), slices.Max(uniform))
	}
}
