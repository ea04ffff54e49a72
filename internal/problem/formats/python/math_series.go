package python

import "math"

const (
	// seriesSteps is the price of a function that sums a series.
	seriesSteps = 4 * powerSteps
	// sineTerms is where the series of the sine and the cosine fall below 2^-106, for an angle of up to π/4.
	sineTerms = 14
	// largestAngle is how far three floats of π/2 reduce an angle with digits to spare.
	largestAngle = 1e12
)

// transcendentalNamed returns a function that is correctly rounded, like floatPower and for its reason:
// Go's own are often a bit off, which int() or a comparison would turn into another cost.
func transcendentalNamed(member string) builtin {
	of := func(apply func(float64) float64) builtin { return realFunction(member, seriesSteps, apply) }
	switch member {
	case "exp":
		return of(exp)
	case "log":
		return builtin{run: logWithBase, fewest: 1, most: 2}
	case "log2":
		return of(func(x float64) float64 { return logOver(x, logarithm(2)) })
	case "log10":
		return of(func(x float64) float64 { return logOver(x, logarithm(10)) })
	case "sin":
		return of(circular(func(sine, _ pair) pair { return sine }))
	case "cos":
		return of(circular(func(_, cosine pair) pair { return cosine }))
	case "tan":
		return of(circular(pair.over))
	case "asin":
		return of(func(x float64) float64 { return angleOf(pair{high: x}, otherLeg(x)) })
	case "acos":
		return of(func(x float64) float64 { return angleOf(otherLeg(x), pair{high: x}) })
	case "atan":
		return of(func(x float64) float64 { return angleOf(pair{high: x}, pair{high: 1}) })
	case "atan2":
		return realOperator(member, func(f *frame, y, x float64) float64 {
			f.spend(seriesSteps)
			return angleOf(pair{high: y}, pair{high: x})
		})
	}
	return builtin{}
}

func (a pair) negated() pair    { return pair{-a.high, -a.low} }
func (a pair) over(b pair) pair { return a.times(quotient(1, b)) }

func exp(x float64) float64 {
	if math.IsNaN(x) || math.Abs(x) > largestExponential {
		return math.Exp(x)
	}
	return nearest(exponential(pair{high: x}))
}

// logOver divides the natural logarithm before it is rounded.
func logOver(x float64, divisor pair) float64 {
	if x <= 0 || !isFinite(x) {
		return math.Log(x)
	}
	return nearest(logarithm(x).over(divisor), 0)
}

// logWithBase divides two rounded logarithms, as Python does: log(1000, 10) is just below 3.
func logWithBase(f *frame, arguments []Value) Value {
	natural := func(v Value) Value {
		f.spend(seriesSteps)
		return realResult("log", logOver(v.float(), pair{high: 1}), v.float())
	}
	if len(arguments) == 1 {
		return natural(arguments[0])
	}
	return divide.apply(f, natural(arguments[0]), natural(arguments[1]))
}

func circular(pick func(sine, cosine pair) pair) func(float64) float64 {
	return func(angle float64) float64 {
		if !isFinite(angle) {
			return math.NaN()
		}
		if math.Abs(angle) > largestAngle {
			fail("an angle past %v is not supported", largestAngle)
		}
		return nearest(pick(sineAndCosine(angle)), 0)
	}
}

func sineAndCosine(angle float64) (sine, cosine pair) {
	quarters := math.Round(angle / (math.Pi / 2))
	rest := pair{high: angle}
	for _, part := range [...]float64{0x1.921fb54442d18p0, 0x1.1a62633145c07p-54, -0x1.f1976b7ed8fbcp-110} { // these add up to π/2
		rest = rest.plus(pair{high: part}.times(pair{high: -quarters}))
	}
	one, factor := pair{high: 1}, rest.times(rest).negated()
	sine, cosine = one, one
	for n := 2 * sineTerms; n > 0; n -= 2 {
		sine = sine.times(factor).over(pair{high: float64(n * (n + 1))}).plus(one)
		cosine = cosine.times(factor).over(pair{high: float64(n * (n - 1))}).plus(one)
	}
	sine = sine.times(rest)
	for range int64(quarters) & 3 {
		sine, cosine = cosine, sine.negated()
	}
	return sine, cosine
}

// otherLeg is the square root of 1 - x².
func otherLeg(x float64) pair {
	square := exactSum(1, -x).times(exactSum(1, x))
	root := pair{high: math.Sqrt(square.high)}
	if root.high == 0 {
		return root
	}
	excess := square.plus(root.times(root).negated())
	return pair{root.high, excess.high / (2 * root.high)}
}

// angleOf corrects Go's estimate by the angle that is left once the point has been turned back by it.
func angleOf(y, x pair) float64 {
	estimate := math.Atan2(y.high, x.high)
	if math.IsNaN(estimate) {
		return estimate
	}
	sine, cosine := sineAndCosine(estimate)
	across := y.times(cosine).plus(x.times(sine).negated())
	along := x.times(cosine).plus(y.times(sine))
	if correction := across.high / along.high; isFinite(correction) {
		return estimate + correction
	}
	return estimate
}
