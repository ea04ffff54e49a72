package python

import (
	"slices"
	"strings"
)

// methodNamed returns a method as a function whose first argument is the receiver.
func methodNamed(method string) builtin {
	on := func(fewest, most int, run func(*frame, []Value) Value, receivers ...kind) builtin {
		return builtin{fewest: fewest, most: most, run: func(f *frame, arguments []Value) Value {
			if !slices.Contains(receivers, arguments[0].kind) {
				fail("the method %s() of %s is not supported", method, arguments[0].kind.one())
			}
			return run(f, arguments)
		}}
	}
	switch method {
	case "append":
		return on(1, 1, appendItem, listKind)
	case "add":
		return on(1, 1, addMember, setKind)
	case "count":
		return on(1, 1, countItem, listKind, tupleKind)
	case "index":
		return on(1, 1, findItem, listKind, tupleKind)
	case "get":
		return on(1, 2, getItem, dictKind)
	case "keys":
		return on(0, 0, viewing(keysOf), dictKind)
	case "values":
		return on(0, 0, viewing(valuesOf), dictKind)
	case "items":
		return on(0, 0, viewing(entriesOf), dictKind)
	case "startswith":
		return on(1, 1, affix(strings.HasPrefix), stringKind)
	case "endswith":
		return on(1, 1, affix(strings.HasSuffix), stringKind)
	case "split":
		b := on(1, 1, split, stringKind)
		b.names = []string{"sep"}
		return b
	}
	return builtin{}
}

func appendItem(f *frame, arguments []Value) Value {
	f.spend(4)
	arguments[0].items = append(arguments[0].items, arguments[1])
	return none()
}

func addMember(f *frame, arguments []Value) Value {
	insert(f, arguments[0], arguments[1])
	return none()
}

func countItem(f *frame, arguments []Value) Value {
	found := int64(0)
	for _, item := range members(f, arguments[0]) {
		if equal(f, item, arguments[1]) {
			found++
		}
	}
	return integer(found)
}

func findItem(f *frame, arguments []Value) Value {
	at := slices.IndexFunc(members(f, arguments[0]), func(item Value) bool { return equal(f, item, arguments[1]) })
	if at < 0 {
		fail("index() does not find its item")
	}
	return integer(int64(at))
}

func getItem(f *frame, arguments []Value) Value {
	if contains(f, arguments[0], arguments[1]) {
		return itemOf(f, arguments[0], arguments[1])
	}
	if len(arguments) == 3 {
		return arguments[2]
	}
	return none()
}

func viewing(show viewer) func(*frame, []Value) Value {
	return func(f *frame, arguments []Value) Value {
		f.spend(allocationSteps)
		return Value{kind: viewKind, object: &object{view: &view{arguments[0], show}}}
	}
}

func textArgument(f *frame, arguments []Value) string {
	if arguments[1].kind != stringKind {
		fail("expected a str, not %s", arguments[1].kind.one())
	}
	f.spend(len(arguments[0].text))
	return arguments[1].text
}

func affix(has func(text, affix string) bool) func(*frame, []Value) Value {
	return func(f *frame, arguments []Value) Value {
		return boolean(has(arguments[0].text, textArgument(f, arguments)))
	}
}

func split(f *frame, arguments []Value) Value {
	separator := textArgument(f, arguments)
	if separator == "" {
		fail("split() cannot use an empty separator")
	}
	var parts []Value
	for part := range strings.SplitSeq(arguments[0].text, separator) {
		f.spend(allocationSteps)
		parts = append(parts, str(part))
	}
	return collect(f, listKind, parts)
}
