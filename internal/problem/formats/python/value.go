package python

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/model"
)

type kind uint8

const (
	unsetKind kind = iota
	noneKind
	functionKind
	boolKind
	intKind
	wideKind // an int past 64 bits
	floatKind
	stringKind
	listKind
	tupleKind
	rangeKind
	setKind
	dictKind
	viewKind
	iteratorKind
	unknownKind // only in a trace
	faultKind   // what an unknown is where computing it fails
)

// one names a value of the kind in a message.
func (k kind) one() string {
	return [...]string{"nothing", "None", "a function", "a bool", "an int", "an int of over 64 bits", "a float", "a str", "a list", "a tuple", "a range", "a set", "a dict", "a view of a dict", "an iterator", "a value that depends on a variable", "a fault"}[k]
}

// Value is a Python value.
type Value struct {
	kind kind
	bits int64 // a bool, an int, or the bits of a float
	*object
}

type object struct {
	text    string
	items   []Value         // the members of a sequence or set, or the keys of a dict
	values  []Value         // of a dict
	index   map[hashKey]int // from a member or key to its place in items
	next    cursor          // of an iterator
	call    callable        // of a function
	wide    *big.Int
	view    *view
	unknown *unknown
}

// FromModel converts a member of a domain.
func FromModel(value model.Value) Value {
	switch native := value.Go().(type) {
	case int:
		return integer(int64(native))
	case float64:
		return float(native)
	case bool:
		return boolean(native)
	}
	return str(value.Text)
}

func none() Value           { return Value{kind: noneKind} }
func integer(n int64) Value { return Value{kind: intKind, bits: n} }
func float(f float64) Value { return Value{kind: floatKind, bits: int64(math.Float64bits(f))} }
func str(text string) Value { return Value{kind: stringKind, object: &object{text: text}} }

func boolean(b bool) Value {
	if b {
		return Value{kind: boolKind, bits: 1}
	}
	return Value{kind: boolKind}
}

func (v Value) isInteger() bool  { return v.kind == intKind || v.kind == boolKind }
func (v Value) isNumber() bool   { return v.kind >= boolKind && v.kind <= floatKind }
func (v Value) hasItems() bool   { return v.kind >= stringKind && v.kind <= iteratorKind }
func (v Value) isSequence() bool { return v.kind >= stringKind && v.kind <= rangeKind }

// or stands in for an option that was left out.
func (v Value) or(fallback Value) Value {
	if v.kind == unsetKind {
		return fallback
	}
	return v
}

func (v Value) int() int64 {
	if !v.isInteger() {
		fail("expected an int, not %s", v.kind.one())
	}
	return v.bits
}

func (v Value) float() float64 {
	if v.kind == floatKind {
		return math.Float64frombits(uint64(v.bits))
	}
	if v.kind == wideKind {
		nearest, _ := v.wide.Float64()
		return nearest
	}
	if !v.isInteger() {
		fail("expected a number, not %s", v.kind.one())
	}
	return float64(v.bits)
}

func (v Value) truth() bool {
	switch {
	case v.kind == floatKind:
		return v.float() != 0
	case v.kind >= unknownKind:
		fail("cannot tell whether %s is true", v.kind.one())
	case v.object == nil:
		return v.bits != 0
	case v.kind == iteratorKind, v.kind == wideKind:
		return true
	case v.kind == viewKind:
		return v.view.dict.truth()
	}
	return v.text != "" || len(v.items) > 0
}

// spelling is Python's str().
func (v Value) spelling() string {
	switch v.kind {
	case stringKind:
		return v.text
	case noneKind:
		return "None"
	case boolKind:
		return [...]string{"False", "True"}[v.bits]
	case intKind:
		return strconv.FormatInt(v.bits, 10)
	case wideKind:
		return v.wide.String()
	case floatKind:
		return FloatSpelling(v.float())
	default:
		fail("str() of %s is not supported", v.kind.one())
		return ""
	}
}

// FloatSpelling is Python's str() of a float.
func FloatSpelling(f float64) string {
	if size := math.Abs(f); size != 0 && (size < 1e-4 || size >= 1e16) || math.IsNaN(f) {
		return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(f, 'e', -1, 64), "+"))
	}
	text := strconv.FormatFloat(f, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}
