package private

// A shared sum is a table on its owners' totals, which the computing agents work out on secret shares.
//
// For each of its two limits, an owner deals its terms of two numbers, for each value of its total: of the slack, which
// is negative beyond the limit, and of what that then costs. The first owner brings the limit itself. A limit that the
// sum lacks is dealt as zeros, so nobody else learns which it has.

import (
	"math/big"
	"slices"

	"github.com/adopt/adopt/internal/algorithms/private/secret"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/model"
)

const (
	// sides counts a sum's limits, and sumLists what an owner deals for a value: the slack of each, then the cost of each.
	sides    = 2
	sumLists = 2 * sides
)

const sumsAdvice = "Solve without --private, which keeps the terms at home but shows the owners' totals; " +
	"or round the weights so that fewer totals are possible, or share fewer sums among fewer owners"

// checkTotals refuses the sums in which some owner has too many.
func checkTotals(union *parts.Union) error {
	var names []string
	for _, sum := range union.Totals {
		if slices.ContainsFunc(sum.Shares, func(share parts.Share) bool { return share.TooMany }) {
			names = append(names, sum.Name)
		}
	}
	if names == nil {
		return nil
	}
	return refusal("an owner can have over %d different totals in the shared sums %s, which is too wide for a private solve. %s",
		parts.MostTotals, spellNames(names), sumsAdvice)
}

// sharedSum is the shape of one. Its table's scope has a variable for each of its shares.
type sharedSum struct {
	*parts.Sharing
	table int
}

// placeOf returns an owner's place among the sum's shares, or -1.
func (s sharedSum) placeOf(owner int) int {
	return slices.IndexFunc(s.Shares, func(share parts.Share) bool { return share.Part == owner })
}

// sumEntries counts those of all the sums' tables.
func (p *plan) sumEntries() (entries float64) {
	for _, sum := range p.sums {
		entries += p.sizes.count(sum.Scope)
	}
	return entries
}

// sumsOn names the sums that have a total among some variables.
func (p *plan) sumsOn(variables []int32) (names []string) {
	for _, sum := range p.sums {
		if slices.ContainsFunc(sum.Scope, func(total int32) bool { return slices.Contains(variables, total) }) {
			names = append(names, sum.Name)
		}
	}
	return names
}

// sumTerms returns an owner's lists for a total with so many values, end to end.
func (l *ledger) sumTerms(total parts.Total, size int, first bool) []uint64 {
	numbers := make([]uint64, sumLists*size)
	for side, limit := range [sides]*model.Limit{total.Sum.Under, total.Sum.Over} {
		if limit == nil {
			continue
		}
		slacks, costs := numbers[side*size:], numbers[(sides+side)*size:]
		var worst int64 // the owners' worst add up to more than any penalty
		for value, slack := range total.Values {
			if first {
				slack -= limit.Total
			}
			if limit == total.Sum.Over {
				slack = -slack
			}
			amount := total.Sum.Amount(slack).Rat()
			slacks[value] = uint64(l.whole(amount))
			if !limit.Penalty.IsForbidden() {
				cost := -l.whole(amount.Mul(amount, total.Sum.WrittenPenalty(limit).Rat()))
				costs[value], worst = uint64(cost), max(worst, cost)
			} else if first {
				costs[value] = l.infinity
			}
		}
		l.span.Add(&l.span, big.NewInt(worst))
	}
	return numbers
}

// whole returns an amount in units, which must be a whole number of no more than the plan's bits.
func (l *ledger) whole(amount *big.Rat) int64 {
	units := new(big.Rat).Mul(amount, model.PowerOfTen(l.decimals))
	if !units.IsInt() || units.Num().BitLen() > l.bits {
		l.misfit = true
		return 0
	}
	return units.Num().Int64()
}

// tabulateSums makes all the sums' tables in the same rounds. Each entry is, for either limit, cost * [slack < 0].
func (c *circuit) tabulateSums() {
	if len(c.sums) == 0 {
		return
	}
	entries := sides * int(c.sumEntries())
	slacks, costs, at := secret.Zeros(entries), secret.Zeros(entries), 0
	for i, sum := range c.sums {
		length := c.sizes.length(sum.Scope)
		for place, variable := range sum.Scope {
			size, indexes := int(c.sizes[variable]), c.sizes.indexes(sum.Scope, []int32{variable})
			list := func(number int) secret.Numbers { return c.sumTerms[i][place].Slice(number*size, (number+1)*size) }
			for side := range sides {
				from := at + side*length
				slacks.Slice(from, from+length).AddAt(list(side), indexes)
				costs.Slice(from, from+length).AddAt(list(sides+side), indexes)
			}
		}
		at += sides * length
	}
	charges := c.party.Times(c.party.Negative(slacks, c.width), costs, c.width)
	for _, sum := range c.sums {
		table := secret.Zeros(c.sizes.length(sum.Scope))
		for range sides {
			table.Add(charges.Slice(0, table.Len()))
			charges = charges.Slice(table.Len(), charges.Len())
		}
		c.tables[sum.table] = table
	}
}
