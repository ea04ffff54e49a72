package private

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/private/secret"
	"github.com/adopt/adopt/internal/plan/parts"
)

const (
	// fullWidth is the most bits that a secret number has.
	fullWidth = 64
	// mostEntries keeps an index into a table within an int32.
	mostEntries = math.MaxInt32

	// What a computing node holds for an entry: of a table, with the messages that brought it; of a sum while it is
	// being minimised; and of any sum until the end, to remember which row won.
	storedBytes  = 48
	workingBytes = 64
	choiceBytes  = 8
)

// plan is all that follows from what is public. Every node works it out alike.
//
// An owner deals, in this order: a table for each of its scopes, its terms in each shared sum, its room, and a digest
// for each of its agreements.
type plan struct {
	elimination
	union          *parts.Union
	order          []int32
	bits, decimals int
	// infinity is more than any finite total, and no dealt entry is larger. Sums are not cut back to it: width has
	// room for all tables to be infinite at once, and for a sign.
	infinity uint64
	width    int

	// tablesOf lists the tables that each owner deals. Its last has no scope.
	tablesOf   [][]int
	agreements []agreement
	sums       []sharedSum
	// steps lists the buckets that play a stage of their tournaments in each step. None waits for more than its inputs.
	steps [][]int
	// depths counts each variable's ancestors.
	depths            []int
	mostStages, depth int
}

// agreement is something that several owners must have alike: the constraints on a scope, a shared sum's limits,
// or else the problem's limit.
type agreement struct {
	scope  []int32
	sum    *parts.Sharing
	owners []int
	// constraints gives the scope's or the sum's index in each of those owners' outlines.
	constraints []int
}

func newPlan(union *parts.Union, order []int32, parameters algorithm.Parameters) (*plan, error) {
	if len(union.Parts) < secret.Parties {
		return nil, refusal("a private solve needs at least three owners, but there are %d: it splits each secret among three nodes, "+
			"so that no one of them can read it", len(union.Parts))
	}
	if !isPermutation(order, len(union.Owner)) {
		return nil, refusal("its plan does not eliminate each variable once")
	}
	if err := checkTotals(union); err != nil {
		return nil, err
	}
	p := &plan{union: union, order: order, bits: parameters.Int(bitsName), decimals: parameters.Int(decimalsName)}
	scopes := p.listTables()
	p.elimination = newElimination(union.Outline.Graph.Sizes, scopes, order)
	p.schedule()

	// A total less the owners' room lies between -3 and len(scopes)+3 infinities: see ledger.room.
	headroom := bits.Len(uint(len(union.Parts)*(len(scopes)+3))) + 1
	p.width = p.bits + headroom
	if p.width > fullWidth {
		return nil, refusal("%d owners with %d tables leave a cost only %d bits: give --param %s=%[3]d",
			len(union.Parts), len(scopes), fullWidth-headroom, bitsName)
	}
	p.infinity = uint64(len(union.Parts)) << p.bits
	return p, nil
}

func isPermutation(order []int32, count int) bool {
	for i, variable := range slices.Sorted(slices.Values(order)) {
		if int(variable) != i {
			return false
		}
	}
	return len(order) == count
}

// listTables sets tablesOf and agreements, and returns the tables' scopes.
func (p *plan) listTables() (scopes [][]int32) {
	limit := agreement{}
	p.tablesOf = make([][]int, len(p.union.Parts))
	known := map[string]int{}
	for owner, part := range p.union.Parts {
		limit.owners = append(limit.owners, owner)
		deal := func(scope []int32) {
			p.tablesOf[owner] = append(p.tablesOf[owner], len(scopes))
			scopes = append(scopes, scope)
		}
		for index, constraint := range part.Constraints {
			scope := make([]int32, len(constraint.Scope))
			for i, variable := range constraint.Scope {
				scope[i] = part.Agents[variable]
			}
			// The owner of the first variable by name counts a constraint, as it does in any solve of parts.
			if len(scope) > 0 && (constraint.Alone || part.Variables[constraint.Scope[0]].Owned) {
				deal(scope)
			}
			if constraint.Seal == nil {
				continue
			}
			key := fmt.Sprint(scope)
			if _, seen := known[key]; !seen {
				known[key] = len(p.agreements)
				p.agreements = append(p.agreements, agreement{scope: scope})
			}
			agreed := &p.agreements[known[key]]
			agreed.owners = append(agreed.owners, owner)
			agreed.constraints = append(agreed.constraints, index)
		}
		deal(nil)
	}
	for _, sum := range p.union.Totals {
		p.sums, scopes = append(p.sums, sharedSum{sum, len(scopes)}), append(scopes, sum.Scope)
		agreed := agreement{sum: sum}
		for _, share := range sum.Shares {
			agreed.owners, agreed.constraints = append(agreed.owners, share.Part), append(agreed.constraints, share.Index)
		}
		p.agreements = append(p.agreements, agreed)
	}
	p.agreements = append(p.agreements, limit)
	return scopes
}

// stages counts those of a tournament among so many rows. One row still gets one, in which nobody plays.
func stages(rows int32) int { return max(1, bits.Len32(uint32(rows-1))) }

// schedule sets steps, depths and their extremes.
func (p *plan) schedule() {
	ready := make([]int, len(p.scopes)) // the first step that can use each table
	for index, b := range p.buckets {
		step := 0
		for _, input := range b.inputs {
			step = max(step, ready[input])
		}
		for range stages(p.sizes[b.variable]) {
			if step == len(p.steps) {
				p.steps = append(p.steps, nil)
			}
			p.steps[step] = append(p.steps[step], index)
			step++
		}
		ready[b.output] = step
		p.mostStages = max(p.mostStages, stages(p.sizes[b.variable]))
	}
	p.depths = make([]int, len(p.sizes))
	for _, b := range slices.Backward(p.buckets) {
		if len(b.separator) > 0 {
			p.depths[b.variable] = p.depths[b.separator[len(b.separator)-1]] + 1
		}
		p.depth = max(p.depth, p.depths[b.variable])
	}
}

// boundaryOf lists an owner's boundary variables, in the order of its outline.
func (p *plan) boundaryOf(owner int) (variables []int32) {
	part := p.union.Parts[owner]
	for i, variable := range part.Agents {
		if part.Variables[i].Owned {
			variables = append(variables, variable)
		}
	}
	return variables
}

// rounds counts those of a problem that has a solution, as runCircuit makes them.
func (p *plan) rounds() int {
	agreeing := secret.NegativeRounds(fullWidth) + 1
	eliminating := (len(p.steps) + min(len(p.sums), 1)) * (secret.NegativeRounds(p.width) + secret.TimesRounds)
	deciding := secret.NegativeRounds(p.width) + 2
	return secret.SetupRounds + agreeing + shuffleRounds + eliminating + deciding + p.mostStages + p.depth
}

// messages counts what all agents send if there is a solution.
func (p *plan) messages() int64 {
	owners := len(p.union.Parts)
	deals := secret.Parties * (owners - 1) // and as many reveals: an agent sends itself nothing
	return int64(secret.Parties*p.rounds() + 2*deals + owners)
}

// bytes estimates the most that a computing node holds.
func (p *plan) bytes() float64 {
	busiest := 2 * sides * p.sumEntries() // a tournament compares only half of its entries
	for _, step := range p.steps {
		var entries float64
		for _, index := range step {
			entries += p.sizes.count(p.buckets[index].scope())
		}
		busiest = max(busiest, entries)
	}
	return storedBytes*p.stored() + workingBytes*busiest + choiceBytes*p.entries()
}

func (p *plan) checkMemory(memory int64) error {
	if p.bytes() <= float64(memory) && p.entries() <= mostEntries {
		return nil
	}
	var widest []int32
	for _, b := range p.buckets {
		if scope := b.scope(); p.sizes.count(scope) >= p.sizes.count(widest) {
			widest = scope
		}
	}
	const mebibyte = 1 << 20
	if sums := p.sumsOn(widest); sums != nil {
		return refusal("a private solve would need %.3g MiB on a computing node, and --memory is %.3g MiB. Its largest table is on "+
			"the totals of the shared sums %s. %s; or else raise --memory, and the nodes' --max-memory",
			min(p.bytes(), math.MaxFloat64)/mebibyte, float64(memory)/mebibyte, spellNames(sums), sumsAdvice)
	}
	return refusal("the owners' boundary has a width of %d, so a computing node would need %.3g MiB, and --memory is %.3g MiB. "+
		"Its largest table is on %s. To narrow it, give those variables fewer values, or have fewer constraints tie them "+
		"to each other, directly or through an owner's interior; or else raise --memory, and the nodes' --max-memory",
		max(len(widest)-1, 0), min(p.bytes(), math.MaxFloat64)/mebibyte, float64(memory)/mebibyte, p.spell(widest))
}

func (p *plan) spell(variables []int32) string {
	names := make([]string, len(variables))
	for i, variable := range variables {
		names[i] = p.union.Outline.Graph.Names[variable]
	}
	return spellNames(names)
}

// spellNames lists not so many that they flood a screen.
func spellNames(names []string) string {
	const mostNamed = 12
	if len(names) > mostNamed {
		names = append(names[:mostNamed:mostNamed], "and more")
	}
	return strings.Join(names, ", ")
}
