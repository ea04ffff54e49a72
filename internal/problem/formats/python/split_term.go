package python

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/adopt/adopt/internal/problem/formats/piecewise"
)

const (
	// floatDigits is how many of a double's digits are taken as meant, so that 0.1 * 3 is 0.3.
	floatDigits = 15
	// fractionSteps is the price of an operation on exact fractions.
	fractionSteps = 12
	// mostTotal leaves room to step beyond a total in 64 bits.
	mostTotal = 1 << 61
)

// term is a factor times a value that is no sum, and no multiple of another.
type term struct {
	factor *big.Rat
	value  Value
}

func one() *big.Rat { return big.NewRat(1, 1) }

// infinity returns the sign of an infinite float, and else 0.
func (v Value) infinity() int {
	if v.kind != floatKind || !math.IsInf(v.float(), 0) {
		return 0
	}
	return int(math.Copysign(1, v.float()))
}

func (v Value) isFinite() bool { return v.isNumber() && v.infinity() == 0 && !math.IsNaN(v.float()) }

// isNumeric is whether a value may be a number.
func (v Value) isNumeric() bool { return v.isUnknown() || v.isNumber() }

func (s *splitter) number(v Value) *big.Rat {
	s.spend(fractionSteps)
	switch {
	case v.kind == faultKind:
		fail("a term has a fault for some values")
	case !v.isFinite():
		fail("a term is not always a finite number")
	case v.isInteger():
		return new(big.Rat).SetInt64(v.bits)
	case v.kind == wideKind:
		return new(big.Rat).SetInt(v.wide)
	}
	s.HasFloats = true
	number, _ := new(big.Rat).SetString(strconv.FormatFloat(v.float(), 'g', floatDigits, 64))
	return number
}

// terms returns those that add up to a factor times a value, in the order of the text.
func (s *splitter) terms(v Value, factor *big.Rat) []term { return s.appendTerms(nil, v, factor) }

func (s *splitter) appendTerms(terms []term, v Value, factor *big.Rat) []term {
	s.spend(fractionSteps)
	if !v.has(arithmeticForm) {
		return append(terms, term{factor, v})
	}
	a, b := v.unknown.operands[0], v.unknown.operands[1]
	isFactor := func(v Value) bool { return v.isFinite() && v.truth() }
	switch op := v.unknown.op; {
	case op == add:
		return s.appendTerms(s.appendTerms(terms, a, factor), b, factor)
	case op == subtract:
		return s.appendTerms(s.appendTerms(terms, a, factor), b, new(big.Rat).Neg(factor))
	case op == multiply && isFactor(a):
		return s.appendTerms(terms, b, new(big.Rat).Mul(factor, s.number(a)))
	case op == multiply && isFactor(b):
		return s.appendTerms(terms, a, new(big.Rat).Mul(factor, s.number(b)))
	case op == divide && isFactor(b):
		s.HasFloats = true
		return s.appendTerms(terms, a, new(big.Rat).Quo(factor, s.number(b)))
	}
	return append(terms, term{factor, v})
}

// total is a sum of a whole weight for each variable's value. The weights have no common divisor and the first is
// positive, so that all multiples of one sum have the same total.
type total struct {
	scope           []int
	weights         [][]int64
	least, greatest int64
	// unit is what a weight of 1 was in the formula, without its sign.
	unit *big.Rat
	key  string
}

// flat returns the curve that is 0 wherever the total can be.
func (t *total) flat() piecewise.Curve {
	return piecewise.Curve{{From: t.least, To: t.greatest, Line: piecewise.Level(new(big.Rat))}}
}

// sumCurve returns the sum of terms that have at most one variable each, as a line over its total.
func (s *splitter) sumCurve(terms []term) *curve {
	base, weights := new(big.Rat), map[int][]*big.Rat{}
	for _, t := range terms {
		if !t.value.isUnknown() {
			base.Add(base, new(big.Rat).Mul(t.factor, s.number(t.value)))
			continue
		}
		variable := t.value.unknown.scope[0]
		for i, value := range t.value.listed() {
			weight := s.number(value)
			if weight.Mul(weight, t.factor); i == len(weights[variable]) {
				weights[variable] = append(weights[variable], weight)
			} else {
				weights[variable][i].Add(weights[variable][i], weight)
			}
		}
	}
	maps.DeleteFunc(weights, func(_ int, row []*big.Rat) bool { return !slices.ContainsFunc(row, isNotZero) })
	if len(weights) == 0 {
		return &curve{Curve: piecewise.Everywhere(piecewise.Level(base))}
	}
	t, slope := wholeTotal(weights)
	return &curve{piecewise.Curve{{From: t.least, To: t.greatest, Line: piecewise.Line{Base: base, Slope: slope}}}, t}
}

func isNotZero(r *big.Rat) bool { return r.Sign() != 0 }

// wholeTotal returns the total of some weights, and what it must be multiplied by to give their sum.
func wholeTotal(weights map[int][]*big.Rat) (_ *total, slope *big.Rat) {
	t := &total{scope: slices.Sorted(maps.Keys(weights)), unit: commonUnit(weights)}
	first := weights[t.scope[0]]
	slope = new(big.Rat).Set(t.unit)
	if first[slices.IndexFunc(first, isNotZero)].Sign() < 0 {
		slope.Neg(slope)
	}
	for _, variable := range t.scope {
		row := make([]int64, len(weights[variable]))
		for i, weight := range weights[variable] {
			whole := weight.Quo(weight, slope).Num()
			if row[i] = whole.Int64(); whole.CmpAbs(big.NewInt(mostTotal)) > 0 {
				failTooManyDigits()
			}
		}
		t.weights, t.least, t.greatest = append(t.weights, row), t.least+slices.Min(row), t.greatest+slices.Max(row)
		if max(t.greatest, -t.least) > mostTotal {
			failTooManyDigits()
		}
	}
	t.key = fmt.Sprint(t.scope, t.weights)
	return t, slope
}

// commonUnit returns the largest fraction of which all weights are whole multiples.
func commonUnit(weights map[int][]*big.Rat) *big.Rat {
	const mostBits = 4096 // far more than any total that fits needs
	above, below, common := new(big.Int), big.NewInt(1), new(big.Int)
	for _, row := range weights {
		for _, weight := range row {
			above.GCD(nil, nil, above, weight.Num())
			if weight.IsInt() {
				continue
			}
			common.GCD(nil, nil, below, weight.Denom())
			if below.Mul(below, common.Quo(weight.Denom(), common)); below.BitLen() > mostBits {
				failTooManyDigits()
			}
		}
	}
	return new(big.Rat).SetFrac(above, below)
}

func failTooManyDigits() { fail("a sum in it has too many digits for 64 bits") }
