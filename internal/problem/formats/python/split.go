package python

import (
	"context"
	"math/big"
	"slices"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/piecewise"
	"github.com/adopt/adopt/internal/problem/model"
)

// Held marks a name that is no variable, and keeps the value that Set gave it.
const Held = -1

// Pieces is a formula as constraints that add up to it: small tables, sums and all-different constraints.
type Pieces struct {
	// Constraints have no names yet.
	Constraints []model.Constraint
	// HasFloats says that the pieces compute with exact decimals where the formula rounds to doubles.
	HasFloats bool
	// Margin is set if a fixed penalty on a wide condition, which no sum can charge, was made a hard rule.
	// The formula is then at least that much worse where it pays one than its pieces' finite costs can be.
	Margin *big.Rat
	// WrongInfinity says that it gives an infinity that would be the best of all costs.
	WrongInfinity bool
}

// Split finds the pieces of a formula without trying its combinations of values. variables has an index into the problem's
// for each of Names, or Held. An error says what stood in the way; steps is the work that was done in any case.
func (f *Function) Split(ctx context.Context, p *model.Problem, variables []int) (pieces Pieces, steps int, err error) {
	const head = limits.SplitSteps - limits.EvaluationSteps // which lets spend allow more than for a call
	run := &frame{slots: slices.Clone(f.frame.slots), parameters: len(f.Names), steps: -head, trace: &tracer{ctx: ctx, problem: p}}
	defer func() { steps = run.steps + head }()
	defer catch(&err)
	run.declare(variables)
	f.body.run(run)
	result := none()
	for _, exit := range slices.Backward(run.trace.exits) {
		result = run.choose(exit.guard, exit.result, result)
	}
	s := newSplitter(run)
	s.charge(result, s.worse)
	s.finish()
	return s.Pieces, 0, nil
}

func (f *frame) declare(variables []int) {
	clear(f.slots[f.parameters:])
	converted := map[*model.Domain][]Value{}
	for slot, variable := range variables {
		if variable == Held {
			continue
		}
		domain := f.trace.problem.Variables[variable].Domain
		if converted[domain] == nil {
			f.spend(valueSteps * len(domain.Values))
			for _, value := range domain.Values {
				converted[domain] = append(converted[domain], FromModel(value))
			}
		}
		f.slots[slot] = (&unknown{form: variableForm, scope: []int{variable}, values: converted[domain]}).value()
	}
}

// splitter takes a trace apart. It counts costs so that more is worse, whichever the objective.
type splitter struct {
	*frame
	Pieces
	worse  *big.Rat // 1 or -1
	curves map[*unknown]*curve

	tables []*table
	sums   []*limitedTotal
	byKey  map[string]*table
	// greatest bounds the sum of the finite costs of the pieces so far.
	greatest *big.Rat
}

func newSplitter(f *frame) *splitter {
	s := &splitter{frame: f, worse: one(), curves: map[*unknown]*curve{}, byKey: map[string]*table{}, greatest: new(big.Rat)}
	if f.trace.problem.Maximize {
		s.worse.Neg(s.worse)
	}
	return s
}

// charge adds a factor times a value to the cost.
func (s *splitter) charge(v Value, factor *big.Rat) {
	for _, t := range s.terms(v, factor) {
		switch {
		case t.value.isNarrow() && !t.value.isRule():
			s.addTable(t.value, t.factor)
		case t.value.has(distinctForm):
			s.charge(s.valuesInUse(t.value), t.factor)
		default:
			s.chargeWide(t.value, t.factor)
		}
	}
}

// isRule reports whether a value forbids on a condition, which may then fall into narrower ones.
func (v Value) isRule() bool {
	if !v.has(choiceForm) || v.dependsOn(2) || v.avoidsFault() {
		return false
	}
	return v.unknown.operands[1].infinity() != 0 || v.unknown.operands[2].infinity() != 0
}

func (s *splitter) chargeWide(v Value, factor *big.Rat) {
	condition, then, otherwise := v, integer(1), integer(0)
	if v.has(choiceForm) {
		condition, then, otherwise = v.unknown.operands[0], v.unknown.operands[1], v.unknown.operands[2]
	}
	isChoice := v.has(choiceForm) || v.isTruth()
	switch {
	case then.infinity() != 0:
		s.noteInfinity(then.infinity() * factor.Sign())
		s.require(literal{condition, false})
		s.charge(otherwise, factor)
	case otherwise.infinity() != 0:
		s.noteInfinity(otherwise.infinity() * factor.Sign())
		s.require(literal{condition, true})
		s.charge(then, factor)
	case s.addCurve(s.curveOf(v), factor):
	case v.has(arithmeticForm) && v.unknown.op == multiply:
		s.chargeProduct(v.unknown.operands[0], v.unknown.operands[1], factor)
	case v.has(arithmeticForm) && v.unknown.op == power && v.unknown.operands[1] == integer(2):
		s.chargeProduct(v.unknown.operands[0], v.unknown.operands[0], factor)
	case isChoice && condition.dependsOn(fewVariables) && s.isSumOfNarrow(then) && s.isSumOfNarrow(otherwise):
		s.chargeProduct(s.holds(literal{condition, true}), then, factor)
		s.chargeProduct(s.holds(literal{condition, false}), otherwise, factor)
	case isChoice:
		s.harden(condition, then, otherwise, factor)
	default:
		fail("a part of it is neither a sum of terms nor a limit on one")
	}
}

func (s *splitter) noteInfinity(sign int) { s.WrongInfinity = s.WrongInfinity || sign < 0 }

func (s *splitter) isSumOfNarrow(v Value) bool {
	return !slices.ContainsFunc(s.terms(v, one()), func(t term) bool { return !t.value.isNarrow() })
}

func (s *splitter) chargeProduct(a, b Value, factor *big.Rat) {
	right := s.terms(b, one())
	for _, x := range s.terms(a, factor) {
		for _, y := range right {
			product := multiply.apply(s.frame, x.value, y.value)
			if !product.isNarrow() {
				fail("it multiplies terms of many variables")
			}
			s.addTable(product, new(big.Rat).Mul(x.factor, y.factor))
		}
	}
}

// harden makes a rule of avoiding the worse arm of a choice, and charges the other.
func (s *splitter) harden(condition, then, otherwise Value, factor *big.Rat) {
	rule, rest := literal{condition, true}, then
	penalty := s.leastWhere(literal{condition, false}, otherwise, factor)
	if other := s.leastWhere(rule, then, factor); penalty == nil || other != nil && other.Cmp(penalty) > 0 {
		rule, rest, penalty = literal{condition, false}, otherwise, other
	}
	if penalty == nil {
		fail("it chooses between sums on a condition of many variables")
	}
	s.require(rule)
	before := new(big.Rat).Set(s.greatest)
	s.charge(rest, factor)
	margin := before.Add(before, penalty)
	margin.Sub(margin, s.greatest)
	if margin.Sign() <= 0 {
		fail("it gives a fixed amount on a condition of many variables")
	}
	if s.Margin == nil || margin.Cmp(s.Margin) < 0 {
		s.Margin = margin
	}
}

// leastWhere bounds a factor times a value from below, where a literal holds. It returns nil unless the value is a number,
// or follows the same total as the literal.
func (s *splitter) leastWhere(l literal, v Value, factor *big.Rat) (least *big.Rat) {
	if !v.isUnknown() {
		return new(big.Rat).Mul(s.number(v), factor)
	}
	where, c := s.truthCurve(l), s.curveOf(v)
	if where == nil || c == nil || where.total == nil || c.total == nil || where.total.key != c.total.key || c.isEverInfinite() {
		return nil
	}
	for piece, lines := range piecewise.Align(where.Curve, c.total.flat().Plus(factor, c.Curve)) {
		for _, end := range []int64{piece.From, piece.To} {
			if cost := lines[1].At(end); lines[0].Base.Sign() != 0 && (least == nil || cost.Cmp(least) < 0) {
				least = cost
			}
		}
	}
	return least
}

// addCurve adds sums that charge a factor times a curve, if there is one and that is convex.
func (s *splitter) addCurve(c *curve, factor *big.Rat) bool {
	if c == nil || c.total == nil {
		return false
	}
	costs := c.total.flat().Plus(factor, c.Curve)
	bowl, isConvex := costs.Bowl()
	if !isConvex {
		return false
	}
	for _, piece := range costs {
		s.noteInfinity(piece.Infinity)
	}
	if bowl.Least == nil {
		s.forbid(literal{boolean(true), true})
		return true
	}
	s.addTable(integer(1), bowl.Least)
	for _, limit := range bowl.Under {
		s.addLimit(c.total, &limit, nil)
	}
	for _, limit := range bowl.Over {
		s.addLimit(c.total, nil, &limit)
	}
	return true
}

// require adds hard constraints that keep a literal.
func (s *splitter) require(rule literal) {
	for _, l := range s.conjuncts(nil, rule) {
		switch {
		case l.value.has(differentForm):
			s.requireDifferent(l.value.unknown.operands)
		case l.value.isNarrow():
			s.forbid(literal{l.value, !l.truth})
		case !s.addCurve(s.truthCurve(l).wall(), one()):
			fail("a condition is not a limit on one sum")
		}
	}
}

// wall returns the curve that is infinite where a truth curve is false, and 0 elsewhere.
func (c *curve) wall() *curve {
	if c == nil {
		return nil
	}
	wall := &curve{total: c.total}
	for _, piece := range c.Curve {
		if piece.Base.Sign() == 0 {
			piece.Line = piecewise.Infinite(1)
		} else {
			piece.Line = piecewise.Level(new(big.Rat))
		}
		wall.Curve = wall.With(piece)
	}
	return wall
}
