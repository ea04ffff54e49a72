// Package cutting cuts what one owner's agents have pooled into pieces that can be solved exactly, and rows that join them.
//
// A table between two owners is hosted by one of them, on copies of the other's variables. Rows then say that a copy
// equals its original. A table that only forbids pairs needs no host: it is rows that say "not both".
package cutting

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/messages"
)

// Variable is a member's variable, or a copy of some variable.
type Variable struct {
	// Agent is that of the variable, or of the original.
	Agent algorithm.ID
	Copy  bool
	Start *int32
	// Costs has what the constraints on this variable alone charge for each value.
	Costs []int64
}

// Row is a sum of some variables' terms.
type Row struct {
	piece.Limit
	// Key names a row that other owners have terms in too. It is empty for any other.
	Key   string
	Terms []Term
}

// Term lists the values of a variable that count in a row, and their weights.
type Term struct {
	Variable int32
	Values   []int32
	Weights  []int64
}

// Piece is some variables, in its solver's order.
type Piece struct {
	Variables []int32
	Solver    piece.Solver
}

// Cut is an owner's problem. Each variable is in one piece. Costs are in ticks.
type Cut struct {
	Variables []Variable
	Pieces    []Piece
	Rows      []*Row
}

// Pool is what a steward has been given.
type Pool struct {
	Steward algorithm.ID
	// Shares is ascending by agent, and SharedSums by id.
	Shares     []*messages.Pooled
	SharedSums []int32
	Top        int64
	// Ticks is the bits by which a cost is shifted.
	Ticks int
}

// draft is a cut in the making.
type draft struct {
	Cut
	Pool
	// tables have several variables, all of them in Variables. sums are those that a piece may keep.
	tables []table
	sums   []*Row
	// numbers gives the variable of each member, and the copy of each other agent that has one.
	numbers map[algorithm.ID]int32
	keys    map[string]bool
}

// table is a constraint, with the draft's variables as its scope.
type table struct {
	*messages.Constraint
	scope []int32
}

// New cuts a pool. The same pool always gives the same cut.
func New(pool Pool) Cut {
	d := &draft{Pool: pool, numbers: map[algorithm.ID]int32{}, keys: map[string]bool{}}
	for _, pooled := range pool.Shares {
		role := pooled.Share.Role
		d.numbers[role.Id] = d.add(Variable{Agent: role.Id, Start: role.Start}, role.Size)
	}
	for _, pooled := range pool.Shares {
		d.takeTables(pooled)
	}
	d.takeSums()
	d.cut()
	return d.Cut
}

func (d *draft) add(variable Variable, size int32) int32 {
	variable.Costs = make([]int64, size)
	d.Variables = append(d.Variables, variable)
	return int32(len(d.Variables) - 1)
}

func (d *draft) size(variable int32) int32 { return int32(len(d.Variables[variable].Costs)) }

func (d *draft) ticks(cost int64) int64 {
	if cost >= d.Top {
		return piece.Out
	}
	return cost << d.Ticks
}

// takeTables takes each table from the first of its agents that is a member.
func (d *draft) takeTables(pooled *messages.Pooled) {
	role := pooled.Share.Role
	positionOf := algorithm.Positions(role.Neighbors, role.Id)
	for _, held := range pooled.Share.Constraints {
		if len(held.Scope) == 1 {
			d.charge(d.numbers[role.Id], d.dense(held, []int32{role.Size}))
			continue
		}
		sizes, stewards := make([]int32, len(held.Scope)), make([]algorithm.ID, len(held.Scope))
		for i, agent := range held.Scope {
			sizes[i], stewards[i] = role.Size, d.Steward
			if at := positionOf(agent); agent != role.Id {
				sizes[i], stewards[i] = role.NeighborSizes[at], pooled.NeighborStewards[at]
			}
		}
		if held.Scope[slices.Index(stewards, d.Steward)] == role.Id {
			d.takeTable(held, sizes, stewards)
		}
	}
}

func (d *draft) charge(variable int32, costs []int64) {
	for value, cost := range costs {
		total := &d.Variables[variable].Costs[value]
		*total = min(piece.Out, *total+cost)
	}
}

// takeTable must decide as the other owners of the scope do, so it goes by the table alone.
func (d *draft) takeTable(held *messages.Constraint, sizes []int32, stewards []algorithm.ID) {
	foreign := slices.ContainsFunc(stewards, func(steward algorithm.ID) bool { return steward != d.Steward })
	if foreign && d.shareConflicts(held, sizes, stewards) {
		return
	}
	host := stewards[slices.Index(held.Scope, slices.Max(held.Scope))]
	scope := make([]int32, len(held.Scope))
	for i, agent := range held.Scope {
		if _, copied := d.numbers[agent]; host == d.Steward && !copied {
			d.numbers[agent] = d.add(Variable{Agent: agent, Copy: true}, sizes[i])
			d.tie(host, agent, -1)
		}
		if host != d.Steward && stewards[i] == d.Steward {
			d.tie(host, agent, +1)
		}
		scope[i] = d.numbers[agent]
	}
	if host == d.Steward {
		d.tables = append(d.tables, table{held, scope})
	}
}

// The first byte of a row's key.
const (
	sumKey byte = iota + 1
	copyKey
	conflictKey
)

func key(kind byte, numbers ...int32) string {
	bytes := []byte{kind}
	for _, number := range numbers {
		bytes = binary.AppendVarint(bytes, int64(number))
	}
	return string(bytes)
}

var equality = piece.Limit{Under: piece.Out, Over: piece.Out}

// tie adds this owner's side of the rows that equate an agent's variable with a host's copy.
func (d *draft) tie(host, agent algorithm.ID, sign int64) {
	variable := d.numbers[agent]
	for value := range d.size(variable) {
		d.share(&Row{equality, key(copyKey, host, agent, value), []Term{{variable, []int32{value}, []int64{sign}}}})
	}
}

func (d *draft) share(row *Row) {
	if !d.keys[row.Key] {
		d.keys[row.Key] = true
		d.Rows = append(d.Rows, row)
	}
}

func (d *draft) takeSums() {
	rows := map[int32]*Row{}
	for variable, pooled := range d.Shares {
		for _, term := range pooled.Share.Terms {
			row := rows[term.Sum.Id]
			if row == nil {
				row = &Row{Limit: d.limitOf(term.Sum)}
				rows[term.Sum.Id] = row
			}
			row.Terms = append(row.Terms, Term{int32(variable), term.Values, term.Weights})
		}
	}
	for _, id := range slices.Sorted(maps.Keys(rows)) {
		row := rows[id]
		_, shared := slices.BinarySearch(d.SharedSums, id)
		switch {
		case shared:
			row.Key = key(sumKey, id)
			d.share(row)
		case len(row.Terms) == 1:
			costs := d.weights(row.Terms[0])
			for value, weight := range costs {
				costs[value] = row.Cost(weight)
			}
			d.charge(row.Terms[0].Variable, costs)
		default:
			d.sums = append(d.sums, row)
		}
	}
}

func (d *draft) limitOf(sum *messages.Sum) piece.Limit {
	limit := piece.Limit{Least: sum.GetAtLeast(), Most: sum.GetAtMost(), Under: d.ticks(sum.PenaltyUnder), Over: d.ticks(sum.PenaltyOver)}
	if sum.AtLeast == nil {
		limit.Least = limit.Most
	}
	if sum.AtMost == nil {
		limit.Most = limit.Least
	}
	return limit
}

// weights has one for each value.
func (d *draft) weights(term Term) []int64 {
	weights := make([]int64, d.size(term.Variable))
	for i, value := range term.Values {
		weights[value] = term.Weights[i]
	}
	return weights
}

func combinations(sizes []int32) float64 {
	count := 1.0
	for _, size := range sizes {
		count = min(count*float64(size), math.MaxInt64)
	}
	return count
}

// dense lists a constraint's every cost.
func (d *draft) dense(held *messages.Constraint, sizes []int32) []int64 {
	costs := slices.Repeat([]int64{d.ticks(held.Fallback)}, int(combinations(sizes)))
	for row, cost := range held.Costs {
		index := row
		if held.Sparse {
			index = 0
			for column, size := range sizes {
				index = index*int(size) + int(held.Tuples[row*len(sizes)+column])
			}
		}
		costs[index] = d.ticks(cost)
	}
	return costs
}
