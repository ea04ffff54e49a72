package python

import (
	"math/big"
	"slices"

	"github.com/adopt/adopt/internal/problem/model"
)

// conjuncts appends literals that all hold just if the given one does.
func (s *splitter) conjuncts(into []literal, l literal) []literal {
	s.spend(valueSteps)
	v := l.value
	switch {
	case !v.isUnknown() && v.truth() == l.truth:
		return into
	case v.dependsOn(1) || v.avoidsFault():
	case v.has(choiceForm):
		condition, then, otherwise := v.unknown.operands[0], v.unknown.operands[1], v.unknown.operands[2]
		if breaks(l, then, literal{condition, true}) {
			return s.armConjuncts(into, l, otherwise, literal{condition, false})
		}
		if breaks(l, otherwise, literal{condition, false}) {
			return s.armConjuncts(into, l, then, literal{condition, true})
		}
	case v.has(relationForm) && !v.isNarrow():
		if each := s.atExtreme(l); each != nil {
			for _, part := range each {
				into = s.conjuncts(into, part)
			}
			return into
		}
	}
	return append(into, l)
}

// avoidsFault reports whether a narrow value keeps an operand from a fault, as x != 0 and 1/x > y does. It must stay whole.
func (v Value) avoidsFault() bool {
	return v.isNarrow() && slices.ContainsFunc(v.unknown.operands, func(operand Value) bool {
		return slices.Contains(operand.listed(), Value{kind: faultKind})
	})
}

// breaks reports whether the arm of a choice that is taken on a guard is sure to break a literal on that choice.
func breaks(l literal, arm Value, guard literal) bool {
	if arm == guard.value {
		return guard.truth != l.truth
	}
	return !arm.isUnknown() && arm.truth() != l.truth
}

func (s *splitter) armConjuncts(into []literal, l literal, arm Value, guard literal) []literal {
	into = s.conjuncts(into, guard)
	if arm == guard.value && guard.truth == l.truth {
		return into
	}
	return s.conjuncts(into, literal{arm, l.truth})
}

// atExtreme handles a comparison that holds only where each of its terms is at its least, or each at its greatest,
// such as "no pair clashes" and len(set(...)) == n. It returns nil for any other, and for one that is a plain sum.
func (s *splitter) atExtreme(l literal) []literal {
	u := l.value.unknown
	passes := u.relation.onSign()
	if passes == nil || !u.operands[0].isNumeric() || !u.operands[1].isNumeric() {
		return nil
	}
	holds := func(difference *big.Rat) bool { return passes(difference.Sign()) == l.truth }
	if holds(one()) && holds(big.NewRat(-1, 1)) { // it is a !=, which holds again further on
		return nil
	}
	terms := s.terms(subtract.apply(s.frame, u.operands[0], u.operands[1]), one())
	if !slices.ContainsFunc(terms, func(t term) bool { return !t.value.dependsOn(1) }) {
		return nil
	}
	if each := s.eachAtExtreme(terms, holds); each != nil {
		return each
	}
	var spelt []term
	for _, t := range terms {
		if t.value.has(distinctForm) {
			spelt = append(spelt, s.terms(s.valuesInUse(t.value), t.factor)...)
		} else {
			spelt = append(spelt, t)
		}
	}
	return s.eachAtExtreme(spelt, holds)
}

func (s *splitter) eachAtExtreme(terms []term, holds func(*big.Rat) bool) []literal {
	for _, direction := range []int{1, -1} {
		var each []literal
		var step *big.Rat // the least by which a term can leave its extreme
		total := new(big.Rat)
		for _, t := range terms {
			end := s.endOf(t.value, direction*t.factor.Sign())
			if end.value == nil {
				each = nil
				break
			}
			each = append(each, end.literal)
			total.Add(total, new(big.Rat).Mul(t.factor, end.value))
			if end.next == nil {
				continue
			}
			gap := new(big.Rat).Sub(end.next, end.value)
			if gap.Mul(gap, t.factor); step == nil || gap.Cmp(step) == direction {
				step = gap
			}
		}
		if each != nil && step != nil && holds(total) && !holds(total.Add(total, step)) {
			return each
		}
	}
	return nil
}

// end is the greatest or least that a value can be, the literal for that, and the nearest that it can be otherwise.
type end struct {
	literal
	value, next *big.Rat
}

// endOf returns the greatest for the direction 1, and the least for -1. Its value is nil if that is not known.
func (s *splitter) endOf(v Value, direction int) end {
	order := func(a, b Value) int { return -direction * compareNumbers(a, b) }
	var levels []Value
	var at literal
	switch {
	case v.has(distinctForm) && direction > 0 && !v.isNarrow():
		count := int64(len(v.unknown.operands))
		levels = []Value{integer(count), integer(count - 1)}
		at = literal{(&unknown{form: differentForm, operands: v.unknown.operands}).value(), true}
	case v.isNarrow():
		if slices.ContainsFunc(v.listed(), func(level Value) bool { return !level.isFinite() }) {
			return end{}
		}
		levels = slices.SortedFunc(slices.Values(s.distinctValues(v)), order)
		at = literal{s.relate(equalTo, v, levels[0]), true}
	case v.isTruth():
		levels = slices.SortedFunc(slices.Values([]Value{integer(0), integer(1)}), order)
		at = literal{v, direction > 0}
	case v.has(choiceForm) && v.unknown.operands[1].isFinite() && v.unknown.operands[2].isFinite():
		arms := v.unknown.operands[1:]
		if order(arms[0], arms[1]) == 0 {
			return end{}
		}
		levels = slices.SortedFunc(slices.Values(arms), order)
		at = literal{v.unknown.operands[0], order(arms[0], arms[1]) < 0}
	default:
		return end{}
	}
	if len(levels) == 1 {
		return end{literal: at, value: s.number(levels[0])}
	}
	return end{at, s.number(levels[0]), s.number(levels[1])}
}

// counts returns, for each value that some of the items can have, how many have it.
func (s *splitter) counts(items []Value) (counts []Value) {
	if slices.ContainsFunc(items, func(item Value) bool { return !item.isNarrow() }) {
		fail("an item of a set depends on many variables")
	}
	for _, value := range s.distinctValues(items...) {
		count := integer(0)
		for _, item := range items {
			count = add.apply(s.frame, count, s.relate(equalTo, item, value))
		}
		counts = append(counts, count)
	}
	return counts
}

// valuesInUse spells the size of a set out as a sum.
func (s *splitter) valuesInUse(distinct Value) Value {
	size := integer(0)
	for _, count := range s.counts(distinct.unknown.operands) {
		size = add.apply(s.frame, size, s.relate(above, count, integer(0)))
	}
	return size
}

func (s *splitter) requireDifferent(items []Value) {
	// Python holds 1, 1.0 and True equal, and the model does not.
	isPlain := func(v Value) bool { return v.kind == intKind || v.kind == stringKind }
	var scope []int
	for _, item := range items {
		if item.has(variableForm) && !slices.ContainsFunc(item.listed(), func(v Value) bool { return !isPlain(v) }) {
			s.spend(len(item.listed()))
			scope = append(scope, item.unknown.scope[0])
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(scope)))) == len(items) {
		s.Constraints = append(s.Constraints, model.Constraint{Scope: scope, Different: true})
		return
	}
	for _, count := range s.counts(items) {
		s.require(literal{s.relate(atMost, count, integer(1)), true})
	}
}
