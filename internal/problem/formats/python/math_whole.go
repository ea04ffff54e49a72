package python

import (
	"math"
	"math/big"
)

// wholeFunctionNamed returns one of the functions of math that give an int.
func wholeFunctionNamed(member string) builtin {
	switch member {
	case "floor":
		return rounding(math.Floor)
	case "ceil":
		return rounding(math.Ceil)
	case "trunc":
		return rounding(math.Trunc)
	case "isqrt":
		return builtin{run: wholeRoot, fewest: 1, most: 1}
	case "gcd":
		return folding(0, greatestDivisor)
	case "lcm":
		return folding(1, leastMultiple)
	case "factorial":
		return builtin{run: permutations, fewest: 1, most: 1}
	case "perm":
		return builtin{run: permutations, fewest: 1, most: 2}
	case "comb":
		return builtin{run: combinations, fewest: 2, most: 2}
	}
	return builtin{}
}

func rounding(apply func(float64) float64) builtin {
	return builtin{fewest: 1, most: 1, run: func(_ *frame, arguments []Value) Value {
		if arguments[0].isWhole() {
			return positive(arguments[0])
		}
		return truncate(apply(arguments[0].float()))
	}}
}

func wholeRoot(f *frame, arguments []Value) Value {
	f.spend(bigMathSteps)
	n := arguments[0].big()
	if n.Sign() < 0 {
		fail("math.isqrt() of a negative number")
	}
	return fromBig(new(big.Int).Sqrt(n))
}

func folding(start int64, combine func(a, b *big.Int) *big.Int) builtin {
	return builtin{most: math.MaxInt, run: func(f *frame, arguments []Value) Value {
		result := integer(start)
		for _, argument := range arguments {
			f.spend(bigMathSteps)
			result = fromBig(combine(result.big(), argument.big()))
		}
		return result
	}}
}

func greatestDivisor(a, b *big.Int) *big.Int { return new(big.Int).GCD(nil, nil, a, b) }

func leastMultiple(a, b *big.Int) *big.Int {
	multiple := new(big.Int).Mul(a, b)
	if multiple.Sign() == 0 {
		return multiple
	}
	return multiple.Quo(multiple.Abs(multiple), greatestDivisor(a, b))
}

// choice returns the n and k of a count of ways to pick k items out of n. Without a k, all are picked.
func choice(arguments []Value) (n, k int64) {
	n = arguments[0].int()
	k = n
	if len(arguments) > 1 {
		k = arguments[1].int()
	}
	if n < 0 || k < 0 {
		fail("math.factorial(), perm() and comb() take no negative numbers")
	}
	return n, k
}

// permutations needs no limit of its own, as the product soon passes that on integers.
func permutations(f *frame, arguments []Value) Value {
	n, k := choice(arguments)
	if k > n {
		return integer(0)
	}
	ways := integer(1)
	for i := range k {
		f.spend(1)
		ways = multiply.apply(f, ways, integer(n-i))
	}
	return ways
}

func combinations(f *frame, arguments []Value) Value {
	n, k := choice(arguments)
	if k > n {
		return integer(0)
	}
	ways := integer(1)
	for i := range min(k, n-k) {
		f.spend(bigMathSteps)
		next := new(big.Int).Mul(ways.big(), big.NewInt(n-i))
		ways = fromBig(next.Quo(next, big.NewInt(i+1)))
	}
	return ways
}
