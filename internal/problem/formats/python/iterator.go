package python

import (
	"iter"
	"slices"
)

// cursor gives the next item, or false at the end. Like Python's iterators it works only when asked, so any() can
// stop before an item that would fail, and a loop sees what its body appends.
type cursor func() (Value, bool)

// iterator wraps a cursor as a value, which stays at its end once it is there.
func iterator(f *frame, next cursor) Value {
	f.spend(allocationSteps)
	var running, ended bool
	branches := f.branches()
	return Value{kind: iteratorKind, object: &object{next: func() (Value, bool) {
		if running {
			fail("a generator cannot use itself")
		}
		if f.branches() > branches {
			fail("how far a generator runs depends on a variable")
		}
		if ended {
			return Value{}, false
		}
		f.spend(1)
		running = true
		item, found := next()
		running = false
		ended = !found
		return item, found
	}}}
}

// view is what keys(), values() and items() return. It shows a dict as that is at each use.
type view struct {
	dict Value
	show viewer
}

// viewer returns what a view shows of one entry.
type viewer func(f *frame, dict Value, at int) Value

func keysOf(_ *frame, dict Value, at int) Value   { return dict.items[at] }
func valuesOf(_ *frame, dict Value, at int) Value { return dict.values[at] }

func entriesOf(f *frame, dict Value, at int) Value {
	return collect(f, tupleKind, []Value{dict.items[at], dict.values[at]})
}

// begin returns a cursor at the first item of anything that has an order.
func begin(f *frame, v Value) cursor {
	switch v.kind {
	case iteratorKind:
		return v.next
	case viewKind:
		return v.view.begin(f)
	case dictKind:
		return view{v, keysOf}.begin(f)
	case listKind, tupleKind, rangeKind:
		return along(f, v.object)
	default:
		return along(f, &object{items: ordered(f, v)})
	}
}

func along(f *frame, sequence *object) cursor {
	at := 0
	return func() (Value, bool) {
		if at >= len(sequence.items) {
			return Value{}, false
		}
		f.spend(1)
		at++
		return sequence.items[at-1], true
	}
}

func (w view) begin(f *frame) cursor {
	size := len(w.dict.items)
	at := 0
	return func() (Value, bool) {
		if len(w.dict.items) != size {
			fail("a dict changed its size during a loop over it")
		}
		if at == size {
			return Value{}, false
		}
		f.spend(1)
		at++
		return w.show(f, w.dict, at-1), true
	}
}

func (next cursor) all() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for {
			item, found := next()
			if !found || !yield(item) {
				return
			}
		}
	}
}

// someItem reports whether an item passes a test, and takes no item after it.
func someItem(f *frame, v Value, passes func(Value) bool) bool {
	if v.kind != iteratorKind {
		return slices.ContainsFunc(members(f, v), passes)
	}
	for item := range v.next.all() {
		if passes(item) {
			return true
		}
	}
	return false
}

func zip(f *frame, arguments []Value) Value {
	count := len(arguments) - 1
	return iterator(f, zipped(f, arguments[:count], arguments[count].truth()))
}

// zipped gives a tuple with an item of each source. If strict, the sources must be equally long.
func zipped(f *frame, sources []Value, strict bool) cursor {
	columns := make([]cursor, len(sources))
	for i, source := range sources {
		columns[i] = begin(f, source)
	}
	hasMore := func(next cursor) bool {
		_, found := next()
		return found
	}
	return func() (Value, bool) {
		row := make([]Value, 0, len(columns))
		for i, next := range columns {
			item, found := next()
			if !found {
				if strict && (i > 0 || slices.ContainsFunc(columns[1:], hasMore)) {
					fail("sequences that must be equally long are not")
				}
				return Value{}, false
			}
			row = append(row, item)
		}
		return collect(f, tupleKind, row), true
	}
}

func enumerate(f *frame, arguments []Value) Value {
	next := begin(f, arguments[0])
	number := integer(0)
	if len(arguments) == 2 {
		number = integer(arguments[1].int())
	}
	return iterator(f, func() (Value, bool) {
		item, found := next()
		if !found {
			return Value{}, false
		}
		row := collect(f, tupleKind, []Value{number, item})
		number = add.onIntegers(f, number.int(), 1)
		return row, true
	})
}
