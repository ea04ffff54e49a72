package bound

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
)

// mostInterchangeable is the most values that a set of them, as the bits of a word, can hold.
const mostInterchangeable = 64

// interchangeable reports whether renaming the values, in all variables alike, leaves the agent's constraints as they are.
func interchangeable(a *standing.Agent) bool {
	values := int(a.Role.Size)
	if values < 2 || values > mostInterchangeable || slices.Min(a.Sizes) != slices.Max(a.Sizes) {
		return false
	}
	// Every renaming can be made of these two.
	swap := func(value int) int {
		if value < 2 {
			return 1 - value
		}
		return value
	}
	rotate := func(value int) int { return (value + 1) % values }
	return !slices.ContainsFunc(a.Shifted.Constraints, func(c algorithm.Constraint) bool {
		return c.Sparse || !invariant(c.Costs, values, swap) || !invariant(c.Costs, values, rotate)
	})
}

func invariant(costs []int64, values int, rename func(int) int) bool {
	for index, cost := range costs {
		renamed := 0
		for place := 1; place < len(costs); place *= values {
			renamed += rename(index/place%values) * place
		}
		if costs[renamed] != cost {
			return false
		}
	}
	return true
}

// granule returns the greatest divisor of a number that also divides each allowed cost of the agent's constraints.
func granule(a *standing.Agent, divisor int64) int64 {
	for _, c := range a.Constraints {
		for _, costs := range [][]int64{c.Costs, {c.Fallback}} {
			for i := 0; i < len(costs) && divisor != 1; i++ {
				if costs[i] < a.Top {
					divisor = gcd(costs[i], divisor)
				}
			}
		}
	}
	return divisor
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
