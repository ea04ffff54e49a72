package piece

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func randomLimit(random *rand.Rand, least, most int64) Limit {
	penalties := []int64{0, Out, Out, 1 + random.Int64N(9)}
	low := least - 2 + random.Int64N(most-least+5)
	return Limit{Least: low, Most: low + random.Int64N(2)*random.Int64N(9), Under: penalties[random.IntN(4)], Over: penalties[random.IntN(4)]}
}

func randomSum(random *rand.Rand, sizes []int32, whole bool) Sum {
	var sum Sum
	var least, most int64
	step := 1 + random.Int64N(3)
	for variable, size := range sizes {
		if whole || variable == 0 || random.IntN(3) > 0 {
			weights := make([]int64, size)
			for value := range weights {
				weights[value] = step * (random.Int64N(9) - 3)
			}
			sum.Scope, sum.Weights = append(sum.Scope, int32(variable)), append(sum.Weights, weights)
			least, most = least+slices.Min(weights), most+slices.Max(weights)
		}
	}
	sum.Limit = randomLimit(random, least, most)
	return sum
}

func randomCosts(random *rand.Rand, count int32) []int64 {
	costs := make([]int64, count)
	for i := range costs {
		if costs[i] = random.Int64N(12); random.IntN(12) == 0 {
			costs[i] = Out
		}
	}
	return costs
}

func ownCost(b Blueprint, values []int32) (cost int64) {
	for _, table := range b.Tables {
		cost = min(Out, cost+table.Costs[values[table.Scope[0]]*b.Sizes[table.Scope[1]]+values[table.Scope[1]]])
	}
	for _, sum := range b.Sums {
		var total int64
		for at, variable := range sum.Scope {
			total += sum.Weights[at][values[variable]]
		}
		cost = min(Out, cost+sum.Cost(total))
	}
	return cost
}

func wholeCost(b Blueprint, q Question, values []int32) int64 {
	cost := ownCost(b, values)
	for _, variable := range q.Open {
		cost = min(Out, cost+q.costsOf(variable)[values[variable]])
	}
	return cost
}

func enumerate(b Blueprint, values []int32, open []int32, visit func()) {
	if len(open) == 0 {
		visit()
		return
	}
	for value := range b.Sizes[open[0]] {
		values[open[0]] = value
		enumerate(b, values, open[1:], visit)
	}
}

func TestSolversAgreeWithEnumeration(t *testing.T) {
	var scratch Scratch
	for seed := range uint64(6000) {
		random := rand.New(rand.NewPCG(seed, 1))
		var b Blueprint
		q := Question{First: []int32{0}}
		for variable := range 2 + random.Int32N(4) {
			size := 1 + random.Int32N(4)
			b.Sizes, q.First = append(b.Sizes, size), append(q.First, q.First[variable]+size)
			if q.Values = append(q.Values, random.Int32N(size)); random.IntN(4) > 0 {
				q.Values[variable], q.Open = Free, append(q.Open, variable)
			}
		}
		q.Costs = randomCosts(random, q.First[len(b.Sizes)])
		b.Sums = []Sum{randomSum(random, b.Sizes, seed%2 == 0)}
		var solver Solver
		if seed%2 == 0 {
			solver = NewTotal(b.Sums[0].Limit, b.Sums[0].Weights)
		} else {
			b.Sums = append(b.Sums, randomSum(random, b.Sizes, false))
			for range random.IntN(4) {
				pair := random.Perm(len(b.Sizes))
				b.Tables = append(b.Tables, Table{[]int32{int32(pair[0]), int32(pair[1])}, randomCosts(random, b.Sizes[pair[0]]*b.Sizes[pair[1]])})
			}
			solver, _ = Compile(b, 1<<20)
		}

		least, margins, values := Out, slices.Repeat([]int64{Out}, len(q.Costs)), slices.Clone(q.Values)
		enumerate(b, values, q.Open, func() {
			if got, want := solver.Cost(values), ownCost(b, values); got != want {
				t.Fatalf("seed %d: %v costs %d, not %d", seed, values, want, got)
			}
			cost := wholeCost(b, q, values)
			least = min(least, cost)
			for _, variable := range q.Open {
				at := q.First[variable] + values[variable]
				margins[at] = min(margins[at], cost)
			}
		})
		got := solver.Solve(q, values, &scratch)
		if got != least || least < Out && wholeCost(b, q, values) != least {
			t.Fatalf("seed %d: solved as %d with %v, but the least is %d", seed, got, values, least)
		}
		if least == Out {
			continue
		}
		limit := least + random.Int64N(8)
		filtered := solver.Filter(q, limit, &scratch)
		for _, variable := range q.Open {
			for at := q.First[variable]; at < q.First[variable+1]; at++ {
				if dropped := q.Costs[at] >= Out; dropped != (margins[at] > limit) {
					t.Fatalf("seed %d: a value whose best is %d under a limit of %d: dropped is %v", seed, margins[at], limit, dropped)
				}
			}
		}
		if got := filtered.Solve(q, values, &scratch); got != least {
			t.Fatalf("seed %d: the least is %d, but %d after the filter", seed, least, got)
		}
	}
}

// These are too large to enumerate, and large enough that dear moves are kept out. A diagram shares no code with them.
func TestLongRunningTotalsAgreeWithDiagrams(t *testing.T) {
	var scratch Scratch
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 3))
		b, q := Blueprint{Sums: []Sum{{}}}, Question{First: []int32{0}}
		sum := &b.Sums[0]
		for variable := range 15 + random.Int32N(20) {
			size := 2 + random.Int32N(4)/3
			weights := make([]int64, size)
			for value := range weights {
				weights[value] = random.Int64N(14)
				q.Costs = append(q.Costs, 10*weights[value]+random.Int64N(1+int64(seed%60)))
			}
			b.Sizes, q.First = append(b.Sizes, size), append(q.First, q.First[variable]+size)
			q.Values, q.Open = append(q.Values, Free), append(q.Open, variable)
			sum.Scope, sum.Weights = append(sum.Scope, variable), append(sum.Weights, weights)
			sum.Least += weights[0]
		}
		sum.Most, sum.Under = sum.Least, []int64{Out, 8, 13}[seed%3]
		total := NewTotal(sum.Limit, sum.Weights)
		diagram, _ := Compile(b, 1<<20)
		values := make([]int32, len(b.Sizes))
		want := diagram.Solve(q, values, &scratch)
		if got := total.Solve(q, values, &scratch); got != want || wholeCost(b, q, values) != want {
			t.Fatalf("seed %d: solved as %d, but the least is %d", seed, got, want)
		}
		twin, limit := q, want+random.Int64N(20)
		twin.Costs = slices.Clone(q.Costs)
		total.Filter(q, limit, &scratch)
		if diagram.Filter(twin, limit, &scratch); !slices.Equal(q.Costs, twin.Costs) {
			t.Fatalf("seed %d: the filter left %v, not %v", seed, q.Costs, twin.Costs)
		}
	}
}

func TestAPricedLimitIsTheLeastOverItsTotals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		least := random.Int64N(20) - 10
		most, price := least+random.Int64N(12), random.Int64N(30)-15
		limit, want := randomLimit(random, least, most), Out
		for total := least; total <= most; total++ {
			if cost := limit.Cost(total); cost < Out {
				want = min(want, cost-price*(total-least))
			}
		}
		if got := limit.Priced(price, least, most); got != want {
			t.Fatalf("%+v at price %d from %d to %d: got %d, want %d", limit, price, least, most, got, want)
		}
	}
}

func TestACompilerKeepsToItsBudget(t *testing.T) {
	b := Blueprint{Sizes: slices.Repeat([]int32{2}, 40), Sums: []Sum{{Limit: Limit{Most: 1 << 39, Over: Out}}}}
	for variable := range int32(40) {
		b.Sums[0].Scope, b.Sums[0].Weights = append(b.Sums[0].Scope, variable), append(b.Sums[0].Weights, []int64{0, 1 << variable})
	}
	if diagram, tried := Compile(b, 1000); diagram != nil || tried > 4000 {
		t.Errorf("tried %d arcs, and made a diagram: %v", tried, diagram != nil)
	}
}
