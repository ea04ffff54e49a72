package python

import (
	"math"
	"slices"
	"unicode/utf8"
)

type builtin struct {
	run          func(f *frame, arguments []Value) Value
	fewest, most int // arguments
	// names has the keyword of each argument, or "" where it has none.
	names []string
	// options can be given only by keyword. run gets them after all other arguments, unset where they are left out.
	options []string
	// takesFunction is whether the first argument is a function.
	takesFunction bool
}

func (b builtin) checkCount(function string, given, line int) {
	if given < b.fewest || given > b.most {
		failAt(line, "%s() with %d arguments is not supported", function, given)
	}
}

func builtinNamed(function string) builtin {
	switch function {
	case "min":
		return builtin{run: extreme(below), fewest: 1, most: math.MaxInt, options: []string{"key", "default"}}
	case "max":
		return builtin{run: extreme(above), fewest: 1, most: math.MaxInt, options: []string{"key", "default"}}
	case "sum":
		return builtin{run: sum, fewest: 1, most: 2, names: []string{"", "start"}}
	case "all":
		return builtin{run: search(false), fewest: 1, most: 1}
	case "any":
		return builtin{run: search(true), fewest: 1, most: 1}
	case "len":
		return builtin{run: length, fewest: 1, most: 1}
	case "range":
		return builtin{run: numberRange, fewest: 1, most: 3}
	case "list":
		return builtin{run: convert(listKind, ordered), most: 1}
	case "tuple":
		return builtin{run: convert(tupleKind, ordered), most: 1}
	case "set":
		return builtin{run: convert(setKind, members), most: 1}
	case "sorted":
		return builtin{run: sorted, fewest: 1, most: 1, options: []string{"key", "reverse"}}
	case "zip":
		return builtin{run: zip, fewest: 1, most: math.MaxInt, options: []string{"strict"}}
	case "enumerate":
		return builtin{run: enumerate, fewest: 1, most: 2, names: []string{"iterable", "start"}}
	case "map":
		return builtin{run: mapItems, fewest: 2, most: math.MaxInt, takesFunction: true}
	case "filter":
		return builtin{run: filterItems, fewest: 2, most: 2, takesFunction: true}
	}
	return scalarBuiltinNamed(function)
}

// extreme returns the first of the best, as Python does.
func extreme(better relation) func(*frame, []Value) Value {
	return func(f *frame, arguments []Value) Value {
		count := len(arguments) - 2
		candidates, key, fallback := arguments[:count], arguments[count], arguments[count+1]
		if count == 1 {
			candidates = rankable(f, candidates[0], key)
		} else if fallback.kind != unsetKind {
			fail("min() or max() of several arguments takes no default")
		}
		if len(candidates) == 0 {
			if fallback.kind == unsetKind {
				fail("min() or max() of no items")
			}
			return fallback
		}
		best, bestKey := candidates[0], keyOf(f, key, candidates[0])
		for _, candidate := range candidates[1:] {
			if candidateKey := keyOf(f, key, candidate); better.holds(f, candidateKey, bestKey) {
				best, bestKey = candidate, candidateKey
			}
		}
		return best
	}
}

// rankable returns the items to compare. Under a key different items can tie, and then their order matters.
func rankable(f *frame, v, key Value) []Value {
	if key.kind == functionKind {
		return ordered(f, v)
	}
	return members(f, v)
}

// sum adds from left to right, as the Pythons that pyDCOP runs on do.
func sum(f *frame, arguments []Value) Value {
	total := integer(0)
	if len(arguments) == 2 {
		total = arguments[1]
	}
	for _, item := range members(f, arguments[0]) {
		total = add.apply(f, total, item)
	}
	return total
}

// search is any() if it looks for a true item, and all() if for a false one.
func search(wanted bool) func(*frame, []Value) Value {
	return func(f *frame, arguments []Value) Value {
		found := someItem(f, arguments[0], func(item Value) bool { return item.truth() == wanted })
		return boolean(found == wanted)
	}
}

func length(f *frame, arguments []Value) Value {
	v := arguments[0]
	if v.kind == viewKind {
		v = v.view.dict
	}
	if !v.hasItems() || v.kind == iteratorKind {
		fail("%s has no len()", v.kind.one())
	}
	f.spend(len(v.text))
	return integer(int64(len(v.items) + utf8.RuneCountInString(v.text)))
}

func numberRange(f *frame, arguments []Value) Value {
	from, to, step := int64(0), arguments[0].int(), int64(1)
	if len(arguments) > 1 {
		from, to = to, arguments[1].int()
	}
	if len(arguments) > 2 {
		step = arguments[2].int()
	}
	return collect(f, rangeKind, count(f, from, to, step))
}

func convert(to kind, itemsOf func(*frame, Value) []Value) func(*frame, []Value) Value {
	return func(f *frame, arguments []Value) Value {
		if len(arguments) == 0 {
			return collect(f, to, nil)
		}
		return collect(f, to, slices.Clone(itemsOf(f, arguments[0])))
	}
}

// sorted keeps the order of ties, also in reverse.
func sorted(f *frame, arguments []Value) Value {
	key, direction := arguments[1], 1
	if arguments[2].or(boolean(false)).int() != 0 {
		direction = -1
	}
	type entry struct{ key, item Value }
	var entries []entry
	for _, item := range rankable(f, arguments[0], key) {
		entries = append(entries, entry{keyOf(f, key, item), item})
	}
	slices.SortStableFunc(entries, func(a, b entry) int {
		f.spend(4)
		return direction * compare(f, a.key, b.key)
	})
	items := make([]Value, len(entries))
	for i, e := range entries {
		items[i] = e.item
	}
	return collect(f, listKind, items)
}
