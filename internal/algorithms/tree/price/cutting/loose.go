package cutting

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/messages"
)

// mostDense is the most combinations of a sparse table that are listed. Any other is a diagram of its rows, by itself.
const mostDense = 1 << 20

// conflict says that one variable may not have one of some values while another has one of some others.
type conflict [2][]int32

var notBoth = piece.Limit{Least: 1, Most: 1, Over: piece.Out}

// conflicts returns what a table of two variables forbids, or false if it charges anything else.
// first is the column that comes first in a conflict.
func (d *draft) conflicts(held *messages.Constraint, sizes []int32, first int) ([]conflict, bool) {
	if len(sizes) != 2 || combinations(sizes) > mostDense {
		return nil, false
	}
	costs, strides := d.dense(held, sizes), [2]int32{sizes[1], 1}
	if slices.ContainsFunc(costs, func(cost int64) bool { return cost != 0 && cost < piece.Out }) {
		return nil, false
	}
	var found []conflict
	indexOf := map[string]int{}
	for value := range sizes[first] {
		var excluded []int32
		for other := range sizes[1-first] {
			if costs[value*strides[first]+other*strides[1-first]] != 0 {
				excluded = append(excluded, other)
			}
		}
		name := key(0, excluded...)
		if at, seen := indexOf[name]; seen {
			found[at][0] = append(found[at][0], value)
		} else if len(excluded) > 0 {
			indexOf[name] = len(found)
			found = append(found, conflict{{value}, excluded})
		}
	}
	return found, true
}

func anyOf(variable int32, values []int32) Term {
	return Term{variable, values, slices.Repeat([]int64{1}, len(values))}
}

// shareConflicts adds this owner's side of a table between two owners, if that only forbids.
func (d *draft) shareConflicts(held *messages.Constraint, sizes []int32, stewards []algorithm.ID) bool {
	first := slices.Index(held.Scope, slices.Min(held.Scope))
	found, only := d.conflicts(held, sizes, first)
	own := slices.Index(stewards, d.Steward)
	for _, c := range found {
		name := key(conflictKey, slices.Concat([]int32{held.Scope[first], held.Scope[1-first]}, c[0], []int32{-1}, c[1])...)
		d.share(&Row{notBoth, name, []Term{anyOf(d.numbers[held.Scope[own]], c[own^first])}})
	}
	return only
}

// loosen takes a table that fits in no piece of the variables themselves.
func (d *draft) loosen(t table) {
	sizes := d.sizes(t.scope)
	if found, only := d.conflicts(t.Constraint, sizes, 0); only {
		for _, c := range found {
			d.Rows = append(d.Rows, &Row{Limit: notBoth, Terms: []Term{anyOf(t.scope[0], c[0]), anyOf(t.scope[1], c[1])}})
		}
		return
	}
	copies := make([]int32, len(t.scope))
	for i, original := range t.scope {
		copies[i] = d.add(Variable{Agent: d.Variables[original].Agent, Copy: true}, sizes[i])
		for value := range sizes[i] {
			one := []int32{value}
			d.Rows = append(d.Rows, &Row{Limit: equality, Terms: []Term{{original, one, []int64{1}}, {copies[i], one, []int64{-1}}}})
		}
	}
	costs := make([]int64, len(t.Costs))
	for i, cost := range t.Costs {
		costs[i] = d.ticks(cost)
	}
	tuples := t.Tuples
	if !t.Sparse {
		tuples = nil
	}
	d.Pieces = append(d.Pieces, Piece{copies, piece.FromRows(sizes, tuples, costs, d.ticks(t.Fallback))})
}

func (d *draft) sizes(variables []int32) []int32 {
	sizes := make([]int32, len(variables))
	for i, variable := range variables {
		sizes[i] = d.size(variable)
	}
	return sizes
}
