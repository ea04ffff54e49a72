package narrow

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
)

// mostDominanceWork bounds the look-ups that an agent spends on finding dominated values, to about a millisecond.
// More finds a few further ones in large domains.
const mostDominanceWork = 1 << 20

// undominated leaves out each value that another one which is left can replace at no cost, whatever the neighbours choose.
// That is Goldstein's (1994) test for dead ends. The result depends on the agent's constraints alone.
func undominated(setup algorithm.Setup) []int32 {
	kept := make([]int32, setup.Role.Size)
	for value := range kept {
		kept[value] = int32(value)
	}
	d, dense := newDominance(setup)
	if !dense {
		return kept
	}
	for at := len(kept) - 1; at >= 0 && d.work < mostDominanceWork; at-- {
		value := kept[at]
		if slices.ContainsFunc(kept, func(other int32) bool { return other != value && d.replaces(other, value) }) {
			kept = slices.Delete(kept, at, at+1)
		}
	}
	setup.CountChecks(d.work)
	return kept
}

// dominance compares two of an agent's values.
type dominance struct {
	top    int64
	values int
	// tables has the smallest first, since unary ones settle most comparisons.
	tables []ownTable
	work   int
}

// ownTable is a dense constraint in which the agent's value stays the same for a block of entries.
type ownTable struct {
	costs []int64
	block int
}

func newDominance(setup algorithm.Setup) (d dominance, dense bool) {
	d = dominance{top: setup.Top, values: int(setup.Role.Size)}
	for _, c := range setup.AllConstraints() {
		if c.Sparse {
			return d, false
		}
		table := ownTable{c.Costs, 1}
		for _, size := range c.Sizes[slices.Index(c.Scope, setup.Role.Id)+1:] {
			table.block *= size
		}
		d.tables = append(d.tables, table)
	}
	slices.SortStableFunc(d.tables, func(a, b ownTable) int { return len(a.costs) - len(b.costs) })
	return d, true
}

// replaces adds up the most that each constraint can lose by the change. Past the unary ones, it gives up once that is
// more than 0, although a later constraint might gain in all its rows.
func (d *dominance) replaces(better, worse int32) bool {
	var loss int64
	for _, table := range d.tables {
		lost, allowed := d.mostLost(table, int(better), int(worse))
		loss = max(loss+lost, -d.top)
		if !allowed || loss > 0 && len(table.costs) > d.values || loss >= d.top {
			return false
		}
	}
	return loss <= 0
}

// mostLost leaves out the rows in which the worse value is forbidden, since no allowed assignment has them.
func (d *dominance) mostLost(table ownTable, better, worse int) (most int64, allowed bool) {
	most = -d.top
	for rows := range slices.Chunk(table.costs, table.block*d.values) {
		after := rows[better*table.block:][:table.block]
		for i, before := range rows[worse*table.block:][:table.block] {
			switch {
			case before >= d.top:
			case after[i] >= d.top:
				d.work += i + 1
				return 0, false
			default:
				most = max(most, after[i]-before)
			}
		}
		d.work += table.block
	}
	return most, true
}
