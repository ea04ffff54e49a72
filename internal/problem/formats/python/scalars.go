package python

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
)

func scalarBuiltinNamed(function string) builtin {
	one := func(steps int, apply func(Value) Value) builtin {
		return builtin{fewest: 1, most: 1, run: func(f *frame, arguments []Value) Value {
			if arguments[0].kind == stringKind {
				f.spend(len(arguments[0].text))
			}
			f.spend(steps)
			return apply(arguments[0])
		}}
	}
	switch function {
	case "abs":
		return one(0, absolute)
	case "bool":
		return one(0, func(v Value) Value { return boolean(v.truth()) })
	case "int":
		return one(0, toInteger)
	case "float":
		return one(0, toFloat)
	case "str":
		return one(allocationSteps, func(v Value) Value { return str(v.spelling()) })
	case "round":
		return builtin{run: round, fewest: 1, most: 2, names: []string{"number", "ndigits"}}
	case "pow":
		return builtin{fewest: 2, most: 2, names: []string{"base", "exp"}, run: func(f *frame, a []Value) Value {
			return power.apply(f, a[0], a[1])
		}}
	case "divmod":
		return builtin{fewest: 2, most: 2, run: func(f *frame, a []Value) Value {
			return collect(f, tupleKind, []Value{floorDivide.apply(f, a[0], a[1]), modulo.apply(f, a[0], a[1])})
		}}
	}
	return builtin{}
}

func absolute(v Value) Value {
	if math.Signbit(v.float()) {
		return negate(v)
	}
	return positive(v)
}

func toInteger(v Value) Value {
	switch {
	case v.isWhole():
		return positive(v)
	case v.kind != stringKind:
		return truncate(v.float())
	case len(v.text) > limits.IntegerBits:
		failTooWide()
	}
	n, ok := new(big.Int).SetString(strings.TrimSpace(v.text), 10)
	if !ok {
		fail("int() cannot read %q", v.text)
	}
	return fromBig(n)
}

func toFloat(v Value) Value {
	if v.kind != stringKind {
		return float(v.float())
	}
	f, err := strconv.ParseFloat(strings.TrimSpace(v.text), 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) || strings.ContainsAny(v.text, "xX") {
		fail("float() cannot read %q", v.text)
	}
	return float(f)
}

// round sends a half to the even neighbour, judging by the exact binary value: round(2.675, 2) is 2.67.
func round(f *frame, arguments []Value) Value {
	const mostDigits = 400 // past what any float has on either side of the point
	v := positive(arguments[0])
	if len(arguments) == 1 || arguments[1].kind == noneKind {
		if v.isWhole() {
			return v
		}
		return toInteger(float(math.RoundToEven(v.float())))
	}
	digits := int(min(max(arguments[1].int(), -mostDigits), mostDigits))
	f.spend(bigMathSteps + 10*max(digits, -digits))
	if v.isWhole() {
		return fromBig(roundExactly(new(big.Rat).SetInt(v.big()), digits).Num())
	}
	fraction := new(big.Rat).SetFloat64(v.float())
	if fraction == nil {
		return v
	}
	rounded, _ := roundExactly(fraction, digits).Float64()
	if math.IsInf(rounded, 0) {
		fail("round() overflows")
	}
	return float(math.Copysign(rounded, v.float()))
}

func roundExactly(x *big.Rat, digits int) *big.Rat {
	scale := model.PowerOfTen(digits)
	x.Add(x.Mul(x, scale), big.NewRat(1, 2))
	whole := new(big.Int).Div(x.Num(), x.Denom())
	if wasHalf := x.IsInt(); wasHalf && whole.Bit(0) == 1 {
		whole.Sub(whole, big.NewInt(1))
	}
	return x.Quo(x.SetInt(whole), scale)
}
