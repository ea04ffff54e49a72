package python

import "slices"

// under evaluates an expression that is reached only if a literal holds.
func (f *frame) under(guard literal, e expression) Value {
	if !guard.value.isUnknown() {
		return e.eval(f)
	}
	f.trace.guards = append(f.trace.guards, guard)
	value := e.eval(f)
	f.trace.guards = f.trace.guards[:len(f.trace.guards)-1]
	return value
}

// branches returns how many a trace is inside.
func (f *frame) branches() int {
	if f.trace == nil {
		return 0
	}
	return len(f.trace.guards)
}

// guard returns the condition on which the code in hand is reached, unless the formula has returned before.
func (f *frame) guard() Value {
	reached := boolean(true)
	for _, guard := range f.trace.guards {
		reached = f.and(reached, f.holds(guard))
	}
	return reached
}

// change is called before a collection is changed for good.
func (f *frame) change() {
	if f.trace.frozen || len(f.trace.guards) > 0 {
		fail("whether or when a collection changes depends on a variable")
	}
}

// branch follows both arms, and then gives each local name the value of the arm that applies.
func (s ifStatement) branch(f *frame, condition Value) flow {
	locals := f.slots[f.parameters:]
	f.spend(2 * len(locals))
	before := slices.Clone(locals)
	if f.follow(literal{condition, true}, s.then) == returned {
		copy(locals, before)
		return s.otherwise.run(f) // with no guard, as an earlier exit takes precedence
	}
	then := slices.Clone(locals)
	copy(locals, before)
	if f.follow(literal{condition, false}, s.otherwise) == returned {
		copy(locals, then)
		return proceed
	}
	for i := range locals {
		locals[i] = f.merge(condition, before[i], then[i], locals[i])
	}
	return proceed
}

func (f *frame) follow(guard literal, arm block) flow {
	f.trace.guards = append(f.trace.guards, guard)
	next := arm.run(f)
	f.trace.guards = f.trace.guards[:len(f.trace.guards)-1]
	if next != proceed && next != returned {
		fail("a break or continue depends on a variable")
	}
	return next
}

// merge is choose, but keeps a running total a sum of terms.
func (f *frame) merge(condition, before, then, otherwise Value) Value {
	if then == otherwise || then.kind == unsetKind || otherwise.kind == unsetKind {
		return then.or(otherwise)
	}
	if before.isUnknown() && !before.isMutable() {
		if a, b := f.increase(before, then), f.increase(before, otherwise); a.kind != unsetKind && b.kind != unsetKind {
			return add.apply(f, before, f.choose(condition, a, b))
		}
	}
	return f.choose(condition, then, otherwise)
}

// increase returns what a few additions and subtractions have added to a value, or nothing if it changed otherwise.
func (f *frame) increase(before, after Value) Value {
	const mostAdditions = 16
	added := integer(0)
	for range mostAdditions {
		if after == before {
			return added
		}
		if !after.has(arithmeticForm) || after.unknown.op > subtract {
			break
		}
		op, rest, term := after.unknown.op, after.unknown.operands[0], after.unknown.operands[1]
		if op == add && term == before {
			rest, term = term, rest
		}
		if !term.isUnknown() && !term.isNumber() {
			break
		}
		added, after = op.apply(f, added, term), rest
	}
	return Value{}
}

// withoutContinue moves the rest of a loop's body into the else of an "if" that ends in continue.
func withoutContinue(body block) block {
	for i, s := range body {
		branch, isBranch := s.(ifStatement)
		if !isBranch {
			continue
		}
		last := len(branch.then) - 1
		if ending, isFlow := branch.then[last].(flow); isFlow && ending == continueLoop {
			rest := withoutContinue(slices.Concat(branch.otherwise, body[i+1:]))
			return append(slices.Clone(body[:i]), ifStatement{branch.condition, branch.then[:last], rest})
		}
	}
	return body
}

// updateItem replaces an item with what next makes of it. An unknown index stands for each item that it can name.
func (f *frame) updateItem(container, index Value, next func(old Value) Value) {
	if f.trace.frozen || container.isUnknown() || !index.dependsOn(1) {
		fail("an item is assigned that depends on several variables")
	}
	guard := f.guard()
	for _, key := range f.distinctValues(index) {
		if container.kind == dictKind && !contains(f, container, key) {
			fail("which keys a dict has depends on a variable")
		}
		old := itemOf(f, container, key)
		applies := f.and(guard, f.relate(equalTo, index, key))
		if old.isMutable() {
			fail("whether a collection is replaced depends on a variable")
		}
		if changed := next(old); applies.isUnknown() {
			setItem(f, container, key, f.merge(applies, old, changed, old))
		} else {
			setItem(f, container, key, changed)
		}
	}
}

func (f *frame) assignItem(container, index, value Value) {
	if index.isUnknown() || len(f.trace.guards) > 0 {
		f.updateItem(container, index, func(Value) Value { return value })
		return
	}
	f.change()
	setItem(f, container, index, value)
}

// distinctValues returns what some narrow values can be.
func (f *frame) distinctValues(narrow ...Value) []Value {
	set := collect(f, setKind, nil)
	for _, v := range narrow {
		for _, value := range v.listed() {
			if value.kind == faultKind {
				fail("an item has a fault")
			}
			insert(f, set, value)
		}
	}
	return set.items
}

// listed returns the values of a narrow value.
func (v Value) listed() []Value {
	if v.isUnknown() {
		return v.unknown.values
	}
	return []Value{v}
}

func (s update) trace(f *frame) {
	next := func(old, operand Value) Value {
		if old.isMutable() {
			fail("a collection that depends on a variable is changed in place")
		}
		return s.op.apply(f, old, operand)
	}
	if item, isItem := s.target.(*subscript); isItem {
		container, index := item.container.eval(f), item.index.eval(f)
		operand := s.value.eval(f)
		f.updateItem(container, index, func(old Value) Value { return next(old, operand) })
		return
	}
	old := s.target.eval(f)
	operand := s.value.eval(f)
	if old.kind != listKind || operand.isUnknown() {
		s.target.assign(f, next(old, operand))
		return
	}
	f.change()
	*old.object = *s.op.apply(f, old, operand).object
}
