package private

import (
	"slices"

	"github.com/adopt/adopt/internal/algorithms/private/secret"
)

// circuit is the work of one computing agent. It opens two things only: whether the owners agree, and whether there is
// a solution. Nothing else here can branch on a secret, since no agent knows one.
//
// That is why it does not eliminate with the package bucket, as everything in the clear does: that compares and
// saturates costs, where a circuit can only add shares and play rounds.
type circuit struct {
	*plan
	party  *secret.Party
	tables []secret.Numbers
	// sumTerms holds what each of a shared sum's owners has dealt for it.
	sumTerms [][]secret.Numbers
	// room is the sum of the owners' own: see ledger.room.
	room secret.Numbers
	// digests holds those of each agreement, in the order of its owners.
	digests     [][]secret.Numbers
	tournaments []tournament
}

// tournament finds the least of a bucket's rows, in all of the separator's contexts at once. In each stage the first
// half of the rows plays the second half, and an odd row at the end rests. The first wins a tie: see shuffleValues.
type tournament struct {
	contexts int
	rows     secret.Numbers
	// upsets says for each stage where the second half has won.
	upsets []secret.Bits
}

// half counts the entries of the rows that play on each side.
func (t *tournament) half() int { return t.rows.Len() / t.contexts / 2 * t.contexts }

// outcome is how a circuit ends.
type outcome struct {
	disagreement error
	feasible     bool
	// pieces has what each owner is to be sent, if there is a solution.
	pieces [][]byte
}

// runCircuit takes each owner's deal. It makes the rounds that plan.rounds counts.
func runCircuit(p *plan, party *secret.Party, deals [][]byte) outcome {
	c := &circuit{
		plan: p, party: party, tables: make([]secret.Numbers, len(p.scopes)), room: secret.Zeros(1),
		digests: make([][]secret.Numbers, len(p.agreements)), tournaments: make([]tournament, len(p.buckets)),
		sumTerms: make([][]secret.Numbers, len(p.sums)),
	}
	for owner, dealt := range deals {
		c.take(owner, dealt)
		deals[owner] = nil // which makes room for the shuffle
	}
	if err := c.checkAgreements(); err != nil {
		return outcome{disagreement: err}
	}
	c.tabulateSums()
	renamings := c.shuffleValues()
	for _, step := range c.steps {
		c.playStage(step)
	}
	ended := outcome{feasible: c.isFeasible(), pieces: make([][]byte, len(deals))}
	if !ended.feasible {
		return ended // the values that break the fewest rules would say something of those
	}
	values := c.pickValues(c.findWinners())
	c.restoreValues(values, renamings)
	for owner := range deals {
		var own []secret.Bits
		for _, variable := range c.boundaryOf(owner) {
			own = append(own, values[variable])
		}
		ended.pieces[owner] = party.Reveal(secret.JoinBits(own...))
	}
	return ended
}

// take undoes home.numbers.
func (c *circuit) take(owner int, dealt []byte) {
	rest := secret.Take(dealt)
	cut := func(count int) secret.Numbers {
		first := rest.Slice(0, count)
		rest = rest.Slice(count, rest.Len())
		return first
	}
	for _, table := range c.tablesOf[owner] {
		c.tables[table] = cut(c.sizes.length(c.scopes[table]))
	}
	for i, sum := range c.sums {
		if place := sum.placeOf(owner); place >= 0 {
			c.sumTerms[i] = append(c.sumTerms[i], cut(sumLists*int(c.sizes[sum.Scope[place]])))
		}
	}
	c.room.Add(cut(1))
	for i, agreed := range c.agreements {
		if slices.Contains(agreed.owners, owner) {
			c.digests[i] = append(c.digests[i], cut(1))
		}
	}
}

// checkAgreements compares each owner's digest with that of the first. Two differ if one is the less: which one stays secret.
func (c *circuit) checkAgreements() error {
	var firsts, others []secret.Numbers
	for _, digests := range c.digests {
		for _, digest := range digests[1:] {
			firsts, others = append(firsts, digests[0]), append(others, digest)
		}
	}
	count := len(firsts)
	differences := secret.JoinNumbers(slices.Concat(firsts, others)...)
	differences.Subtract(secret.JoinNumbers(slices.Concat(others, firsts)...))
	less := c.party.Negative(differences, fullWidth)
	differs := c.party.Open(less.Slice(0, count).Xor(less.Slice(count, 2*count)))
	for _, agreed := range c.agreements {
		for _, owner := range agreed.owners[1:] {
			if differs[0] == 1 {
				return c.disagreement(agreed, owner)
			}
			differs = differs[1:]
		}
	}
	return nil
}

func (c *circuit) disagreement(agreed agreement, owner int) error {
	first, other := c.union.Parts[agreed.owners[0]].Name, c.union.Parts[owner].Name
	if agreed.sum != nil {
		return refusal("the parts %q and %q give the sum %q different limits or penalties", first, other, agreed.sum.Name)
	}
	if agreed.scope == nil {
		return refusal("the parts %q and %q have a different cost_limit", first, other)
	}
	return refusal("the parts %q and %q give the constraints on %s different costs or names", first, other, c.spell(agreed.scope))
}

// playStage plays one stage in each of some buckets, all in the same rounds.
func (c *circuit) playStage(buckets []int) {
	entries := 0
	for _, index := range buckets {
		if c.tournaments[index].upsets == nil {
			c.tournaments[index] = c.sum(&c.buckets[index])
		}
		entries += c.tournaments[index].half()
	}
	// The winner is first + (second - first) * [second < first].
	gaps, at := secret.Zeros(entries), 0
	for _, index := range buckets {
		t := &c.tournaments[index]
		half := t.half()
		gaps.Slice(at, at+half).Add(t.rows.Slice(half, 2*half))
		gaps.Slice(at, at+half).Subtract(t.rows.Slice(0, half))
		at += half
	}
	upsets := c.party.Negative(gaps, c.width)
	gains := c.party.Times(upsets, gaps, c.width)
	at = 0
	for _, index := range buckets {
		t := &c.tournaments[index]
		half := t.half()
		t.rows = secret.JoinNumbers(t.rows.Slice(0, half), t.rows.Slice(2*half, t.rows.Len()))
		t.rows.Slice(0, half).Add(gains.Slice(at, at+half))
		t.upsets = append(t.upsets, upsets.Slice(at, at+half))
		at += half
		if t.rows.Len() == t.contexts {
			c.tables[c.buckets[index].output] = t.rows
		}
	}
}

func (c *circuit) sum(b *bucket) tournament {
	scope := b.scope()
	t := tournament{contexts: c.sizes.length(b.separator), rows: secret.Zeros(c.sizes.length(scope))}
	for _, input := range b.inputs {
		t.rows.AddAt(c.tables[input], c.sizes.indexes(scope, c.scopes[input]))
	}
	return t
}

// isFeasible opens whether the optimum is below both infinity and the limit, but not which of them it misses.
func (c *circuit) isFeasible() bool {
	total := secret.Zeros(1)
	for _, table := range c.left {
		total.Add(c.tables[table])
	}
	excesses := secret.JoinNumbers(total, total)
	excesses.Subtract(secret.JoinNumbers(c.party.Constant(c.infinity), c.room))
	below := c.party.Negative(excesses, c.width)
	return c.party.Open(c.party.And(below.Slice(0, 1), below.Slice(1, 2)))[0] == 1
}

// findWinners returns for each bucket a table on its scope that is 1 where the row is the context's best.
// It goes back through the stages: whatever has won from one stage on is, in the stage before, one of two rows.
func (c *circuit) findWinners() []secret.Bits {
	winners := make([]secret.Bits, len(c.buckets))
	for index, t := range c.tournaments {
		winners[index] = secret.Ones(t.contexts)
	}
	for stage := c.mostStages - 1; stage >= 0; stage-- {
		var playing []int
		var won, upsets []secret.Bits
		for index, t := range c.tournaments {
			if stage < len(t.upsets) {
				playing = append(playing, index)
				won = append(won, winners[index].Slice(0, t.upsets[stage].Len()))
				upsets = append(upsets, t.upsets[stage])
			}
		}
		seconds, at := c.party.And(secret.JoinBits(won...), secret.JoinBits(upsets...)), 0
		for i, index := range playing {
			half := won[i].Len()
			second, rested := seconds.Slice(at, at+half), winners[index].Slice(half, winners[index].Len())
			winners[index] = secret.JoinBits(won[i].Xor(second), second, rested)
			at += half
		}
	}
	return winners
}

// pickValues returns for each variable a bit for each value, of which one is set.
//
// Invariant: before the round of a depth, a table of winners has lost all variables above that depth. So those of the
// variables at that depth are down to one bit for each value, and can select in the tables of their descendants.
func (c *circuit) pickValues(winners []secret.Bits) []secret.Bits {
	values, pending := make([]secret.Bits, len(c.sizes)), make([][]int32, len(c.sizes))
	for index, b := range c.buckets {
		values[b.variable], pending[b.variable] = winners[index], b.separator
	}
	for depth := range c.depth {
		var selections []secret.Selection
		var selecting []int
		for variable, separator := range pending {
			if len(separator) > 0 && c.depths[separator[0]] == depth {
				selections = append(selections, secret.Selection{Row: values[separator[0]], Table: values[variable], Blocks: int(c.sizes[variable])})
				selecting = append(selecting, variable)
			}
		}
		for i, selected := range c.party.Select(selections) {
			variable := selecting[i]
			values[variable], pending[variable] = selected, pending[variable][1:]
		}
	}
	return values
}
