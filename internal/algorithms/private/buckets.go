package private

import (
	"cmp"
	"slices"
)

// sizes gives the number of values of each variable. A table on a scope lists every combination of values, with the
// last variable changing fastest.
type sizes []int32

// count is a float, so that it can measure a table that could never be made.
func (s sizes) count(scope []int32) float64 {
	count := 1.0
	for _, variable := range scope {
		count *= float64(s[variable])
	}
	return count
}

// length is count for a table that is known to fit in memory.
func (s sizes) length(scope []int32) int { return int(s.count(scope)) }

// stride returns how far apart a variable's values are in a table, or 0 if it is not in the scope.
func (s sizes) stride(scope []int32, variable int32) int32 {
	at := slices.Index(scope, variable)
	if at < 0 {
		return 0
	}
	return int32(s.length(scope[at+1:]))
}

// indexes returns for each entry of a table on wide the entry of a table on narrow that has the same values.
func (s sizes) indexes(wide, narrow []int32) []int32 {
	indexes := make([]int32, 1, s.length(wide))
	for _, variable := range slices.Backward(wide) {
		first, stride := indexes, s.stride(narrow, variable)
		for value := int32(1); value < s[variable]; value++ {
			for _, index := range first {
				indexes = append(indexes, index+value*stride)
			}
		}
	}
	return indexes
}

// index returns the entry of a table for a value of each variable.
func (s sizes) index(scope, values []int32) (index int) {
	for _, variable := range scope {
		index = index*int(s[variable]) + int(values[variable])
	}
	return index
}

// bucket adds up some tables and minimises a variable out of the sum, which gives a table on the separator.
type bucket struct {
	variable int32
	// separator begins with the variable that is eliminated last.
	separator []int32
	inputs    []int
	output    int
}

// scope is that of the sum. It has a row for each value of the variable.
func (b *bucket) scope() []int32 { return slices.Concat([]int32{b.variable}, b.separator) }

// elimination is the shape of bucket elimination. Tables are numbered: those that are given, then the buckets' outputs.
type elimination struct {
	sizes   sizes
	scopes  [][]int32
	buckets []bucket
	// left lists the tables that go into no bucket.
	left []int
	// turns gives each variable's place in the order. Those that stay come after all.
	turns []int
}

// newElimination arranges for the variables of order to be eliminated, which need not be all.
func newElimination(sizes sizes, scopes [][]int32, order []int32) elimination {
	e := elimination{sizes: sizes, buckets: make([]bucket, len(order))}
	e.turns = slices.Repeat([]int{len(order)}, len(sizes))
	for turn, variable := range order {
		e.turns[variable] = turn
	}
	add := func(scope []int32) {
		first := len(order)
		for _, variable := range scope {
			first = min(first, e.turns[variable])
		}
		if first < len(order) {
			e.buckets[first].inputs = append(e.buckets[first].inputs, len(e.scopes))
		} else {
			e.left = append(e.left, len(e.scopes))
		}
		e.scopes = append(e.scopes, scope)
	}
	for _, scope := range scopes {
		add(scope)
	}
	for turn, variable := range order {
		b := &e.buckets[turn]
		var linked []int32
		for _, input := range b.inputs {
			linked = append(linked, e.scopes[input]...)
		}
		linked = slices.DeleteFunc(linked, func(other int32) bool { return other == variable })
		slices.SortFunc(linked, e.laterFirst)
		b.variable, b.separator, b.output = variable, slices.Compact(linked), len(e.scopes)
		add(b.separator)
	}
	return e
}

// laterFirst is the order of a separator.
func (e *elimination) laterFirst(a, b int32) int { return cmp.Or(e.turns[b]-e.turns[a], int(a-b)) }

// entries counts those of all the buckets' sums.
func (e *elimination) entries() (entries float64) {
	for _, b := range e.buckets {
		entries += e.sizes.count(b.scope())
	}
	return entries
}

// stored counts the entries of all tables.
func (e *elimination) stored() (entries float64) {
	for _, scope := range e.scopes {
		entries += e.sizes.count(scope)
	}
	return entries
}
