package python

import (
	"math"
	"math/big"
	"slices"
)

// exactSumBits holds any sum of floats without rounding.
const exactSumBits = 2200

func mathConstant(member string) (value float64, found bool) {
	value, found = map[string]float64{"pi": math.Pi, "tau": 2 * math.Pi, "e": math.E, "inf": math.Inf(1), "nan": math.NaN()}[member]
	return value, found
}

func mathFunctionNamed(member string) builtin {
	switch member {
	case "sqrt":
		return realFunction(member, 0, math.Sqrt)
	case "fabs":
		return realFunction(member, 0, math.Abs)
	case "degrees":
		return realFunction(member, 0, func(x float64) float64 { return x * (180 / math.Pi) })
	case "radians":
		return realFunction(member, 0, func(x float64) float64 { return x * (math.Pi / 180) })
	case "isinf":
		return floatTest(func(x float64) bool { return math.IsInf(x, 0) })
	case "isnan":
		return floatTest(math.IsNaN)
	case "isfinite":
		return floatTest(isFinite)
	case "isclose":
		return builtin{run: isClose, fewest: 2, most: 2, names: []string{"a", "b"}, options: []string{"rel_tol", "abs_tol"}}
	case "copysign":
		return realOperator(member, func(_ *frame, x, y float64) float64 { return math.Copysign(x, y) })
	case "fmod":
		return realOperator(member, floatRemainder)
	case "pow":
		return realOperator(member, floatPower)
	case "fsum":
		return builtin{run: exactTotal, fewest: 1, most: 1}
	case "prod":
		return builtin{run: product, fewest: 1, most: 1, options: []string{"start"}}
	case "hypot":
		return builtin{run: norm, most: math.MaxInt}
	case "dist":
		return builtin{run: distance, fewest: 2, most: 2}
	}
	if b := wholeFunctionNamed(member); b.run != nil {
		return b
	}
	return transcendentalNamed(member)
}

// realResult fails where Python does: on a NaN or an infinity that no argument accounts for.
func realResult(member string, result float64, arguments ...float64) Value {
	notFinite := func(x float64) bool { return !isFinite(x) }
	if math.IsNaN(result) && !slices.ContainsFunc(arguments, math.IsNaN) || notFinite(result) && !slices.ContainsFunc(arguments, notFinite) {
		fail("math.%s() has no finite value at %v", member, arguments)
	}
	return float(result)
}

func realFunction(member string, steps int, apply func(float64) float64) builtin {
	return builtin{fewest: 1, most: 1, run: func(f *frame, arguments []Value) Value {
		f.spend(steps)
		x := arguments[0].float()
		return realResult(member, apply(x), x)
	}}
}

func realOperator(member string, apply func(f *frame, x, y float64) float64) builtin {
	return builtin{fewest: 2, most: 2, run: func(f *frame, arguments []Value) Value {
		x, y := arguments[0].float(), arguments[1].float()
		return realResult(member, apply(f, x, y), x, y)
	}}
}

func floatTest(holds func(float64) bool) builtin {
	return builtin{fewest: 1, most: 1, run: func(_ *frame, arguments []Value) Value { return boolean(holds(arguments[0].float())) }}
}

func floatRemainder(f *frame, x, y float64) float64 {
	f.spend(bigMathSteps) // it takes a turn for each bit between the two
	return math.Mod(x, y)
}

func isClose(_ *frame, arguments []Value) Value {
	a, b := arguments[0].float(), arguments[1].float()
	relative, absolute := arguments[2].or(float(1e-9)).float(), arguments[3].or(float(0)).float()
	if relative < 0 || absolute < 0 {
		fail("the tolerances of math.isclose() cannot be negative")
	}
	if a == b || !isFinite(a) || !isFinite(b) {
		return boolean(a == b)
	}
	gap := math.Abs(a - b)
	return boolean(gap <= math.Abs(relative*a) || gap <= math.Abs(relative*b) || gap <= absolute)
}

func product(f *frame, arguments []Value) Value {
	total := arguments[1].or(integer(1))
	for _, item := range members(f, arguments[0]) {
		total = multiply.apply(f, total, item)
	}
	return total
}

// exactTotal rounds only once.
func exactTotal(f *frame, arguments []Value) Value {
	var terms []float64
	var unbounded float64 // the sum of the terms that are not finite
	total := new(big.Float).SetPrec(exactSumBits)
	for _, item := range members(f, arguments[0]) {
		f.spend(bigMathSteps)
		x := item.float()
		terms = append(terms, x)
		if isFinite(x) {
			total.Add(total, big.NewFloat(x))
		} else {
			unbounded += x
		}
	}
	rounded, _ := total.Float64()
	return realResult("fsum", rounded+unbounded, terms...)
}

// norm is the correctly rounded length of a vector.
func norm(f *frame, coordinates []Value) Value {
	const bits = 256
	squares := new(big.Float).SetPrec(bits)
	undefined := false
	for _, coordinate := range coordinates {
		f.spend(bigMathSteps)
		if math.IsNaN(coordinate.float()) {
			undefined = true
			continue
		}
		x := big.NewFloat(coordinate.float()).SetPrec(bits)
		squares.Add(squares, x.Mul(x, x))
	}
	if undefined && !squares.IsInf() {
		return float(math.NaN())
	}
	rounded, _ := squares.Sqrt(squares).Float64()
	return float(rounded)
}

func distance(f *frame, arguments []Value) Value {
	var differences []Value
	for pair := range zipped(f, arguments, true).all() {
		differences = append(differences, float(pair.items[0].float()-pair.items[1].float()))
	}
	return norm(f, differences)
}
