package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
)

// mostMagnitude is the bound in the invariant of Sum.
const mostMagnitude = 1<<62 - 1

var errTotalOverflows = errors.New("its total can pass 64 bits, with all the decimals of its weights and limits: round them, or use a larger unit")

// SumDraft gathers a sum as its author writes it. The zero value is ready for use.
type SumDraft struct {
	// AtLeast and AtMost are the limits. A sum needs one at least.
	AtLeast, AtMost *Cost
	// PenaltyUnder and PenaltyOver are for each 1 beyond a limit. A limit without one is hard.
	PenaltyUnder, PenaltyOver *Cost

	scope    []int
	columns  map[int]int
	weights  []draftWeight
	constant []Cost
	// leastDecimals lets the owners of a shared sum count in the same units.
	leastDecimals int
}

type draftWeight struct {
	column, value int32
	weight        Cost
}

// Mention puts a variable in the scope, even if none of its values gets a weight. It returns its place there.
func (d *SumDraft) Mention(variable int) int {
	if last := len(d.scope) - 1; last >= 0 && d.scope[last] == variable {
		return last
	}
	column, known := d.columns[variable]
	if known {
		return column
	}
	if d.columns == nil {
		d.columns = map[int]int{}
	}
	d.columns[variable] = len(d.scope)
	d.scope = append(d.scope, variable)
	return len(d.scope) - 1
}

// Add adds a finite weight to the total where a variable has the value of this index. Weights for one value add up.
func (d *SumDraft) Add(variable, value int, weight Cost) {
	column := d.Mention(variable)
	if weight != (Cost{}) {
		d.weights = append(d.weights, draftWeight{int32(column), int32(value), weight})
	}
}

// AddTimes adds a finite factor times a variable's value. It fails unless all of the domain's values are numbers.
func (d *SumDraft) AddTimes(variable int, domain *Domain, factor Cost) error {
	for index, value := range domain.Values {
		weight, err := value.Times(factor)
		if err != nil {
			return err
		}
		d.Add(variable, index, weight)
	}
	return nil
}

// AddConstant adds a finite number to every total, by moving the limits.
func (d *SumDraft) AddConstant(amount Cost) { d.constant = append(d.constant, amount) }

// Times returns a number or a truth value, which counts 0 or 1, times a finite factor.
func (v Value) Times(factor Cost) (Cost, error) {
	var number Cost
	var err error
	switch {
	case v == Bool(true):
		number = IntCost(1)
	case v.Kind == KindString:
		return number, fmt.Errorf("the value %q is not a number: give a weight for each value that counts", v.Text)
	case v.Kind != KindBool:
		if number, err = ParseCost(v.Text); err != nil {
			return number, err
		}
	}
	units, fits := multiply(number.units, factor.units)
	if !fits {
		return number, errTotalOverflows
	}
	return decimal(units, int(number.exponent)+int(factor.exponent)), nil
}

// Constraint returns the sum, without a name, on variables of a problem. One without variables is a constant.
func (d *SumDraft) Constraint(p *Problem) (Constraint, error) {
	sum, err := d.Sum(p)
	switch {
	case err != nil:
		return Constraint{}, err
	case len(d.scope) == 0:
		return constant(sum.CostAt(0, p.Maximize)), nil
	}
	return Constraint{Scope: d.scope, Sum: sum}, nil
}

// Sum returns the sum in whole numbers. Its terms are in the order of their first mention.
func (d *SumDraft) Sum(p *Problem) (*Sum, error) {
	if err := d.checkLimits(); err != nil {
		return nil, err
	}
	whole := wholes{decimals: d.decimals()}
	sum := &Sum{Decimals: whole.decimals, Terms: d.terms(&whole)}
	var magnitude, settled int64
	for _, term := range sum.Terms {
		least, most := term.reach(math.MaxInt)
		magnitude = whole.add(magnitude, max(most, -least))
	}
	for _, amount := range d.constant {
		settled = whole.add(settled, whole.of(amount))
	}
	limit := func(total, penalty *Cost) *Limit {
		if total == nil {
			return nil
		}
		limit := &Limit{Total: whole.add(whole.of(*total), -settled), Penalty: Forbidden()}
		whole.add(magnitude, max(limit.Total, -limit.Total))
		if penalty != nil && !penalty.IsForbidden() {
			limit.Penalty = decimal(penalty.units, int(penalty.exponent)-whole.decimals)
		}
		return limit
	}
	sum.Under, sum.Over = limit(d.AtLeast, d.PenaltyUnder), limit(d.AtMost, d.PenaltyOver)
	if whole.overflowed {
		return nil, errTotalOverflows
	}
	return sum, sum.checkPenalties(p.Sizes(d.scope))
}

func (d *SumDraft) checkLimits() error {
	isNegative := func(penalty *Cost) bool { return penalty != nil && penalty.units < 0 }
	isInfinite := func(limit *Cost) bool { return limit != nil && limit.IsForbidden() }
	switch {
	case d.AtLeast == nil && d.AtMost == nil:
		return errors.New("it needs a limit: at_least, at_most or equals")
	case isInfinite(d.AtLeast) || isInfinite(d.AtMost):
		return errors.New("a limit must be finite: leave out one that does not apply")
	case d.AtLeast != nil && d.AtMost != nil && d.AtLeast.Compare(*d.AtMost) > 0:
		return fmt.Errorf("at_least is %s, which is above at_most, %s", d.AtLeast, d.AtMost)
	case d.PenaltyUnder != nil && d.AtLeast == nil:
		return errors.New("penalty_under needs at_least or equals")
	case d.PenaltyOver != nil && d.AtMost == nil:
		return errors.New("penalty_over needs at_most or equals")
	case isNegative(d.PenaltyUnder) || isNegative(d.PenaltyOver):
		return errors.New("a penalty cannot be negative: it makes the objective worse, whether that is min or max")
	}
	return nil
}

func (s *Sum) checkPenalties(sizes []int) error {
	least, greatest := s.Reach(sizes)
	for _, total := range []int64{least, greatest} {
		if limit, excess := s.beyond(total); limit != nil {
			if _, fits := multiply(limit.Penalty.units, excess); !fits {
				return errors.New("its penalty can pass 64 bits: give the penalty or the weights fewer digits, or make the limit hard")
			}
		}
	}
	return nil
}

// decimals returns the fewest that make all weights and limits whole.
func (d *SumDraft) decimals() int {
	decimals := d.leastDecimals
	for _, w := range d.weights {
		decimals = max(decimals, -int(w.weight.exponent))
	}
	for _, amount := range d.constant {
		decimals = max(decimals, -int(amount.exponent))
	}
	for _, limit := range []*Cost{d.AtLeast, d.AtMost} {
		if limit != nil {
			decimals = max(decimals, -int(limit.exponent))
		}
	}
	return decimals
}

func (d *SumDraft) terms(whole *wholes) []Term {
	order := func(a, b draftWeight) int {
		return cmp.Or(cmp.Compare(a.column, b.column), cmp.Compare(a.value, b.value))
	}
	slices.SortFunc(d.weights, order)
	terms := make([]Term, len(d.scope))
	values, weights := make([]int32, 0, len(d.weights)), make([]int64, 0, len(d.weights)) // one allocation for all
	for at := 0; at < len(d.weights); {
		first := d.weights[at]
		var weight int64
		for ; at < len(d.weights) && order(first, d.weights[at]) == 0; at++ {
			weight = whole.add(weight, whole.of(d.weights[at].weight))
		}
		if weight == 0 {
			continue
		}
		start := len(values) - len(terms[first.column].Values)
		values, weights = append(values, first.value), append(weights, weight)
		terms[first.column] = Term{Values: slices.Clip(values[start:]), Weights: slices.Clip(weights[start:])}
	}
	return terms
}

// wholes computes in units of 10^-decimals, and remembers if a number has passed mostMagnitude.
type wholes struct {
	decimals   int
	overflowed bool
}

func (w *wholes) of(amount Cost) int64 {
	units, fits := multiply(amount.units, 1)
	for steps := int(amount.exponent) + w.decimals; steps > 0 && fits; steps-- {
		units, fits = multiply(units, 10)
	}
	w.overflowed = w.overflowed || !fits
	return units
}

func (w *wholes) add(a, b int64) int64 {
	total, fits := multiply(a+b, 1)
	w.overflowed = w.overflowed || !fits
	return total
}

// multiply returns 0 and false if the product is further from 0 than mostMagnitude.
func multiply(a, b int64) (product int64, fits bool) {
	const safe = 1 << 30
	if -safe < a && a < safe && -safe < b && b < safe {
		return a * b, true
	}
	exact := new(big.Int).Mul(big.NewInt(a), big.NewInt(b))
	if exact.CmpAbs(big.NewInt(mostMagnitude)) > 0 {
		return 0, false
	}
	return exact.Int64(), true
}
