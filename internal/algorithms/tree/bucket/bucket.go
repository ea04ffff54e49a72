package bucket

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/cost/valuation"
)

// Bucket holds the functions on an agent's variable: its own constraints, and tables from its children.
type Bucket struct {
	format *Format
	// sizes gives the number of values at each position, and so ends with the agent's own.
	sizes  []int32
	values int
	groups []group
	checks int
	// row and totals are scratch space.
	row    []int64
	totals []uint64
}

// group is a mini-bucket: dense tables, or one sparse table.
type group struct {
	scope    []int32
	contexts int
	inputs   []input
	sparse   *Table
	// shifts moves cost between mini-buckets, value by value. Over a bucket's groups they add up to 0.
	shifts []int64
}

// input is a dense table with the distance in bytes between the rows of each variable's values.
type input struct {
	entries []byte
	axes    []axis
}

type axis struct{ variable, stride int }

// New splits tables, whose scopes all end with the agent's own variable, into mini-buckets of a limited size.
func New(format *Format, sizes []int32, tables []Table, limit int64) *Bucket {
	return NewSheltered(format, sizes, tables, limit, len(sizes)-1)
}

// NewSheltered is New where only the last so many variables before the agent's own may be joined.
// A table on any other variable shares a mini-bucket only if that leaves one variable.
func NewSheltered(format *Format, sizes []int32, tables []Table, limit int64, sheltered int) *Bucket {
	values := int(sizes[len(sizes)-1])
	b := &Bucket{
		format: format, sizes: sizes, values: values, checks: len(tables) * values,
		row: make([]int64, values), totals: make([]uint64, format.Words(values)),
	}
	inputs, scopes := make([]input, 0, len(tables)), make([][]int32, 0, len(tables))
	for i := range tables {
		table := &tables[i]
		scope := table.Scope[:len(table.Scope)-1]
		if table.sparse() {
			if Contexts(scope, sizes) > limit {
				b.groups = append(b.groups, group{scope: scope, sparse: new(*table)})
				continue
			}
			table = new(format.filled(table, sizes))
		}
		in := input{table.Entries, make([]axis, len(scope))}
		for j, stride := len(scope)-1, values*format.width; j >= 0; j-- {
			in.axes[j], stride = axis{int(scope[j]), stride}, stride*int(sizes[scope[j]])
		}
		inputs, scopes = append(inputs, in), append(scopes, scope)
	}
	for _, mini := range partition(scopes, sizes, limit, int32(len(sizes)-1-sheltered)) {
		g := group{scope: mini.Scope, contexts: int(mini.Contexts), inputs: make([]input, len(mini.Members))}
		for i, member := range mini.Members {
			g.inputs[i] = inputs[member]
		}
		b.groups = append(b.groups, g)
	}
	return b
}

// Whole reports whether the bucket was not split, so that eliminating its variable loses nothing.
func (b *Bucket) Whole() bool { return len(b.groups) <= 1 }

// Isolate prepares the bucket for many calls of Costs while other agents run on other cores.
func (b *Bucket) Isolate() {
	b.row, b.totals = Scratch[int64](len(b.row)), Scratch[uint64](len(b.totals))
}

// Checks returns the look-ups that one call of Costs makes.
func (b *Bucket) Checks() int { return b.checks }

// Work returns what Eliminate costs, in the unit of Format.Work.
func (b *Bucket) Work() (work int64) {
	for _, g := range b.groups {
		work += int64(b.format.Work(int64(g.contexts), b.values, len(b.groups)))
	}
	return work
}

// Eliminate returns a table for each mini-bucket: its least cost over the agent's values. With match set, it
// first makes the mini-buckets agree on what each value costs at best, which tightens their sum.
// It returns false if the run is over.
func (b *Bucket) Eliminate(runtime algorithm.Runtime, match bool) ([]Table, bool) {
	if match && !b.format.worst && !b.Whole() {
		matched := b.matchMoments(runtime)
		if !matched {
			return nil, false
		}
	}
	tables := make([]Table, len(b.groups))
	for i := range b.groups {
		g := &b.groups[i]
		if g.sparse != nil {
			runtime.CountChecks(len(g.sparse.Costs))
			tables[i] = g.sparse.withoutLast(b.values)
			continue
		}
		tables[i] = Table{Scope: g.scope, Entries: b.format.Allocate(g.contexts)}
		if !b.minimize(runtime, g, tables[i].Entries) {
			return nil, false
		}
	}
	return tables, true
}

// Costs gives each value its cost in the bucket under the separator's values, or valuation.Infinity.
// A sum leaves out what the eliminated tables already account for.
//
// Invariant: accounted is computed exactly as Eliminate computed the entries for this context, shifts included.
// So a residual is never negative, and tables plus residual is the true cost.
func (b *Bucket) Costs(local []int32, costs []int64) {
	top, accounted := b.format.Top, int64(0)
	clear(costs)
	for i := range b.groups {
		g := &b.groups[i]
		row := b.rowOf(g, local)
		costs := costs[:len(row)]
		if b.format.worst {
			for value, cost := range row {
				costs[value] = max(costs[value], cost)
			}
			continue
		}
		for value, cost := range row {
			costs[value] = min(costs[value]+cost, top)
		}
		accounted = min(accounted+g.least(row, top), top)
	}
	for value, cost := range costs {
		costs[value] = cost - accounted
		if cost >= top {
			costs[value] = valuation.Infinity
		}
	}
}

// rowOf returns a mini-bucket's cost for each value, in scratch space.
func (b *Bucket) rowOf(g *group, local []int32) []int64 {
	f, row := b.format, b.row
	if t := g.sparse; t != nil {
		for value := range row {
			row[value] = t.Fallback
		}
		first, end := t.rows(g.scope, local)
		for at := first; at < end; at++ {
			row[t.tuple(at)[len(g.scope)]] = t.Costs[at]
		}
		return row
	}
	totals := b.totals
	for word := range totals {
		totals[word] = f.biases
	}
	for i := range g.inputs {
		in := &g.inputs[i]
		offset := 0
		for _, axis := range in.axes {
			offset += int(local[axis.variable]) * axis.stride
		}
		for word := range totals {
			totals[word] = f.combine(totals[word], load(in.entries, offset+word*wordBytes))
		}
	}
	value := 0
	for _, word := range totals {
		for end := min(value+f.lanes, len(row)); value < end; value++ {
			row[value], word = f.cost(word), word>>(f.bits&63)
		}
	}
	return row
}

// least is the entry of the eliminated table that goes with a row.
func (g *group) least(row []int64, top int64) int64 {
	least := top
	for value, cost := range row {
		if g.shifts != nil && cost < top {
			cost += g.shifts[value]
		}
		least = min(least, cost)
	}
	return least
}

// matchMoments divides each value's least total equally among the dense mini-buckets.
func (b *Bucket) matchMoments(runtime algorithm.Runtime) bool {
	var dense []*group
	totals := make([]int64, b.values)
	for i := range b.groups {
		g := &b.groups[i]
		if g.sparse != nil {
			continue
		}
		least, ok := b.marginals(runtime, g)
		if !ok {
			return false
		}
		for value, cost := range least {
			totals[value] = min(totals[value]+cost, b.format.Top)
		}
		dense, g.shifts = append(dense, g), least
	}
	// The earlier mini-buckets take the remainder of the division, so a value's shifts add up to exactly 0.
	for i, g := range dense {
		for value, total := range totals {
			g.shifts[value] = (total+int64(len(dense)-1-i))/int64(len(dense)) - g.shifts[value]
			if total == b.format.Top {
				g.shifts[value] = total
			}
		}
	}
	return true
}
