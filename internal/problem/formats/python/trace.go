package python

import (
	"context"
	"slices"

	"github.com/adopt/adopt/internal/problem/model"
)

// A trace runs a formula once, with an unknown for each variable. The result is a graph of the operations that made
// it, whatever loops, lists and branches they came through. Split reads that graph.
//
// Invariant: code that does not expect an unknown fails on one. So a trace is right, or ends with an error.

const (
	// An unknown is narrow, and lists its values, within any of these. Larger ones find more terms, and take longer.
	narrowTuples    = 1 << 8  // of any number of variables
	narrowFewTuples = 1 << 16 // of few
	fewVariables    = 4

	unknownSteps = 40 // the price of an unknown, which bounds the memory of a trace
	valueSteps   = 4  // and of each value that it lists
)

// form is how an unknown comes from its operands.
type form uint8

const (
	variableForm   form = iota
	arithmeticForm      // op, on two operands
	relationForm        // relation, on two operands
	choiceForm          // the second operand if the first is true, and else the third
	setForm             // the set of the operands
	distinctForm        // the number of different operands
	differentForm       // that all operands differ; only ever the value of a literal that is true
	selectionForm       // a list: each second operand, if the one before it is true
	opaqueForm          // whatever compute gives
)

// unknown is a value that depends on variables.
type unknown struct {
	form     form
	op       operator
	relation relation
	operands []Value
	compute  func(operands []Value) Value

	// scope lists the problem's variables in ascending order, and values has one for each tuple. Both are nil if it is wide.
	scope  []int
	values []Value

	isTruth   bool
	isMutable bool
	// rivals are the arguments of the min() or max() that gave it, and beats is how it compares with them.
	rivals []Value
	beats  relation
}

type tracer struct {
	ctx     context.Context
	problem *model.Problem
	// guards are the conditions of the branches that are being followed.
	guards []literal
	exits  []exit
	// frozen is set once an unknown depends on a collection's staying as it is.
	frozen bool
}

// literal says that a value is true, or that it is false.
type literal struct {
	value Value
	truth bool
}

// exit is a return statement that was reached.
type exit struct{ guard, result Value }

func (v Value) isUnknown() bool { return v.kind == unknownKind }
func (v Value) isNarrow() bool  { return !v.isUnknown() || v.unknown.values != nil }
func (v Value) has(f form) bool { return v.isUnknown() && v.unknown.form == f }
func (v Value) isTruth() bool   { return v.kind == boolKind || v.isUnknown() && v.unknown.isTruth }

// dependsOn reports whether a value is narrow, with at most so many variables.
func (v Value) dependsOn(most int) bool {
	return !v.isUnknown() || v.isNarrow() && len(v.unknown.scope) <= most
}

func (v Value) isMutable() bool {
	if v.isUnknown() {
		return v.unknown.isMutable
	}
	return v.kind > stringKind // a tuple can hold a list
}

func (u *unknown) value() Value { return Value{kind: unknownKind, object: &object{unknown: u}} }

// parts returns what a value holds.
func (v Value) parts() (items, values []Value) {
	switch v.kind {
	case listKind, tupleKind:
		return v.items, nil
	case dictKind:
		return nil, v.values // no key is unknown
	case viewKind:
		return []Value{v.view.dict}, nil
	default:
		return nil, nil
	}
}

// unknownsIn appends the unknowns among some values and inside them. It also says if there is an iterator or function.
func (f *frame) unknownsIn(found []*unknown, values []Value, depth int) (_ []*unknown, hasState bool) {
	const deepest = 50 // a list can hold itself
	if f.spend(len(values)); depth > deepest {
		fail("a collection is nested too deeply")
	}
	for _, v := range values {
		if v.isUnknown() {
			found = append(found, v.unknown)
		}
		hasState = hasState || v.kind == iteratorKind || v.kind == functionKind
		if items, entries := v.parts(); len(items)+len(entries) > 0 {
			var inside bool
			found, inside = f.unknownsIn(found, slices.Concat(items, entries), depth+1)
			hasState = hasState || inside
		}
	}
	return found, hasState
}

// derive completes an unknown, and lists its values if it is narrow. Where nothing is unknown it gives the plain value.
func (f *frame) derive(u *unknown) Value {
	sources, hasState := f.unknownsIn(nil, u.operands, 0)
	switch {
	case len(sources) == 0:
		return u.compute(u.operands)
	case hasState:
		fail("a generator or a function meets a variable")
	case f.trace.ctx.Err() != nil:
		fail("%v", f.trace.ctx.Err())
	}
	f.spend(unknownSteps)
	if u.scope = f.jointScope(sources); u.scope != nil {
		f.listValues(u, sources)
		return u.value()
	}
	u.isMutable = slices.ContainsFunc(u.operands, Value.isMutable)
	f.trace.frozen = f.trace.frozen || u.isMutable
	return u.value()
}

// jointScope returns nil if it is wide.
func (f *frame) jointScope(sources []*unknown) (scope []int) {
	for _, source := range sources {
		if source.scope == nil {
			return nil
		}
		scope = append(scope, source.scope...)
	}
	slices.Sort(scope)
	scope = slices.Compact(scope)
	count := model.TupleCount(f.trace.problem.Sizes(scope))
	if len(scope) == 1 || count <= narrowTuples || len(scope) <= fewVariables && count <= narrowFewTuples {
		return scope
	}
	return nil
}

func (f *frame) listValues(u *unknown, sources []*unknown) {
	at := point{frame: f, scope: u.scope, sizes: f.trace.problem.Sizes(u.scope), tuple: make([]int, len(u.scope))}
	f.spend(model.TupleCount(at.sizes) * (valueSteps + len(sources)))
	direct := 0
	for _, operand := range u.operands {
		if operand.isUnknown() {
			direct++
		}
	}
	at.copies = direct < len(sources)
	operands := make([]Value, len(u.operands))
	u.values = make([]Value, 0, model.TupleCount(at.sizes))
	for more := true; more; more = model.NextTuple(at.tuple, at.sizes) {
		value := at.compute(u, operands)
		if value.kind == iteratorKind {
			fail("a generator depends on a variable")
		}
		u.isMutable = u.isMutable || value.isMutable()
		u.values = append(u.values, value)
	}
	f.trace.frozen = f.trace.frozen || u.isMutable && at.copies
}

// point is one tuple of a scope.
type point struct {
	*frame
	scope, sizes, tuple []int
	copies              bool // whether unknowns lie inside collections
}

// compute gives a fault in place of an error, which counts only if no branch avoids it.
func (p *point) compute(u *unknown, operands []Value) (value Value) {
	var avoidable error
	defer catch(&avoidable)
	value = Value{kind: faultKind}
	for i, operand := range u.operands {
		operands[i] = p.substitute(operand)
		if operands[i].kind == faultKind && (u.form != choiceForm || i == 0) {
			return value
		}
	}
	return u.compute(operands)
}

func (p *point) substitute(v Value) Value {
	if v.isUnknown() {
		index := 0
		for _, variable := range v.unknown.scope {
			column := slices.Index(p.scope, variable)
			index = index*p.sizes[column] + p.tuple[column]
		}
		return v.unknown.values[index]
	}
	if !p.copies || !v.isMutable() {
		return v
	}
	copied := *v.object
	p.spend(allocationSteps + len(copied.items))
	copied.items, copied.values = p.substituteAll(copied.items), p.substituteAll(copied.values)
	if v.kind == viewKind {
		copied.view = &view{p.substitute(v.view.dict), v.view.show}
	}
	return Value{kind: v.kind, object: &copied}
}

func (p *point) substituteAll(values []Value) []Value {
	known := make([]Value, len(values))
	for i, v := range values {
		if known[i] = p.substitute(v); known[i].kind == faultKind {
			fail("an item has a fault")
		}
	}
	return known
}
