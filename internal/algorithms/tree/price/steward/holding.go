package steward

import (
	"math/bits"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/price/cutting"
	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/internal/algorithms/tree/price/row"
)

// holding is an owner's problem, laid out for speed. It never changes.
//
// Each piece's variables are consecutive, and so are each variable's options: an option is one value of one variable.
type holding struct {
	variables []variable
	// first gives each variable's first option, and then their end.
	first []int32
	costs []int64
	// entries has what each option adds to rows, from its firstEntry on.
	entries    []entry
	firstEntry []int32
	pieces     []span
	// rows has the shared ones first.
	rows   []heldRow
	shared int
}

type variable struct {
	// agent is none for a copy, and start if there is no value to start from.
	agent algorithm.ID
	start int32
	piece int32
}

const none = -1

type entry struct {
	row    int32
	weight int64
}

// span is a piece: its variables, and its solver before any decision.
type span struct {
	from, to int32
	solver   piece.Solver
}

type heldRow struct {
	piece.Limit
	row.Slopes
	key       string
	totalBits int
}

func newHolding(cut cutting.Cut, stewards int) *holding {
	h := &holding{first: []int32{0}}
	numbers := make([]int32, len(cut.Variables))
	for index, p := range cut.Pieces {
		from := int32(len(h.variables))
		for _, old := range p.Variables {
			numbers[old] = int32(len(h.variables))
			h.addVariable(cut.Variables[old], int32(index))
		}
		h.pieces = append(h.pieces, span{from, int32(len(h.variables)), p.Solver})
	}
	own := slices.DeleteFunc(slices.Clone(cut.Rows), func(r *cutting.Row) bool { return r.Key != "" })
	rows := slices.DeleteFunc(cut.Rows, func(r *cutting.Row) bool { return r.Key == "" })
	h.shared, rows = len(rows), append(rows, own...)
	h.addEntries(rows, numbers)
	for _, r := range rows {
		var largest uint64
		for _, term := range r.Terms {
			if len(term.Weights) > 0 {
				largest += uint64(max(0, slices.Max(term.Weights)) - min(0, slices.Min(term.Weights)))
			}
		}
		totalBits := bits.Len64(largest)
		h.rows = append(h.rows, heldRow{r.Limit, row.SlopesOf(r.Limit, row.MostPrice(stewards*len(rows), totalBits)), r.Key, totalBits})
	}
	return h
}

func (h *holding) addVariable(v cutting.Variable, index int32) {
	held := variable{agent: v.Agent, start: none, piece: index}
	if v.Copy {
		held.agent = none
	}
	if v.Start != nil {
		held.start = *v.Start
	}
	h.variables, h.costs = append(h.variables, held), append(h.costs, v.Costs...)
	h.first = append(h.first, int32(len(h.costs)))
}

// addEntries turns the rows' terms round, so that each option's entries are ascending by row.
func (h *holding) addEntries(rows []*cutting.Row, numbers []int32) {
	each := func(visit func(option int32, e entry)) {
		for index, r := range rows {
			for _, term := range r.Terms {
				for i, value := range term.Values {
					if term.Weights[i] != 0 {
						visit(h.first[numbers[term.Variable]]+value, entry{int32(index), term.Weights[i]})
					}
				}
			}
		}
	}
	h.firstEntry = make([]int32, len(h.costs)+1)
	each(func(option int32, _ entry) { h.firstEntry[option+1]++ })
	for option := range h.costs {
		h.firstEntry[option+1] += h.firstEntry[option]
	}
	h.entries = make([]entry, h.firstEntry[len(h.costs)])
	next := slices.Clone(h.firstEntry)
	each(func(option int32, e entry) {
		h.entries[next[option]] = e
		next[option]++
	})
}

func (h *holding) entriesOf(option int32) []entry {
	return h.entries[h.firstEntry[option]:h.firstEntry[option+1]]
}

// costBits is the bit length of the total of the variables' ranges of cost.
func (h *holding) costBits() int {
	var total int64
	for v := range h.variables {
		least, most := piece.Out, int64(0)
		for _, cost := range h.costs[h.first[v]:h.first[v+1]] {
			if cost < piece.Out {
				least, most = min(least, cost), max(most, cost)
			}
		}
		total = min(piece.Out, total+max(0, most-least))
	}
	return bits.Len64(uint64(total))
}

// pieceCost is what a piece's variables, tables and sums charge for some values.
func (h *holding) pieceCost(p span, values []int32) int64 {
	cost := p.solver.Cost(values)
	for i, value := range values {
		cost = min(piece.Out, cost+h.costs[h.first[int(p.from)+i]+value])
	}
	return cost
}

// addTotals adds what the values of some variables, from one on, put in each row. A sign of -1 takes it out.
func (h *holding) addTotals(totals []int64, from int32, values []int32, sign int64) {
	for i, value := range values {
		for _, e := range h.entriesOf(h.first[int(from)+i] + value) {
			totals[e.row] += sign * e.weight
		}
	}
}

// assess returns what some values cost, the own rows included, and their totals in all rows.
func (h *holding) assess(values []int32) (cost int64, totals []int64) {
	totals = make([]int64, len(h.rows))
	h.addTotals(totals, 0, values, +1)
	for _, p := range h.pieces {
		cost = min(piece.Out, cost+h.pieceCost(p, values[p.from:p.to]))
	}
	for r := h.shared; r < len(h.rows); r++ {
		cost = min(piece.Out, cost+h.rows[r].Cost(totals[r]))
	}
	return cost, totals
}
