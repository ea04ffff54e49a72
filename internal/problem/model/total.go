package model

import (
	"math"
	"math/big"
	"strconv"
)

// Adder adds finite costs exactly. The zero value is 0.
type Adder struct {
	byExponent map[int16]*big.Int
	scratch    big.Int
}

// Add adds a finite cost.
func (a *Adder) Add(cost Cost) {
	if a.byExponent == nil {
		a.byExponent = map[int16]*big.Int{}
	}
	units := a.byExponent[cost.exponent]
	if units == nil {
		units = new(big.Int)
		a.byExponent[cost.exponent] = units
	}
	units.Add(units, a.scratch.SetInt64(cost.units))
}

// Rat returns the sum so far.
func (a *Adder) Rat() *big.Rat {
	total := new(big.Rat)
	for exponent, units := range a.byExponent {
		term := new(big.Rat).SetInt(units)
		total.Add(total, term.Mul(term, PowerOfTen(int(exponent))))
	}
	return total
}

// Total returns the sum of a tabulated problem's costs under an assignment, or nil if that is forbidden.
func (p *Problem) Total(assignment []int) *big.Rat {
	var sum Adder
	for i := range p.Constraints {
		cost := p.CostOf(&p.Constraints[i], assignment)
		if cost.IsForbidden() {
			return nil
		}
		sum.Add(cost)
	}
	return p.allowed(sum.Rat())
}

// Worst is Total for the worst single cost: the largest when minimising, the smallest when maximising,
// and 0 where there is no constraint.
func (p *Problem) Worst(assignment []int) *big.Rat {
	var worst Cost
	for i := range p.Constraints {
		cost := p.CostOf(&p.Constraints[i], assignment)
		if cost.IsForbidden() {
			return nil
		}
		if i == 0 || (cost.Compare(worst) > 0) != p.Maximize {
			worst = cost
		}
	}
	return p.allowed(worst.Rat())
}

func (p *Problem) allowed(total *big.Rat) *big.Rat {
	if p.Limit != nil && Reaches(total, p.Limit.Rat(), p.Maximize) {
		return nil
	}
	return total
}

// Reaches reports whether a total is at a limit, or worse.
func Reaches(total, limit *big.Rat, maximize bool) bool {
	if maximize {
		return total.Cmp(limit) <= 0
	}
	return total.Cmp(limit) >= 0
}

// FormatTotal spells a total for people, as a JSON number: exactly, except that a long fraction is cut to
// a double's digits where those reach the ninth decimal.
func FormatTotal(total *big.Rat) string {
	const keptDecimals, largestCut = 9, 1 << 22
	f, _ := total.Float64()
	if decimals, exact := total.FloatPrec(); exact && (decimals <= keptDecimals || math.Abs(f) >= largestCut) {
		return total.FloatString(decimals)
	}
	return strconv.FormatFloat(f, 'g', -1, 64)
}

// FormatExactly is FormatTotal with every digit, since a bound that is cut may no longer hold.
func FormatExactly(total *big.Rat) string {
	short := FormatTotal(total)
	decimals, exact := total.FloatPrec()
	if read, ok := new(big.Rat).SetString(short); !exact || ok && read.Cmp(total) == 0 {
		return short
	}
	return total.FloatString(decimals)
}
