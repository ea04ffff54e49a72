package xcsp

import (
	"errors"
	"math"

	"github.com/adopt/adopt/internal/problem/formats/checked"
)

var (
	errUndefined = errors.New("division by zero")
	errInfinite  = errors.New("the result is infinite")
	errOperand   = errors.New("infinity can only be a result, not an operand")
	errOverflow  = errors.New("an integer overflows 64 bits")
)

type termKind uint8

const (
	constantTerm termKind = iota
	parameterTerm
	infinityTerm
	ifTerm
	andTerm
	orTerm
	unaryTerm // applied with 0 on its left
	binaryTerm
	powerTerm
	remainderTerm
)

// resultType is what a term gives. It decides between a hard constraint and a cost.
type resultType uint8

const (
	numberResult resultType = iota
	truthResult
	mixedResult // of an "if" with a branch of each type
)

// term is a node of an expression. Truth values are the integers 0 and 1.
type term struct {
	kind     termKind
	name     string // of an operation
	result   resultType
	number   int64 // a constant, or the index of a parameter
	apply    func(a, b int64) (int64, error)
	operands []*term
	fixed    bool // it depends on no variable, in the constraint that is being tabulated
}

// branchesResult is the type of an "if". An infinity forbids under either type, so the other branch decides.
func branchesResult(then, otherwise *term) resultType {
	switch {
	case then.kind == infinityTerm:
		return otherwise.result
	case otherwise.kind == infinityTerm, then.result == otherwise.result:
		return then.result
	}
	return mixedResult
}

// markFixed finds the terms that FRODO works out before it solves. It never does so with a power.
func (t *term) markFixed(arguments []argument) {
	t.fixed = t.kind != powerTerm && (t.kind != parameterTerm || arguments[t.number].variable < 0)
	for _, operand := range t.operands {
		operand.markFixed(arguments)
		t.fixed = t.fixed && operand.fixed
	}
}

func (t *term) eval(values []int64) (int64, error) {
	switch t.kind {
	case constantTerm:
		return t.number, nil
	case parameterTerm:
		return values[t.number], nil
	case infinityTerm:
		return 0, errInfinite
	case ifTerm:
		condition, err := t.operands[0].operand(values)
		if err != nil {
			return 0, err
		}
		return t.operands[2-truth(condition != 0)].eval(values)
	case andTerm, orTerm:
		return t.search(values, t.kind == orTerm)
	case remainderTerm:
		return t.remainder(values)
	default:
		return t.fold(values)
	}
}

// remainder is FRODO's mod. Of two constants it is Java's, with the sign of the dividend, and else it is never negative.
func (t *term) remainder(values []int64) (int64, error) {
	dividend, err := t.operands[0].operand(values)
	if err != nil {
		return 0, err
	}
	divisor, err := t.operands[1].operand(values)
	if err != nil {
		return 0, err
	}
	if divisor == 0 {
		return 0, errUndefined
	}
	rest := dividend % divisor
	switch {
	case rest >= 0 || t.fixed:
		return rest, nil
	case divisor < 0:
		return rest - divisor, nil
	}
	return rest + divisor, nil
}

// operand is eval where an infinity would be computed with, and so cannot be read as forbidding.
func (t *term) operand(values []int64) (int64, error) {
	n, err := t.eval(values)
	if err != nil && errors.Is(err, errInfinite) {
		return 0, errOperand
	}
	return n, err
}

// search stops at the operand that decides, so that or(eq(Y,0), eq(div(X,Y),1)) never divides by zero.
func (t *term) search(values []int64, deciding bool) (int64, error) {
	for _, operand := range t.operands {
		if n, err := operand.operand(values); err != nil || (n != 0) == deciding {
			return truth(deciding), err
		}
	}
	return truth(!deciding), nil
}

func (t *term) fold(values []int64) (result int64, err error) {
	for i, operand := range t.operands {
		n, err := operand.operand(values)
		if err == nil && (i > 0 || t.kind == unaryTerm) {
			n, err = t.apply(result, n)
		}
		if err != nil {
			return 0, err
		}
		result = n
	}
	return result, nil
}

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// operation returns a term with no operands yet, and how many it takes.
func operation(name string) (_ *term, fewest, most int) {
	switch name {
	case "if":
		return &term{kind: ifTerm}, 3, 3
	case "and":
		return &term{kind: andTerm, result: truthResult}, 2, math.MaxInt
	case "or":
		return &term{kind: orTerm, result: truthResult}, 2, math.MaxInt
	case "mod":
		return &term{kind: remainderTerm}, 2, 2
	case "pow":
		return &term{kind: powerTerm, apply: power}, 2, 2
	case "abs":
		return &term{kind: unaryTerm, apply: func(_, n int64) (int64, error) { return exact(max(n, -n), n != math.MinInt64) }}, 1, 1
	case "neg":
		return &term{kind: unaryTerm, apply: binaryOperator("sub")}, 1, 1
	case "not":
		return &term{kind: unaryTerm, result: truthResult, apply: binaryOperator("eq")}, 1, 1
	case "sub", "div":
		return &term{kind: binaryTerm, apply: binaryOperator(name)}, 2, 2
	case "add", "mul", "min", "max":
		return &term{kind: binaryTerm, apply: binaryOperator(name)}, 2, math.MaxInt
	}
	if comparison(name) != nil {
		return &term{kind: binaryTerm, result: truthResult, apply: binaryOperator(name)}, 2, 2
	}
	return nil, 0, 0
}

func exact(n int64, ok bool) (int64, error) {
	if !ok {
		return 0, errOverflow
	}
	return n, nil
}

// binaryOperator returns nil for a name that is none.
func binaryOperator(name string) func(a, b int64) (int64, error) {
	switch name {
	case "add":
		return func(a, b int64) (int64, error) { return exact(checked.Add(a, b)) }
	case "sub":
		return func(a, b int64) (int64, error) { return exact(checked.Sub(a, b)) }
	case "mul":
		return func(a, b int64) (int64, error) { return exact(checked.Mul(a, b)) }
	case "div":
		return divide
	case "min":
		return func(a, b int64) (int64, error) { return min(a, b), nil }
	case "max":
		return func(a, b int64) (int64, error) { return max(a, b), nil }
	}
	if holds := comparison(name); holds != nil {
		return func(a, b int64) (int64, error) { return truth(holds(a, b)), nil }
	}
	return nil
}

// divide rounds towards zero, as FRODO does.
func divide(a, b int64) (int64, error) {
	if b == 0 {
		return 0, errUndefined
	}
	return exact(a/b, a != math.MinInt64 || b != -1)
}

func power(base, exponent int64) (int64, error) {
	if exponent < 0 {
		return 0, errors.New("pow() with a negative exponent is not supported")
	}
	return exact(checked.Pow(base, exponent))
}

func comparison(name string) func(a, b int64) bool {
	switch name {
	case "eq":
		return func(a, b int64) bool { return a == b }
	case "ne":
		return func(a, b int64) bool { return a != b }
	case "ge":
		return func(a, b int64) bool { return a >= b }
	case "gt":
		return func(a, b int64) bool { return a > b }
	case "le":
		return func(a, b int64) bool { return a <= b }
	case "lt":
		return func(a, b int64) bool { return a < b }
	case "xor":
		return func(a, b int64) bool { return (a != 0) != (b != 0) }
	case "iff":
		return func(a, b int64) bool { return (a != 0) == (b != 0) }
	}
	return nil
}
