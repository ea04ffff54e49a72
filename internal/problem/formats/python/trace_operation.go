package python

import "slices"

func (f *frame) opaque(compute func([]Value) Value, operands ...Value) Value {
	return f.derive(&unknown{form: opaqueForm, operands: slices.Clone(operands), compute: compute})
}

func (f *frame) arithmetic(op operator, a, b Value) Value {
	if a.isTruth() && b.isTruth() && op == bitAnd {
		return f.and(a, b)
	}
	if a.isTruth() && b.isTruth() && op == bitOr {
		return f.or(a, b)
	}
	compute := func(v []Value) Value { return op.apply(f, v[0], v[1]) }
	return f.derive(&unknown{form: arithmeticForm, op: op, operands: []Value{a, b}, compute: compute})
}

func (f *frame) choose(condition, then, otherwise Value) Value {
	if !condition.isUnknown() {
		return pick([]Value{condition, then, otherwise})
	}
	isTruth := then.isTruth() && otherwise.isTruth()
	return f.derive(&unknown{form: choiceForm, operands: []Value{condition, then, otherwise}, compute: pick, isTruth: isTruth})
}

func pick(operands []Value) Value {
	if operands[0].truth() {
		return operands[1]
	}
	return operands[2]
}

func (f *frame) and(a, b Value) Value { return f.choose(a, b, a) }
func (f *frame) or(a, b Value) Value  { return f.choose(a, a, b) }

// holds returns whether a literal does, as a bool.
func (f *frame) holds(l literal) Value {
	if l.truth && l.value.isTruth() {
		return l.value
	}
	return f.choose(l.value, boolean(l.truth), boolean(!l.truth))
}

// relate compares values that may be unknown, or hold unknowns.
func (f *frame) relate(r relation, a, b Value) Value {
	isList := b.kind == listKind || b.kind == tupleKind || b.kind == rangeKind
	switch {
	case r == notMemberOf:
		return f.holds(literal{f.relate(memberOf, a, b), false})
	case r == memberOf && (isList && (!a.isNarrow() || slices.ContainsFunc(b.items, Value.isUnknown)) || b.kind == setKind && !a.isNarrow()):
		found := boolean(false)
		for _, item := range b.items {
			found = f.or(found, f.relate(equalTo, a, item))
		}
		return found
	case r >= below && a.isUnknown() && a.unknown.rivals != nil && !b.isUnknown():
		return f.relateEach(r, a.unknown, b)
	}
	compute := func(v []Value) Value { return boolean(r.holds(f, v[0], v[1])) }
	return f.derive(&unknown{form: relationForm, relation: r, operands: []Value{a, b}, compute: compute, isTruth: true})
}

// relateEach uses that a maximum is below a limit if all its arguments are, and above it if any is.
func (f *frame) relateEach(r relation, extreme *unknown, limit Value) Value {
	needsAll := (extreme.beats == above) == (r <= atMost)
	result := boolean(needsAll)
	for _, rival := range extreme.rivals {
		result = f.join(needsAll, result, f.relate(r, rival, limit))
	}
	return result
}

func (f *frame) join(needsAll bool, a, b Value) Value {
	if needsAll {
		return f.and(a, b)
	}
	return f.or(a, b)
}

func (u *unary) trace(f *frame, operand Value) Value {
	switch u.symbol {
	case "not":
		return f.holds(literal{operand, false})
	case "-":
		return subtract.apply(f, integer(0), operand)
	case "+":
		return add.apply(f, integer(0), operand)
	}
	return f.opaque(func(v []Value) Value { return u.apply(v[0]) }, operand)
}

func (c *comparison) trace(f *frame) Value {
	left, result := c.first.eval(f), boolean(true)
	for _, link := range c.links {
		right := f.under(literal{result, true}, link.operand)
		if result = f.and(result, f.relate(link.relation, left, right)); result == boolean(false) {
			break
		}
		left = right
	}
	return result
}

func (f *frame) item(container, index Value) Value {
	if !container.isUnknown() && !index.isUnknown() && index.kind != tupleKind {
		return itemOf(f, container, index)
	}
	if inside, _ := f.unknownsIn(nil, []Value{index}, 0); inside == nil && !container.isUnknown() {
		return itemOf(f, container, index)
	}
	return f.opaque(func(v []Value) Value { return itemOf(f, v[0], v[1]) }, container, index)
}

func (f *frame) setOf(items []Value) Value {
	return f.derive(&unknown{form: setForm, operands: slices.Clone(items), compute: func(v []Value) Value {
		return collect(f, setKind, slices.Clone(v))
	}})
}
