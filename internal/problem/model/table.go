package model

import (
	"math"
	"slices"
	"sort"
)

// Table holds the costs of a constraint, in full or as a default with exceptions. It is immutable once built.
type Table struct {
	// Sparse tables list some tuples and give Default to the rest. Dense tables list every cost,
	// with the last variable of the scope changing fastest.
	Sparse  bool
	Default Cost
	// Tuples holds the value indexes of a sparse table's rows end to end, sorted and without repeats.
	Tuples []int32
	Costs  []Cost
}

// NewDense returns the table that lists every cost.
func NewDense(costs []Cost) *Table { return &Table{Costs: costs} }

// NewSparse returns the table with these rows, in any order; of repeated tuples the last wins.
// It takes ownership of both slices.
func NewSparse(arity int, fallback Cost, tuples []int32, costs []Cost) *Table {
	row := func(i int) []int32 { return tuples[i*arity : (i+1)*arity] }
	sorted := true
	for i := 1; i < len(costs) && sorted; i++ {
		sorted = slices.Compare(row(i-1), row(i)) < 0
	}
	if sorted {
		return &Table{Sparse: true, Default: fallback, Tuples: tuples, Costs: costs}
	}
	order := make([]int, len(costs))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int {
		if c := slices.Compare(row(a), row(b)); c != 0 {
			return c
		}
		return a - b
	})
	table := &Table{Sparse: true, Default: fallback, Tuples: make([]int32, 0, len(tuples)), Costs: make([]Cost, 0, len(costs))}
	for at, i := range order {
		if at+1 == len(order) || !slices.Equal(row(i), row(order[at+1])) {
			table.Tuples = append(table.Tuples, row(i)...)
			table.Costs = append(table.Costs, costs[i])
		}
	}
	return table
}

// Row returns the tuple of a sparse table's i-th cost.
func (t *Table) Row(i int) []int32 {
	arity := len(t.Tuples) / len(t.Costs)
	return t.Tuples[i*arity : (i+1)*arity]
}

// At returns the cost of a tuple of value indexes.
func (t *Table) At(sizes, tuple []int) Cost {
	if !t.Sparse {
		index := 0
		for i, value := range tuple {
			index = index*sizes[i] + value
		}
		return t.Costs[index]
	}
	first, end := FindRows(t.Tuples, len(t.Costs), len(tuple), func(column int) int32 { return int32(tuple[column]) })
	if first < end {
		return t.Costs[first]
	}
	return t.Default
}

// FindRows looks up the sparse form of a table: so many sorted rows, end to end in tuples. It returns the range of
// those that have the wanted value in each of their first columns.
func FindRows(tuples []int32, rows, columns int, wanted func(column int) int32) (first, end int) {
	if rows == 0 {
		return 0, 0
	}
	arity := len(tuples) / rows
	compare := func(row int) int32 {
		for column, value := range tuples[row*arity:][:columns] {
			if difference := value - wanted(column); difference != 0 {
				return difference
			}
		}
		return 0
	}
	first = sort.Search(rows, func(row int) bool { return compare(row) >= 0 })
	end = first
	for end < rows && compare(end) == 0 {
		end++
	}
	return first, end
}

// UsesDefault reports whether some tuple costs the default.
func (t *Table) UsesDefault(sizes []int) bool { return t.Sparse && len(t.Costs) < TupleCount(sizes) }

// IsHard reports whether the table forbids some tuple.
func (t *Table) IsHard(sizes []int) bool {
	return t.Default.IsForbidden() && t.UsesDefault(sizes) || slices.ContainsFunc(t.Costs, Cost.IsForbidden)
}

// Span returns the least and greatest finite cost that some tuple has. Both are 0 if every tuple is forbidden.
func (t *Table) Span(sizes []int) (least, greatest Cost) {
	found := false
	include := func(cost Cost) {
		if cost.IsForbidden() {
			return
		}
		if !found || cost.Compare(least) < 0 {
			least = cost
		}
		if !found || cost.Compare(greatest) > 0 {
			greatest = cost
		}
		found = true
	}
	if t.UsesDefault(sizes) {
		include(t.Default)
	}
	for _, cost := range t.Costs {
		include(cost)
	}
	return least, greatest
}

// TupleCount multiplies domain sizes, and saturates at the largest int.
func TupleCount(sizes []int) int {
	count := 1
	for _, size := range sizes {
		if size != 0 && count > math.MaxInt/size {
			return math.MaxInt
		}
		count *= size
	}
	return count
}

// NextTuple steps a tuple on in the order of a dense table, and reports false when it wraps round to all zeros.
func NextTuple(tuple, sizes []int) bool {
	for i := len(tuple) - 1; i >= 0; i-- {
		if tuple[i]++; tuple[i] < sizes[i] {
			return true
		}
		tuple[i] = 0
	}
	return false
}
