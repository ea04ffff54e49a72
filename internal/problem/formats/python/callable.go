package python

import "slices"

// callable is a function as a value.
type callable func(f *frame, arguments ...Value) Value

func functionValue(run callable) Value { return Value{kind: functionKind, object: &object{call: run}} }

// asValue returns a function, or a method that is bound to its receiver.
func (b builtin) asValue(function string, receiver ...Value) Value {
	return functionValue(func(f *frame, arguments ...Value) Value {
		f.spend(allocationSteps)
		b.checkCount(function, len(arguments), 0)
		arguments = slices.Concat(receiver, arguments, make([]Value, len(b.options)))
		if f.trace != nil {
			return f.traceCall(function, b.run, arguments)
		}
		return b.run(f, arguments)
	})
}

type lambda struct {
	parameters []*name
	body       expression
	steps      int
	runs       int // how often it has been made a value
}

func (l *lambda) eval(f *frame) Value {
	f.spend(allocationSteps)
	l.runs++
	run := l.runs
	return functionValue(func(f *frame, arguments ...Value) Value {
		// The loop variables that it may use have one slot each, which a later run has overwritten.
		if run != l.runs {
			fail("keeping a map() or filter() while its expression runs again is not supported: use a list")
		}
		if len(arguments) != len(l.parameters) {
			fail("a lambda with %d parameters gets %d arguments", len(l.parameters), len(arguments))
		}
		f.spend(l.steps)
		for i, parameter := range l.parameters {
			parameter.assign(f, arguments[i])
		}
		result := l.body.eval(f)
		// A generator that outlives this call must fail, and not see the arguments of the next.
		for _, parameter := range l.parameters {
			parameter.assign(f, Value{})
		}
		return result
	})
}

// keyOf applies a key function, of which there may be none.
func keyOf(f *frame, key, item Value) Value {
	if key.kind != functionKind {
		return item
	}
	return key.call(f, item)
}

func mapItems(f *frame, arguments []Value) Value {
	function := arguments[0]
	if function.kind != functionKind {
		fail("map() needs a function, not %s", function.kind.one())
	}
	rows := zipped(f, arguments[1:], false)
	return iterator(f, func() (Value, bool) {
		row, found := rows()
		if !found {
			return Value{}, false
		}
		return function.call(f, row.items...), true
	})
}

func filterItems(f *frame, arguments []Value) Value {
	test, next := arguments[0], begin(f, arguments[1])
	return iterator(f, func() (Value, bool) {
		for item := range next.all() {
			if keyOf(f, test, item).truth() {
				return item, true
			}
		}
		return Value{}, false
	})
}
