package python

import (
	"math"
	"math/big"

	"github.com/adopt/adopt/internal/problem/formats/checked"
)

type operator uint8

const (
	add operator = iota
	subtract
	multiply
	divide
	floorDivide
	modulo
	power
	shiftLeft
	shiftRight
	bitAnd
	bitOr
	bitXor
)

const (
	exactInFloat = 1 << 53 // integers up to this size convert without rounding
	bigMathSteps = 100     // the price of an operation that needs math/big
)

func (op operator) String() string {
	return [...]string{"+", "-", "*", "/", "//", "%", "**", "<<", ">>", "&", "|", "^"}[op]
}

func (op operator) apply(f *frame, a, b Value) Value {
	switch {
	case a.kind == boolKind && b.kind == boolKind && op >= bitAnd:
		return boolean(op.onIntegers(f, a.bits, b.bits).truth())
	case a.isInteger() && b.isInteger():
		return op.onIntegers(f, a.bits, b.bits)
	case a.isWhole() && b.isWhole():
		return op.onWide(f, a.big(), b.big())
	case a.isNumber() && b.isNumber() && op <= power:
		return float(op.onFloats(f, a.float(), b.float()))
	case a.isUnknown() || b.isUnknown():
		return f.arithmetic(op, a, b)
	}
	return op.onCollections(f, a, b)
}

func (op operator) onIntegers(f *frame, a, b int64) Value {
	var n int64
	var fits bool
	switch op {
	case add:
		n, fits = checked.Add(a, b)
	case subtract:
		n, fits = checked.Sub(a, b)
	case multiply:
		n, fits = checked.Mul(a, b)
	case divide, floorDivide, modulo:
		return op.integerDivision(f, a, b)
	case power:
		if b < 0 {
			return float(floatPower(f, float64(a), float64(b)))
		}
		n, fits = checked.Pow(a, b)
	case shiftLeft, shiftRight:
		if b < 0 {
			fail("a shift by a negative count")
		}
		if op == shiftRight {
			return integer(a >> b)
		}
		n = a << b
		fits = n>>b == a
	case bitAnd:
		return integer(a & b)
	case bitOr:
		return integer(a | b)
	default:
		return integer(a ^ b)
	}
	if !fits {
		return op.onWide(f, big.NewInt(a), big.NewInt(b))
	}
	return integer(n)
}

// integerDivision rounds towards minus infinity, so that a remainder has the sign of its divisor.
func (op operator) integerDivision(f *frame, a, b int64) Value {
	if b == 0 {
		fail("division by zero")
	}
	if op == divide && max(a, b) <= exactInFloat && min(a, b) >= -exactInFloat {
		return float(float64(a) / float64(b))
	}
	if op == divide || a == math.MinInt64 {
		return op.onWide(f, big.NewInt(a), big.NewInt(b))
	}
	quotient, remainder := a/b, a%b
	if remainder != 0 && (remainder < 0) != (b < 0) {
		quotient, remainder = quotient-1, remainder+b
	}
	if op == modulo {
		return integer(remainder)
	}
	return integer(quotient)
}

func (op operator) onFloats(f *frame, a, b float64) float64 {
	switch op {
	case add:
		return a + b
	case subtract:
		return a - b
	case multiply:
		return a * b
	case power:
		return floatPower(f, a, b)
	default:
		return op.floatDivision(f, a, b)
	}
}

func (op operator) floatDivision(f *frame, a, b float64) float64 {
	if b == 0 {
		fail("division by zero")
	}
	if op == divide {
		return a / b
	}
	f.spend(bigMathSteps / 10)
	remainder := math.Mod(a, b)
	quotient := (a - remainder) / b
	if remainder != 0 && (remainder < 0) != (b < 0) {
		quotient, remainder = quotient-1, remainder+b
	}
	if op == modulo {
		return math.Copysign(remainder, b)
	}
	// The quotient is whole but for rounding. Python takes the nearest whole number, and the lower of two as near.
	whole := math.Floor(quotient)
	if quotient-whole > 0.5 {
		whole++
	}
	return math.Copysign(whole, a/b)
}

func logicalNot(v Value) Value { return boolean(!v.truth()) }

func invert(v Value) Value {
	if v.kind == wideKind {
		return fromBig(new(big.Int).Not(v.wide))
	}
	return integer(^v.int())
}

func positive(v Value) Value {
	switch {
	case v.isInteger():
		return integer(v.bits)
	case v.kind == wideKind:
		return v
	}
	return float(v.float())
}

func negate(v Value) Value {
	switch {
	case v.isInteger() && v.bits != math.MinInt64:
		return integer(-v.bits)
	case v.isWhole():
		return fromBig(new(big.Int).Neg(v.big()))
	}
	return float(-v.float())
}
