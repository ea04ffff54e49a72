package python

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/adopt/adopt/internal/problem/formats/piecewise"
)

// mostSamples is the most totals at which a function such as a square is tried. Each may come to be a sum of its own.
const mostSamples = 256

// curve is a value as a function of one total. A constant has no total.
type curve struct {
	piecewise.Curve
	total *total
}

// curveOf returns nil unless a value is a function of one total.
func (s *splitter) curveOf(v Value) *curve {
	switch {
	case v.infinity() != 0:
		return &curve{Curve: piecewise.Everywhere(piecewise.Infinite(v.infinity()))}
	case !v.isUnknown():
		return s.attempt(func() *curve { return s.sumCurve([]term{{one(), v}}) })
	}
	c, isKnown := s.curves[v.unknown]
	if !isKnown {
		c = s.attempt(func() *curve { return s.curveOfTerms(s.terms(v, one())) })
		s.curves[v.unknown] = c
	}
	return c
}

// attempt turns a failure into nil, since there may be another way.
func (s *splitter) attempt(find func() *curve) *curve {
	s.spend(unknownSteps)
	var passed error
	defer catch(&passed)
	return find()
}

func (s *splitter) curveOfTerms(terms []term) *curve {
	sum := s.sumCurve(slices.DeleteFunc(slices.Clone(terms), func(t term) bool { return !t.value.dependsOn(1) }))
	for _, t := range terms {
		if t.value.dependsOn(1) {
			continue
		}
		part := s.curveOfOperation(t.value)
		sum = &curve{total: s.sharedTotal(sum, part), Curve: sum.Plus(t.factor, part.Curve)}
	}
	return sum
}

// sharedTotal fails unless all curves exist, and have one total.
func (s *splitter) sharedTotal(curves ...*curve) (shared *total) {
	for _, c := range curves {
		if c == nil || c.total != nil && shared != nil && c.total.key != shared.key {
			fail("it is no function of one total")
		}
		s.spend(fractionSteps * len(c.Curve))
		shared = cmp.Or(shared, c.total)
	}
	return shared
}

func (s *splitter) curveOfOperation(v Value) *curve {
	u := v.unknown
	switch {
	case u.form == relationForm && u.relation.onSign() != nil:
		a, b := s.curveOf(u.operands[0]), s.curveOf(u.operands[1])
		if a == nil || b == nil || a.total != nil && b.total != nil && a.total.key != b.total.key {
			a, b = s.curveOf(subtract.apply(s.frame, u.operands[0], u.operands[1])), s.curveOf(integer(0))
		}
		shared := s.sharedTotal(a, b)
		if b.isEverInfinite() && a.isEverInfinite() {
			fail("it compares infinities")
		}
		return &curve{a.Plus(big.NewRat(-1, 1), b.Curve).Test(u.relation.onSign()), shared}
	case u.form == choiceForm:
		return s.choiceCurve(v)
	case u.form == arithmeticForm || u.form == opaqueForm:
		return s.sampled(u)
	}
	fail("it is no function of one total")
	return nil
}

func (c *curve) isEverInfinite() bool {
	return slices.ContainsFunc(c.Curve, func(p piecewise.Piece) bool { return p.Infinity != 0 })
}

// onSign returns how the sign of a difference decides a relation, or nil if it does not.
func (r relation) onSign() func(sign int) bool {
	if r > notEqualTo && r < below {
		return nil
	}
	return func(sign int) bool { return r.holds(nil, integer(int64(sign)), integer(0)) }
}

func (s *splitter) choiceCurve(v Value) *curve {
	if v.isTruth() {
		if c := s.countCurve(literal{v, true}); c != nil {
			return c
		}
	}
	operands := v.unknown.operands
	condition, then, otherwise := s.truthCurve(literal{operands[0], true}), s.curveOf(operands[1]), s.curveOf(operands[2])
	chosen := &curve{total: s.sharedTotal(condition, then, otherwise)}
	for piece, lines := range piecewise.Align(condition.Curve, then.Curve, otherwise.Curve) {
		piece.Line = lines[2-lines[0].Base.Sign()]
		chosen.Curve = chosen.With(piece)
	}
	return chosen
}

// truthCurve is 1 where a literal holds, and 0 elsewhere. It is nil unless that depends on one total.
func (s *splitter) truthCurve(l literal) *curve {
	if c := s.countCurve(l); c != nil {
		return c
	}
	c := s.curveOf(l.value)
	if c == nil {
		return nil
	}
	return &curve{c.Test(func(sign int) bool { return (sign != 0) == l.truth }), c.total}
}

// countCurve is truthCurve for an "and" or "or" of conditions on one variable each. It counts those that are not met.
func (s *splitter) countCurve(l literal) *curve {
	if !l.value.has(choiceForm) {
		return nil
	}
	for _, truth := range []bool{true, false} {
		each := s.conjuncts(nil, literal{l.value, truth})
		if len(each) < 2 || slices.ContainsFunc(each, func(part literal) bool { return !part.value.dependsOn(1) }) {
			continue
		}
		var unmet []term
		for _, part := range each {
			unmet = append(unmet, term{one(), s.holds(literal{part.value, !part.truth})})
		}
		c := s.sumCurve(unmet)
		return &curve{c.Test(func(sign int) bool { return (sign == 0) == (truth == l.truth) }), c.total}
	}
	return nil
}

// sampled runs an operation wherever its operands differ. The product of a line and a number needs no samples.
func (s *splitter) sampled(u *unknown) *curve {
	var curves []*curve
	var lines []piecewise.Curve
	for _, operand := range u.operands {
		if operand.isUnknown() {
			curves = append(curves, s.curveOf(operand))
		}
	}
	result := &curve{total: s.sharedTotal(curves...)}
	if result.total == nil {
		fail("it is no function of one total")
	}
	for _, c := range curves {
		lines = append(lines, result.total.flat().Plus(one(), c.Curve))
	}
	samples := 0
	for piece, at := range piecewise.Align(lines...) {
		if line, isLine := productLine(u, at); isLine {
			piece.Line = line
			result.Curve = result.With(piece)
			continue
		}
		isLevel := !slices.ContainsFunc(at, func(l piecewise.Line) bool { return l.Slope.Sign() != 0 })
		for from := piece.From; from <= piece.To; {
			if samples++; samples > mostSamples {
				fail("its total has too many values")
			}
			to := from
			if isLevel {
				to = piece.To
			}
			result.Curve = result.With(piecewise.Piece{From: from, To: to, Line: s.sample(u, at, from)})
			from = to + 1
		}
	}
	return result
}

func productLine(u *unknown, at []piecewise.Line) (_ piecewise.Line, isLine bool) {
	if u.form != arithmeticForm || u.op != multiply || len(at) != 2 || at[0].Infinity != 0 || at[1].Infinity != 0 {
		return piecewise.Line{}, false
	}
	for i, factor := range at {
		if factor.Slope.Sign() == 0 {
			return piecewise.Level(new(big.Rat)).Plus(factor.Base, at[1-i]), true
		}
	}
	return piecewise.Line{}, false
}

func (s *splitter) sample(u *unknown, lines []piecewise.Line, total int64) piecewise.Line {
	operands := slices.Clone(u.operands)
	for i, operand := range operands {
		if !operand.isUnknown() {
			continue
		}
		if lines[0].Infinity != 0 {
			fail("it computes with an infinity")
		}
		number := lines[0].At(total)
		nearest, _ := number.Float64()
		if operands[i], lines = float(nearest), lines[1:]; number.IsInt() {
			operands[i] = fromBig(number.Num())
		}
	}
	value := u.compute(operands)
	if value.infinity() != 0 {
		return piecewise.Infinite(value.infinity())
	}
	return piecewise.Level(s.number(value))
}
