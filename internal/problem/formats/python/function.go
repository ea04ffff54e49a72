// Package python evaluates the part of Python that cost formulas use, with Python's own semantics.
//
// It is a sandbox by construction: the language has no I/O, no module but math and no attributes, and every evaluation has a
// step limit. What it lacks is refused by name. Starlark has no ** or chained comparisons and rounds differently, and
// gpython's parser would add over a millisecond to the start of every run, so the parser is this package's own.
package python

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
)

// Error is a fault in a formula. Line counts from 1 within the formula, and is 0 for a fault found while it runs.
type Error struct {
	Line  int
	Cause string
}

func (e *Error) Error() string { return e.Cause }

// fail unwinds to Compile or Call, which spares each node of a deeply recursive walk an error result.
func fail(format string, arguments ...any) {
	panic(&Error{Cause: fmt.Sprintf(format, arguments...)})
}

func catch(err *error) {
	if recovered := recover(); recovered != nil {
		fault, ok := recovered.(*Error)
		if !ok {
			panic(recovered)
		}
		*err = fault
	}
}

// Function is a compiled formula. It is not safe for concurrent use.
type Function struct {
	// Names lists the free names, in order of first use. They are the function's parameters.
	Names []string
	// Strings lists the string literals.
	Strings []string
	// Shape is the same for two formulas that differ only in spacing and in their free names.
	Shape string
	// Steps is what each call costs, apart from its loops and collections.
	Steps int

	body  block
	frame frame
}

// frame is the state of one call.
type frame struct {
	slots  []Value // the parameters, then the locals
	steps  int
	result Value

	// Only a trace has these.
	trace      *tracer
	parameters int // how many of the slots
}

func (f *frame) spend(steps int) {
	if steps > limits.EvaluationSteps-f.steps {
		fail("%v", f.tooManySteps())
	}
	f.steps += steps
}

func (f *frame) tooManySteps() error {
	if f.trace != nil {
		return limits.Exceeded("too many steps to find its terms", limits.SplitSteps)
	}
	return limits.Exceeded("too many steps to evaluate the formula once", limits.EvaluationSteps)
}

// Compile parses an expression, or a function body if the text has a return statement.
func Compile(text string) (function *Function, err error) {
	defer catch(&err)
	p := parser{tokens: tokenize(text), imported: map[string]string{}}
	function = &Function{body: p.program(), Steps: len(p.tokens)}
	function.Names, function.frame.slots = p.resolve()

	var shape strings.Builder
	for _, t := range p.tokens {
		shape.WriteByte(byte(t.kind))
		switch {
		case t.name != nil:
			shape.WriteString("$" + strconv.Itoa(t.name.slot))
		case t.kind == stringToken:
			shape.WriteString(strconv.Quote(t.text))
			function.Strings = append(function.Strings, t.text)
		default:
			shape.WriteString(t.text)
		}
	}
	function.Shape = shape.String()
	return function, nil
}

// Set gives the i-th of Names its value for the calls that follow.
func (f *Function) Set(i int, value Value) { f.frame.slots[i] = value }

// Result is what a call came to.
type Result struct {
	Cost model.Cost
	// Infinity is the sign of an infinite cost, and otherwise 0.
	Infinity int
	// IsTruth is whether the formula gave True or False.
	IsTruth bool
	// ExtraSteps is what the call took beyond Function.Steps.
	ExtraSteps int
}

// Call evaluates the formula, which must come to a number.
func (f *Function) Call() (result Result, err error) {
	defer catch(&err)
	clear(f.frame.slots[len(f.Names):])
	f.frame.steps, f.frame.result = 0, none()
	f.body.run(&f.frame)
	result.ExtraSteps = f.frame.steps
	result.IsTruth = f.frame.result.kind == boolKind
	switch value := f.frame.result; {
	case value.isInteger():
		result.Cost = model.IntCost(value.bits)
	case value.kind == wideKind:
		if result.Cost, err = model.ParseCost(value.wide.String()); err != nil {
			fail("the cost %.40s overflows 64 bits: wrap the formula in float() to have it rounded", value.wide.String())
		}
	case value.kind == floatKind:
		if math.IsInf(value.float(), 0) {
			result.Infinity = int(math.Copysign(1, value.float()))
		}
		result.Cost, err = model.FloatCost(value.float())
	case value.kind == noneKind:
		fail("the formula returns no value")
	default:
		fail("the formula gives %s, not a number", value.kind.one())
	}
	return result, err
}
