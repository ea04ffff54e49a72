package python

import "slices"

// selection is the items of a collection, each with the condition on which it is there.
type selection struct{ guards, items []Value }

func (s selection) value(f *frame) Value {
	if !slices.ContainsFunc(s.guards, Value.isUnknown) {
		return collect(f, listKind, s.items)
	}
	u := &unknown{form: selectionForm, isMutable: true}
	for i, item := range s.items {
		u.operands = append(u.operands, s.guards[i], item)
	}
	return u.value()
}

// selectionOf takes the items in their order, or from a set in any.
func (f *frame) selectionOf(v Value, itemsOf func(*frame, Value) []Value) (s selection) {
	if !v.has(selectionForm) {
		s.items = slices.Clone(itemsOf(f, v))
		s.guards = slices.Repeat([]Value{boolean(true)}, len(s.items))
		return s
	}
	f.spend(len(v.unknown.operands))
	for pair := range slices.Chunk(v.unknown.operands, 2) {
		s.guards, s.items = append(s.guards, pair[0]), append(s.items, pair[1])
	}
	return s
}

// total adds up a number for each item that is there.
func (s selection) total(f *frame, start Value, number func(item Value) Value) Value {
	for i, item := range s.items {
		start = add.apply(f, start, f.choose(s.guards[i], number(item), integer(0)))
	}
	return start
}

// trace runs a comprehension to its end at once.
func (c *comprehension) trace(f *frame) Value {
	var s selection
	c.traceFrom(f, 0, boolean(true), &s)
	list := s.value(f)
	switch {
	case c.kind == setKind && !list.isUnknown():
		return f.setOf(s.items)
	case c.kind == setKind || c.kind == dictKind:
		return collect(f, c.kind, members(f, list))
	}
	return list
}

func (c *comprehension) traceFrom(f *frame, at int, guard Value, into *selection) {
	switch {
	case !guard.isUnknown() && !guard.truth():
	case at == len(c.clauses):
		into.items = append(into.items, f.under(literal{guard, true}, c.element))
		into.guards = append(into.guards, guard)
	case c.clauses[at].target == nil:
		c.traceFrom(f, at+1, f.and(guard, f.under(literal{guard, true}, c.clauses[at].source)), into)
	default:
		source := f.under(literal{guard, true}, c.clauses[at].source)
		visit := func(item, guard Value) {
			f.spend(c.steps)
			c.clauses[at].target.assign(f, item)
			c.traceFrom(f, at+1, guard, into)
		}
		if !source.isUnknown() {
			for item := range begin(f, source).all() {
				visit(item, guard)
			}
			return
		}
		s := f.selectionOf(source, ordered)
		for i, item := range s.items {
			visit(item, f.and(guard, s.guards[i]))
		}
	}
}

// trace gives a generator to a function that takes all of it as a list, since its filters may be unknown.
func (c *call) trace(f *frame) Value {
	takesAll := slices.Contains([]string{"sum", "any", "all", "min", "max", "list", "tuple", "set"}, c.function)
	arguments := make([]Value, len(c.arguments))
	for i, argument := range c.arguments {
		generator, isComprehension := argument.(*comprehension)
		switch {
		case !isComprehension || !takesAll || i > 0:
			arguments[i] = argument.eval(f)
		case c.function == "any" || c.function == "all": // Python may stop early, so running on must leave no mark
			f.trace.guards = append(f.trace.guards, literal{boolean(true), true})
			arguments[i] = generator.trace(f)
			f.trace.guards = f.trace.guards[:len(f.trace.guards)-1]
		default:
			arguments[i] = generator.trace(f)
		}
	}
	return f.traceCall(c.function, c.builtin, arguments)
}

func (f *frame) traceCall(function string, run func(*frame, []Value) Value, arguments []Value) Value {
	switch function {
	case "append", "add":
		f.change()
		return run(f, arguments)
	case "zip", "enumerate", "map", "filter", "keys", "values", "items", "": // these only move items about
		return run(f, arguments)
	case "len", "list", "tuple", "[:]", "get":
		if !slices.ContainsFunc(arguments, Value.isUnknown) && (function != "get" || arguments[1].kind != tupleKind) {
			return run(f, arguments)
		}
	}
	if result := f.traceKnownFunction(function, arguments); result.kind != unsetKind {
		return result
	}
	return f.opaque(func(v []Value) Value { return run(f, v) }, arguments...)
}

// traceKnownFunction spells a function out in simpler operations. It returns nothing for any other.
func (f *frame) traceKnownFunction(function string, arguments []Value) Value {
	if len(arguments) == 0 {
		return Value{}
	}
	first := arguments[0]
	isCollection := !first.isUnknown() || first.has(selectionForm)
	switch {
	case function == "min":
		return f.traceExtreme(below, arguments)
	case function == "max":
		return f.traceExtreme(above, arguments)
	case isCollection:
		return f.traceOnItems(function, arguments)
	case function == "math.fabs" && !first.isNarrow():
		return multiply.apply(f, f.traceKnownFunction("abs", arguments), float(1))
	case function == "abs":
		return f.choose(f.relate(below, first, integer(0)), subtract.apply(f, integer(0), first), add.apply(f, first, integer(0)))
	case function == "bool":
		return f.holds(literal{first, true})
	case function == "int" && first.isTruth():
		return f.choose(first, integer(1), integer(0))
	case function == "float" && !first.isNarrow():
		return multiply.apply(f, first, float(1))
	case function == "len" && first.has(setForm):
		return f.derive(&unknown{form: distinctForm, operands: first.unknown.operands, compute: func(v []Value) Value {
			return integer(int64(len(collect(f, setKind, v).items)))
		}})
	}
	return Value{}
}

func (f *frame) traceOnItems(function string, arguments []Value) Value {
	first := arguments[0]
	switch function {
	case "list", "tuple":
		return first // only a selection comes here, and none can be changed
	case "set":
		return f.setOf(members(f, first))
	case "len":
		return f.selectionOf(first, members).total(f, integer(0), func(Value) Value { return integer(1) })
	case "count":
		if first.kind != listKind && first.kind != tupleKind && !first.isUnknown() {
			return Value{}
		}
		return f.selectionOf(first, members).total(f, integer(0), func(item Value) Value { return f.relate(equalTo, item, arguments[1]) })
	case "sum":
		start := append(arguments, integer(0))[1]
		return f.selectionOf(first, members).total(f, start, func(item Value) Value { return item })
	case "all", "any":
		if first.kind == iteratorKind { // Python would leave the rest of it
			return Value{}
		}
		needsAll, s := function == "all", f.selectionOf(first, members)
		result := boolean(needsAll)
		for i, item := range s.items {
			result = f.join(needsAll, result, f.choose(s.guards[i], f.holds(literal{item, true}), boolean(needsAll)))
		}
		return result
	}
	return Value{}
}

func (f *frame) traceExtreme(beats relation, arguments []Value) Value {
	count := len(arguments) - 2
	rivals, hasOptions := arguments[:count], arguments[count].kind != unsetKind || arguments[count+1].kind != unsetKind
	if hasOptions || count == 1 && rivals[0].isUnknown() {
		return Value{}
	}
	if count == 1 {
		rivals = slices.Clone(members(f, rivals[0]))
	}
	if len(rivals) == 0 {
		fail("min() or max() of no items")
	}
	best := rivals[0]
	for _, rival := range rivals[1:] {
		best = f.choose(f.relate(beats, rival, best), rival, best)
	}
	if best.isUnknown() && !slices.Contains(rivals, best) {
		best.unknown.rivals, best.unknown.beats = rivals, beats
	}
	return best
}
