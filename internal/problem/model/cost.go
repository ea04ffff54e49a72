package model

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Cost is an exact decimal number, or Forbidden. The zero value is 0, and equal costs compare equal.
type Cost struct {
	units     int64 // no multiple of 10 unless exponent is 0
	exponent  int16 // the number is units * 10^exponent; positive only past the range of an int64
	forbidden bool
}

// Forbidden returns the cost of a combination that no solution may use, whichever the objective.
func Forbidden() Cost { return Cost{forbidden: true} }

// IntCost returns a whole cost.
func IntCost(n int64) Cost { return Cost{units: n} }

// FloatCost returns the shortest decimal that reads back as f. An infinity of either sign is Forbidden.
func FloatCost(f float64) (Cost, error) {
	switch {
	case math.IsNaN(f):
		return Cost{}, fmt.Errorf("the cost is not a number")
	case math.IsInf(f, 0):
		return Forbidden(), nil
	case f == math.Trunc(f) && math.Abs(f) < 1<<53:
		return IntCost(int64(f)), nil
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, 64), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	units, _ := strconv.ParseInt(whole+fraction, 10, 64)
	exponent, _ := strconv.Atoi(power)
	return decimal(units, exponent-len(fraction)), nil
}

// decimal returns units * 10^exponent.
func decimal(units int64, exponent int) Cost {
	if units == 0 {
		return Cost{}
	}
	for exponent != 0 && units%10 == 0 {
		units, exponent = units/10, exponent+1
	}
	for exponent > 0 && max(units, -units) <= math.MaxInt64/10 {
		units, exponent = units*10, exponent-1
	}
	return Cost{units: units, exponent: int16(exponent)}
}

// Negated returns a cost with the other sign. Forbidden has none.
func (c Cost) Negated() Cost {
	c.units = -c.units
	return c
}

// ParseCost reads a finite decimal number. Integers are exact or refused, and all else is read as a double.
func ParseCost(text string) (Cost, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return IntCost(n), nil
	}
	f, err := strconv.ParseFloat(text, 64)
	if digits := strings.TrimLeft(text, "+-"); digits != "" && strings.Trim(digits, "0123456789") == "" && len(text)-len(digits) < 2 {
		cost, _ := FloatCost(f)
		if strings.TrimLeft(cost.String(), "-") != strings.TrimLeft(digits, "0") {
			return Cost{}, fmt.Errorf("the cost %s overflows 64 bits: round it to 15 digits, or end it with .0 to have it rounded", text)
		}
		return cost, nil
	}
	if err != nil || math.IsInf(f, 0) || math.IsNaN(f) || strings.ContainsAny(text, "xX") {
		return Cost{}, fmt.Errorf("%q is not a finite number", text)
	}
	return FloatCost(f)
}

// IsForbidden reports whether c is Forbidden.
func (c Cost) IsForbidden() bool { return c.forbidden }

// Parts returns the units and the power of ten of a finite cost.
func (c Cost) Parts() (units int64, exponent int) { return c.units, int(c.exponent) }

// Float returns the nearest double, and +Inf for Forbidden.
func (c Cost) Float() float64 {
	switch {
	case c.forbidden:
		return math.Inf(1)
	case c.exponent == 0:
		return float64(c.units)
	}
	f, _ := strconv.ParseFloat(strconv.FormatInt(c.units, 10)+"e"+strconv.Itoa(int(c.exponent)), 64)
	return f
}

// Rat returns a finite cost as a new exact fraction.
func (c Cost) Rat() *big.Rat {
	r := new(big.Rat).SetInt64(c.units)
	if c.exponent == 0 {
		return r
	}
	return r.Mul(r, PowerOfTen(int(c.exponent)))
}

// Compare orders costs by size, with Forbidden last.
func (c Cost) Compare(other Cost) int {
	if c.exponent == other.exponent && !c.forbidden && !other.forbidden {
		return cmp.Compare(c.units, other.units)
	}
	switch {
	case c.forbidden && other.forbidden:
		return 0
	case c.forbidden:
		return 1
	case other.forbidden:
		return -1
	case c.exponent < other.exponent:
		return -other.Compare(c)
	}
	// Units that outgrow an int64 on their way to the other's exponent are further from 0 than the other's.
	units := c.units
	for steps := c.exponent - other.exponent; steps > 0 && units != 0; steps-- {
		if units > math.MaxInt64/10 || units < math.MinInt64/10 {
			return cmp.Compare(units, 0)
		}
		units *= 10
	}
	return cmp.Compare(units, other.units)
}

// String spells the cost without an exponent, and Forbidden as "inf".
func (c Cost) String() string {
	switch {
	case c.forbidden:
		return "inf"
	case c.exponent == 0:
		return strconv.FormatInt(c.units, 10)
	}
	return c.Rat().FloatString(max(0, -int(c.exponent)))
}

// PowerOfTen returns 10^exponent.
func PowerOfTen(exponent int) *big.Rat {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil)
	r := new(big.Rat).SetInt(power)
	if exponent < 0 {
		r.Inv(r)
	}
	return r
}
