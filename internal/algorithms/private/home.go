package private

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/adopt/adopt/algorithm"
	packed "github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/plan/parts"
)

// homeBytes is what an entry of a table takes at home: its cost, and room to work that out.
const homeBytes = 20

// home is an owner's own work, in the clear. Its variables are numbered as in the part.
type home struct {
	elimination
	plan  *plan
	owner int
	part  *parts.Boundary
	// The format's top is the plan's infinity.
	format   *packed.Format
	tables   [][]byte
	sumTerms []uint64
	room     uint64
}

// newHome refuses a part that does not fit, without saying by how much.
func newHome(p *plan, seat parts.Seat) (*home, error) {
	h := &home{plan: p, owner: int(seat.Agent), part: seat.Part, format: packed.NewFormat(int64(p.infinity), false)}
	if err := h.part.Tabulate(); err != nil { // which names the sum, and so must stay here
		return nil, errors.New("its owner has a sum of its own that is too wide for a private solve: round its weights, or solve without --private")
	}
	problem := h.part.Problem
	if !h.arrange(min(float64(seat.OwnMemory)/homeBytes, mostEntries)) {
		return nil, errors.New("its owner's own variables are too closely tied to be eliminated within the node's --max-memory")
	}
	ledger := &ledger{plan: p, maximize: problem.Maximize}
	for i, constraint := range problem.Constraints {
		costs := ledger.table(constraint.Table, problem.Sizes(constraint.Scope))
		h.tables = append(h.tables, h.pack(costs, constraint.Scope, h.scopes[i]))
	}
	for _, sum := range p.sums {
		if place := sum.placeOf(h.owner); place >= 0 {
			total := h.part.Totals[sum.Shares[place].Index]
			h.sumTerms = append(h.sumTerms, ledger.sumTerms(total, int(p.sizes[sum.Scope[place]]), place == 0)...)
		}
	}
	if !ledger.fits(problem.Limit) {
		return nil, refusal("its owner's costs do not fit the public setting of %d bits with %d decimals: "+
			"agree on another with --param %s=N --param %s=N, or have the owner round its costs", p.bits, p.decimals, bitsName, decimalsName)
	}
	h.room = ledger.room(problem.Limit, h.owner == 0)
	return h, nil
}

// arrange orders the interior, and reports whether its tables have no more than so many entries.
func (h *home) arrange(budget float64) bool {
	problem := h.part.Problem
	sizes, stays := make(sizes, len(problem.Variables)), slices.Repeat([]bool{true}, len(problem.Variables))
	for i, variable := range problem.Variables {
		sizes[i] = int32(len(variable.Domain.Values))
	}
	for _, variable := range h.part.Owned {
		stays[variable] = false
	}
	for _, variable := range h.part.Variables {
		stays[variable] = true
	}
	scopes := make([][]int32, len(problem.Constraints))
	for i, constraint := range problem.Constraints {
		if scopes[i] = asScope(constraint.Scope); sizes.count(scopes[i]) > budget {
			return false
		}
	}
	order, err := ordering.Partial(context.Background(), ordering.Graph{Sizes: sizes, Scopes: scopes}, stays)
	if err != nil {
		return false
	}
	h.elimination = newElimination(sizes, scopes, order)
	for _, scope := range scopes {
		slices.SortFunc(scope, h.laterFirst)
	}
	return h.stored() <= budget
}

// pack lays out a constraint's costs as a bucket needs them, in the order of the table's scope.
func (h *home) pack(costs []uint64, written []int, scope []int32) []byte {
	entries := h.format.Allocate(len(costs))
	for i, source := range h.sizes.indexes(scope, asScope(written)) {
		h.format.Put(entries, i, int64(costs[source]))
	}
	return entries
}

func asScope(variables []int) []int32 {
	scope := make([]int32, len(variables))
	for i, variable := range variables {
		scope[i] = int32(variable)
	}
	return scope
}

// uncounted keeps the size of an interior from the supervisor, who would see its checks.
type uncounted struct{ algorithm.Runtime }

func (uncounted) CountChecks(int) {}

// eliminate returns false if the run is over.
func (h *home) eliminate(runtime algorithm.Runtime) bool {
	for _, b := range h.buckets {
		left, finished := h.join(&b).Eliminate(uncounted{runtime}, false)
		if !finished {
			return false
		}
		h.tables = append(h.tables, left[0].Entries)
	}
	return true
}

// join returns a bucket's inputs as functions of its separator and then its variable.
func (h *home) join(b *bucket) *packed.Bucket {
	local := append(slices.Clone(b.separator), b.variable)
	sizes := make([]int32, len(local))
	for i, variable := range local {
		sizes[i] = h.sizes[variable]
	}
	inputs := []packed.Table{{Scope: []int32{int32(len(b.separator))}}} // or a variable in no constraint would leave no table
	for _, input := range b.inputs {
		table := packed.Table{Entries: h.tables[input]}
		for _, variable := range h.scopes[input] {
			table.Scope = append(table.Scope, int32(slices.Index(local, variable)))
		}
		inputs = append(inputs, table)
	}
	return packed.New(h.format, sizes, inputs, mostEntries)
}

// pick returns a cheapest value of a bucket's variable. It breaks ties at random, as the computing agents do.
func (h *home) pick(b *bucket, values []int32, random *rand.Rand) int32 {
	local, costs := make([]int32, len(b.separator)), make([]int64, h.sizes[b.variable])
	for i, variable := range b.separator {
		local[i] = values[variable]
	}
	h.join(b).Costs(local, costs)
	return slices.MinFunc(shuffledValues(h.sizes[b.variable], random), func(x, y int32) int { return cmp.Compare(costs[x], costs[y]) })
}

// addAt adds table[indexes[i]] to each sum[i], and saturates.
func (h *home) addAt(sum []uint64, table []byte, indexes []int32) {
	for i, index := range indexes {
		sum[i] = min(sum[i]+uint64(h.format.Entry(table, int(index))), h.plan.infinity)
	}
}

// numbers returns what the owner deals, once the interior is eliminated.
func (h *home) numbers() []uint64 {
	numbers := slices.Concat(slices.Concat(h.boundaryTables()...), h.sumTerms, []uint64{h.room})
	for _, agreed := range h.plan.agreements {
		if at := slices.Index(agreed.owners, h.owner); at >= 0 {
			// The top bit stays clear, so that the difference of two has a sign.
			numbers = append(numbers, binary.LittleEndian.Uint64(h.digest(agreed, at))>>1)
		}
	}
	return numbers
}

func (h *home) digest(agreed agreement, at int) []byte {
	if agreed.scope != nil {
		return h.part.Digests[agreed.constraints[at]]
	}
	var spelt string
	if agreed.sum != nil {
		spelt = fmt.Sprint(h.part.Totals[agreed.constraints[at]].Sum.Limits()) // a map is printed in the order of its keys
	} else if limit := h.part.Problem.Limit; limit != nil {
		spelt = limit.String()
	}
	digest := sha256.Sum256([]byte(spelt))
	return digest[:]
}

// boundaryTables adds each table that is left to one of the public ones that has all its variables.
func (h *home) boundaryTables() (tables [][]uint64) {
	own := map[int32]int32{}
	for i, variable := range h.plan.union.Parts[h.owner].Agents {
		own[variable] = int32(h.part.Variables[i])
	}
	var scopes [][]int32
	tablesOn := map[int32][]int{}
	for i, table := range h.plan.tablesOf[h.owner] {
		var scope []int32
		for _, variable := range h.plan.scopes[table] {
			scope = append(scope, own[variable])
			tablesOn[own[variable]] = append(tablesOn[own[variable]], i)
		}
		scopes, tables = append(scopes, scope), append(tables, make([]uint64, h.sizes.length(scope)))
	}
	for _, table := range h.left {
		scope, into := h.scopes[table], len(tables)-1
		if len(scope) > 0 {
			candidates := tablesOn[scope[0]]
			into = candidates[slices.IndexFunc(candidates, func(i int) bool { return covers(scopes[i], scope) })]
		}
		h.addAt(tables[into], h.tables[table], h.sizes.indexes(scopes[into], scope))
	}
	return tables
}

func covers(wide, narrow []int32) bool {
	return !slices.ContainsFunc(narrow, func(variable int32) bool { return !slices.Contains(wide, variable) })
}

// complete takes the values of plan.boundaryOf, and returns those of all the owner's variables.
func (h *home) complete(boundary []int32, random *rand.Rand) (own []int32) {
	values, known := make([]int32, len(h.sizes)), make([]bool, len(h.sizes))
	for i, variable := range h.part.Variables {
		if h.part.Outline.Variables[i].Owned {
			values[variable], boundary = boundary[0], boundary[1:]
		}
	}
	for _, b := range slices.Backward(h.buckets) {
		values[b.variable] = h.pick(&b, values, random)
	}
	for _, variable := range h.part.Owned {
		own = append(own, values[variable])
		known[variable] = true
	}
	// Nobody can recompute the total, but each owner can see that it breaks none of its own rules.
	for table, scope := range h.scopes {
		isOwn := !slices.ContainsFunc(scope, func(variable int32) bool { return !known[variable] })
		if isOwn && h.format.Entry(h.tables[table], h.sizes.index(scope, values)) == h.format.Top {
			panic("the revealed values are forbidden")
		}
	}
	return own
}
