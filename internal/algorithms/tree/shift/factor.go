package shift

import (
	"math/bits"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/problem/model"
)

// ceiling is Job.Top, with the arithmetic that it needs: no cost passes it, and one that has reached it stays there.
// So what is forbidden stays forbidden, whatever is taken from it.
type ceiling int64

func (top ceiling) addTo(costs, more []int64) {
	costs = costs[:len(more)]
	for i, cost := range more {
		costs[i] = min(costs[i]+cost, int64(top))
	}
}

// less returns a cost without an amount.
func (top ceiling) less(cost, amount int64) int64 {
	if cost >= int64(top) {
		amount = 0
	}
	return cost - amount
}

// takePortion moves one of so many portions of what each cost has above a floor into portion.
func (top ceiling) takePortion(portion, costs []int64, floor, portions int64) {
	top.takePortions(portion, costs, floor, 1, portions)
}

// takePortions moves several of them. A forbidden cost is copied whole, which spreads the news of it.
func (top ceiling) takePortions(portion, costs []int64, floor, taken, portions int64) {
	for i, cost := range costs {
		portion[i] = cost
		if cost < int64(top) {
			high, low := bits.Mul64(uint64(cost-floor), uint64(taken))
			moved, _ := bits.Div64(high, low, uint64(portions))
			portion[i] = int64(moved)
			costs[i] -= portion[i]
		}
	}
}

// factor is the sum of an agent's constraints on one scope, of which the agent is the lowest variable.
type factor struct {
	// neighbors indexes Role.Neighbors, in ascending order.
	neighbors []int
	// costs has a row for each combination of their values, the last changing fastest, and in it one for each own value.
	costs []int64
}

// absorb adds a constraint on the factor's scope.
func (f *factor) absorb(c *algorithm.Constraint, sizes []int, local []int32, top int64) {
	own := len(local) - 1
	tuple := make([]int, len(sizes))
	for row := range slices.Chunk(f.costs, len(f.costs)/model.TupleCount(sizes)) {
		for i, neighbor := range f.neighbors {
			local[neighbor] = int32(tuple[i])
		}
		for value := range row {
			local[own] = int32(value)
			row[value] = min(row[value]+min(c.Cost(local), top), top)
		}
		model.NextTuple(tuple, sizes)
	}
}

// addToOwn adds a cost for each of the agent's values.
func (f *factor) addToOwn(vector []int64, top ceiling) {
	for rest := f.costs; len(rest) > 0; rest = rest[len(vector):] {
		top.addTo(rest, vector)
	}
}

// takeOwn moves the least cost of each of the agent's values into least.
func (f *factor) takeOwn(least []int64, top ceiling) {
	copy(least, f.costs)
	for rest := f.costs[len(least):]; len(rest) > 0; rest = rest[len(least):] {
		for i, cost := range rest[:len(least)] {
			least[i] = min(least[i], cost)
		}
	}
	for rest := f.costs; len(rest) > 0; rest = rest[len(least):] {
		row := rest[:len(least)]
		for i, amount := range least {
			row[i] = top.less(row[i], amount)
		}
	}
}

// A neighbour's value stays the same for a block of so many costs, and then goes on to the next and round again.

// addAlong adds a cost for each of a neighbour's values.
func (f *factor) addAlong(block int, vector []int64, top ceiling) {
	for rest := f.costs; len(rest) > 0; rest = rest[block*len(vector):] {
		for value, more := range vector {
			if more == 0 {
				continue
			}
			costs := rest[value*block:][:block]
			for i, cost := range costs {
				costs[i] = min(cost+more, int64(top))
			}
		}
	}
}

// takeAlong moves one of so many portions of the least cost of each of a neighbour's values into portion.
// The least of all stays, since moving it would tell the neighbour something and help nobody.
func (f *factor) takeAlong(block int, portion, scratch []int64, portions int64, top ceiling) {
	least := scratch[:len(portion)]
	for value := range least {
		least[value] = int64(top)
	}
	for rest := f.costs; len(rest) > 0; rest = rest[block*len(least):] {
		for value, lowest := range least {
			for _, cost := range rest[value*block:][:block] {
				lowest = min(lowest, cost)
			}
			least[value] = lowest
		}
	}
	top.takePortion(portion, least, slices.Min(least), portions)
	for rest := f.costs; len(rest) > 0; rest = rest[block*len(least):] {
		for value, amount := range portion {
			if amount == 0 {
				continue
			}
			costs := rest[value*block:][:block]
			for i, cost := range costs {
				costs[i] = top.less(cost, amount)
			}
		}
	}
}
