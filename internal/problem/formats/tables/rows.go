// Package tables builds the cost tables that every reader needs, and walks them for the writers.
package tables

import (
	"iter"
	"slices"

	"github.com/adopt/adopt/internal/problem/model"
)

// Rows collects the tuples that a file lists for one constraint. Of repeated tuples the last wins.
type Rows struct {
	Default model.Cost
	Tuples  []int32 // value indexes, end to end
	Costs   []model.Cost

	store *store
}

// Reset empties the rows and keeps their memory.
func (r *Rows) Reset(fallback model.Cost) {
	r.Default, r.Tuples, r.Costs = fallback, r.Tuples[:0], r.Costs[:0]
}

// Add lists a tuple.
func (r *Rows) Add(tuple []int, cost model.Cost) {
	for _, value := range tuple {
		r.Tuples = append(r.Tuples, int32(value))
	}
	r.Costs = append(r.Costs, cost)
}

// Table copies the rows into a table: a dense one where that takes little more room than the rows do.
func (r *Rows) Table(sizes []int) *model.Table {
	count := model.TupleCount(sizes)
	if !worthDense(count, len(r.Costs)) {
		return model.NewSparse(len(sizes), r.Default, slices.Clone(r.Tuples), slices.Clone(r.Costs))
	}
	if r.store == nil {
		r.store = &store{}
	}
	table := r.store.dense(count)
	costs := table.Costs
	if r.Default != (model.Cost{}) {
		for i := range costs {
			costs[i] = r.Default
		}
	}
	for row, cost := range r.Costs {
		index := 0
		for i, size := range sizes {
			index = index*size + int(r.Tuples[row*len(sizes)+i])
		}
		costs[index] = cost
	}
	return table
}

func worthDense(tuples, listed int) bool { return tuples <= 16+4*listed }

// All yields the tuples that a table stores, with their costs. The tuple is reused from one to the next.
func All(table *model.Table, sizes []int) iter.Seq2[[]int, model.Cost] {
	return func(yield func([]int, model.Cost) bool) {
		tuple := make([]int, len(sizes))
		for i, cost := range table.Costs {
			if table.Sparse {
				for position, value := range table.Row(i) {
					tuple[position] = int(value)
				}
			} else if i > 0 {
				model.NextTuple(tuple, sizes)
			}
			if !yield(tuple, cost) {
				return
			}
		}
	}
}

// Listing returns a default cost and the tuples that cost something else, which is how every format spells a table.
func Listing(table *model.Table, sizes []int) (fallback model.Cost, count int, rows iter.Seq2[[]int, model.Cost]) {
	if fallback = table.Default; !table.UsesDefault(sizes) {
		fallback = majority(table.Costs)
	}
	for _, cost := range table.Costs {
		if cost != fallback {
			count++
		}
	}
	return fallback, count, func(yield func([]int, model.Cost) bool) {
		for tuple, cost := range All(table, sizes) {
			if cost != fallback && !yield(tuple, cost) {
				return
			}
		}
	}
}

// majority returns the cost that over half the entries have, or some entry if there is none (Boyer and Moore's vote).
func majority(costs []model.Cost) (leader model.Cost) {
	lead := 0
	for _, cost := range costs {
		if lead == 0 {
			leader = cost
		}
		if cost == leader {
			lead++
		} else {
			lead--
		}
	}
	return leader
}

// ExactInDouble is the size up to which a tool that holds costs as doubles keeps whole ones exact.
const ExactInDouble = 1 << 53

// Decimals returns the most digits that a cost of the table has after its point.
func Decimals(table *model.Table) int {
	_, least := table.Default.Parts()
	for _, cost := range table.Costs {
		_, exponent := cost.Parts()
		least = min(least, exponent)
	}
	return max(0, -least)
}
