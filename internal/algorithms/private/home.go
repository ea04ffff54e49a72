package private

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/plan/parts"
)

// homeBytes is what an entry of a table takes at home: its cost, its best value, and room to work those out.
const homeBytes = 28

// home is an owner's own work, in the clear. Its variables are numbered as in the part.
type home struct {
	elimination
	plan  *plan
	owner int
	part  *parts.Boundary
	// No entry of a table is above the plan's infinity.
	tables   [][]uint64
	sumTerms []uint64
	room     uint64
	// choices gives for each bucket the best value in each context.
	choices [][]int32
}

// newHome refuses a part that does not fit, without saying by how much.
func newHome(p *plan, seat parts.Seat) (*home, error) {
	h := &home{plan: p, owner: int(seat.Agent), part: seat.Part}
	if err := h.part.Tabulate(); err != nil { // which names the sum, and so must stay here
		return nil, errors.New("its owner has a sum of its own that is too wide for a private solve: round its weights, or solve without --private")
	}
	problem := h.part.Problem
	if !h.arrange(min(float64(seat.OwnMemory)/homeBytes, mostEntries)) {
		return nil, errors.New("its owner's own variables are too closely tied to be eliminated within the node's --max-memory")
	}
	ledger := &ledger{plan: p, maximize: problem.Maximize}
	for _, constraint := range problem.Constraints {
		h.tables = append(h.tables, ledger.table(constraint.Table, problem.Sizes(constraint.Scope)))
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
	sizes, interior := make(sizes, len(problem.Variables)), make([]bool, len(problem.Variables))
	for i, variable := range problem.Variables {
		sizes[i] = int32(len(variable.Domain.Values))
	}
	for _, variable := range h.part.Owned {
		interior[variable] = true
	}
	for _, variable := range h.part.Variables {
		interior[variable] = false
	}
	scopes := make([][]int32, len(problem.Constraints))
	for i, constraint := range problem.Constraints {
		for _, variable := range constraint.Scope {
			scopes[i] = append(scopes[i], int32(variable))
		}
	}
	order, found := orderInterior(sizes, scopes, interior, budget)
	if !found {
		return false
	}
	h.elimination = newElimination(sizes, scopes, order)
	return h.stored() <= budget
}

// eliminate returns false if the run is over. It breaks ties at random, as the computing agents do.
func (h *home) eliminate(runtime algorithm.Runtime, random *rand.Rand) bool {
	for _, b := range h.buckets {
		least, choice := slices.Repeat([]uint64{h.plan.infinity}, h.sizes.length(b.separator)), make([]int32, h.sizes.length(b.separator))
		row := make([]uint64, len(least))
		for _, value := range shuffledValues(h.sizes[b.variable], random) {
			if goesOn := runtime.Parallel(0, func(int) {}); !goesOn {
				return false
			}
			h.sumRow(row, &b, value)
			for context, cost := range row {
				if cost < least[context] {
					least[context], choice[context] = cost, value
				}
			}
		}
		h.tables, h.choices = append(h.tables, least), append(h.choices, choice)
	}
	return true
}

func (h *home) sumRow(row []uint64, b *bucket, value int32) {
	clear(row)
	for _, input := range b.inputs {
		scope := h.scopes[input]
		h.addAt(row, h.tables[input][value*h.sizes.stride(scope, b.variable):], h.sizes.indexes(b.separator, scope))
	}
}

// addAt adds table[indexes[i]] to each sum[i], and saturates.
func (h *home) addAt(sum, table []uint64, indexes []int32) {
	for i, index := range indexes {
		sum[i] = min(sum[i]+table[index], h.plan.infinity)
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
func (h *home) complete(boundary []int32) (own []int32) {
	values, known := make([]int32, len(h.sizes)), make([]bool, len(h.sizes))
	for i, variable := range h.part.Variables {
		if h.part.Outline.Variables[i].Owned {
			values[variable], boundary = boundary[0], boundary[1:]
		}
	}
	for i, b := range slices.Backward(h.buckets) {
		values[b.variable] = h.choices[i][h.sizes.index(b.separator, values)]
	}
	for _, variable := range h.part.Owned {
		own = append(own, values[variable])
		known[variable] = true
	}
	// Nobody can recompute the total, but each owner can see that it breaks none of its own rules.
	for table, scope := range h.scopes {
		isOwn := !slices.ContainsFunc(scope, func(variable int32) bool { return !known[variable] })
		if isOwn && h.tables[table][h.sizes.index(scope, values)] == h.plan.infinity {
			panic("the revealed values are forbidden")
		}
	}
	return own
}
