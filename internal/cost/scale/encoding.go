package scale

import (
	"math/big"

	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// Encoding is the part of a scale that the holder of a constraint needs.
type Encoding struct {
	// Decimals is the number of digits after the point that a unit resolves. At -2, a unit is 100.
	Decimals int
	Maximize bool
	// Floor is the cost, in the sign of the search, that 0 units stand for in all constraints alike.
	// Nil takes for that each constraint's own best cost, which only a sum allows.
	Floor *big.Rat
	// Top is more than any total that is allowed.
	Top int64
}

// Encoder turns constraints into their form in a share.
type Encoder struct {
	converter
	floor origin
	known map[*model.Table]*messages.Constraint
}

// NewEncoder returns an encoder that keeps shared tables shared.
func NewEncoder(encoding Encoding) *Encoder {
	e := &Encoder{converter: converter{Encoding: encoding, powers: map[int]*big.Int{}}, known: map[*model.Table]*messages.Constraint{}}
	if encoding.Floor != nil {
		e.floor = e.originAtFloor()
	}
	return e
}

// Encode returns a table's costs in units, on the agents in scope, whose domains have these sizes.
func (e *Encoder) Encode(table *model.Table, sizes []int, scope []int32) *messages.Constraint {
	return e.encode(table, sizes, scope, e.originOf)
}

func (e *Encoder) encode(table *model.Table, sizes []int, scope []int32, originOf func(*model.Table, []int) origin) *messages.Constraint {
	if known := e.known[table]; known != nil {
		return &messages.Constraint{Scope: scope, Sparse: known.Sparse, Costs: known.Costs, Tuples: known.Tuples, Fallback: known.Fallback}
	}
	from := originOf(table, sizes)
	constraint := &messages.Constraint{Scope: scope}
	var fallback int64
	if table.UsesDefault(sizes) {
		fallback = e.units(table.Default, from)
	}
	count := model.TupleCount(sizes)
	constraint.Sparse = table.Sparse && !worthFilling(count, len(table.Costs))
	if table.Sparse && !constraint.Sparse {
		constraint.Costs = e.filled(table, sizes, fallback, from)
	} else {
		constraint.Tuples, constraint.Fallback, constraint.Costs = table.Tuples, fallback, make([]int64, len(table.Costs))
		for i, cost := range table.Costs {
			constraint.Costs[i] = e.units(cost, from)
		}
	}
	if len(constraint.Costs) > smallTable {
		e.known[table] = constraint
	}
	return constraint
}

func (e *Encoder) originOf(table *model.Table, sizes []int) origin {
	switch {
	case e.Floor != nil:
		return e.floor
	case e.Maximize:
		return e.originAt(extentOf(table, sizes).greatest)
	}
	return e.originAt(extentOf(table, sizes).least)
}

// worthFilling reports whether a sparse table is small enough, or full enough, to be looked up as a dense one.
func worthFilling(tuples, listed int) bool {
	return tuples <= 512+32*listed && tuples <= 1<<16+4*listed
}

func (e *Encoder) filled(table *model.Table, sizes []int, fallback int64, from origin) []int64 {
	costs := make([]int64, model.TupleCount(sizes))
	for i := range costs {
		costs[i] = fallback
	}
	for row, cost := range table.Costs {
		index := 0
		for i, value := range table.Row(row) {
			index = index*sizes[i] + int(value)
		}
		costs[index] = e.units(cost, from)
	}
	return costs
}
