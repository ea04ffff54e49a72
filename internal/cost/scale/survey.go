// Package scale maps an author's costs, which may be negative, decimal or to be maximised, to the
// non-negative integers that agents minimise, and maps totals back.
package scale

import (
	"math/big"

	"github.com/adopt/adopt/internal/problem/model"
)

// Survey sums up some constraints in the few numbers that choosing a scale needs.
type Survey struct {
	// Roundings is how many rounded numbers a total may add up: one for each constraint, and a sum's penalty once for
	// each unit that it may be paid for.
	Roundings int64
	// Decimals is the most digits that any cost has after its point.
	Decimals int
	// Needed is the fewest of those that leave every written cost exact, and take only noise from computed ones.
	Needed int
	// SumOfLeast and SumOfGreatest add up each constraint's extreme finite costs.
	SumOfLeast, SumOfGreatest *big.Rat
	// Least and Greatest are the extremes over all constraints, or nil if no cost is finite.
	Least, Greatest *big.Rat
}

// Take surveys some tabulated constraints of a problem.
func Take(problem *model.Problem, constraints []model.Constraint) Survey {
	var sumOfLeast, sumOfGreatest model.Adder
	var overall extent
	var needed int
	roundings := int64(len(constraints))
	known := map[*model.Table]extent{}
	for i := range constraints {
		constraint := &constraints[i]
		own, ok := known[constraint.Table]
		if constraint.Sum != nil {
			roundings = min(roundings+constraint.Sum.MostPenalized(problem.Sizes(constraint.Scope)), mostRoundings)
		}
		if constraint.IsSummed() {
			own = extentOfSummed(problem, constraint)
		} else if !ok {
			own = extentOf(constraint.Table, problem.Sizes(constraint.Scope))
			if len(constraint.Table.Costs) > smallTable {
				known[constraint.Table] = own
			}
		}
		if own.any {
			sumOfLeast.Add(own.least)
			sumOfGreatest.Add(own.greatest)
			overall.include(own.least)
			overall.include(own.greatest)
			overall.decimals = max(overall.decimals, own.decimals)
			needed = max(needed, own.needed())
		}
	}
	survey := Survey{Roundings: roundings, Decimals: overall.decimals, Needed: needed}
	survey.SumOfLeast, survey.SumOfGreatest = sumOfLeast.Rat(), sumOfGreatest.Rat()
	if overall.any {
		survey.Least, survey.Greatest = overall.least.Rat(), overall.greatest.Rat()
	}
	return survey
}

// Merge returns the survey of two sets that have no constraint in common.
func (s Survey) Merge(other Survey) Survey {
	s.Roundings = min(s.Roundings+other.Roundings, mostRoundings)
	s.Decimals = max(s.Decimals, other.Decimals)
	s.Needed = max(s.Needed, other.Needed)
	s.SumOfLeast = new(big.Rat).Add(s.SumOfLeast, other.SumOfLeast)
	s.SumOfGreatest = new(big.Rat).Add(s.SumOfGreatest, other.SumOfGreatest)
	if s.Least == nil || other.Least != nil && other.Least.Cmp(s.Least) < 0 {
		s.Least = other.Least
	}
	if s.Greatest == nil || other.Greatest != nil && other.Greatest.Cmp(s.Greatest) > 0 {
		s.Greatest = other.Greatest
	}
	return s
}

// smallTable is the size up to which doing a table's work again is quicker than remembering it.
const smallTable = 32

const (
	// A cost of up to writtenDigits counts as written by an author. A longer one has been computed in doubles.
	writtenDigits = 12
	leastComputed = 1e12
	// Computed costs keep writtenDigits decimals, less the digits before the point of their table's largest,
	// and never fewer than computedDecimals. More would leave ordinary problems of doubles without a proof.
	computedDecimals = 9
)

// extent is the range of some finite costs.
type extent struct {
	any             bool
	least, greatest model.Cost
	decimals        int
	// written is the most decimals of a written cost, and whole the most digits before the point of a computed one.
	written, whole int
}

func (e extent) needed() int {
	return max(e.written, min(e.decimals, max(computedDecimals, writtenDigits-e.whole)))
}

func extentOf(table *model.Table, sizes []int) extent {
	var e extent
	if table.UsesDefault(sizes) {
		e.include(table.Default)
	}
	for _, cost := range table.Costs {
		e.include(cost)
	}
	return e
}

func (e *extent) include(cost model.Cost) {
	if cost.IsForbidden() {
		return
	}
	if !e.any || cost.Compare(e.least) < 0 {
		e.least = cost
	}
	if !e.any || cost.Compare(e.greatest) > 0 {
		e.greatest = cost
	}
	digits, exponent := cost.Parts()
	e.any, e.decimals = true, max(e.decimals, -exponent)
	if exponent >= 0 {
		return
	}
	digits = max(digits, -digits)
	if digits < leastComputed {
		e.written = max(e.written, -exponent)
		return
	}
	whole := writtenDigits + exponent
	for ; digits >= leastComputed; digits /= 10 {
		whole++
	}
	e.whole = max(e.whole, whole)
}
