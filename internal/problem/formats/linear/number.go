package linear

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// infinite is the size from which a bound means none. CPLEX and HiGHS draw the line there, and others write 1e30.
const infinite = 1e20

// ParseWeight reads a finite number. It refuses a whole one that a double would round.
func ParseWeight(text string) (float64, error) {
	number, err := parse(text)
	if err != nil {
		return 0, err
	}
	if math.Abs(number) >= infinite {
		return 0, fmt.Errorf("%s counts as infinite, which only a bound or a limit may be", source.Quote(text))
	}
	return number, nil
}

// ParseBound reads a number that may be infinite.
func ParseBound(text string) (float64, error) {
	number, err := parse(text)
	if math.Abs(number) >= infinite {
		return math.Copysign(math.Inf(1), number), nil
	}
	return number, err
}

func parse(text string) (float64, error) {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil && !math.IsInf(number, 0) || math.IsNaN(number) || strings.ContainsAny(text, "xX_") {
		return 0, fmt.Errorf("expected a number, but found %s", source.Quote(text))
	}
	size, isWhole := math.Abs(number), !strings.ContainsAny(text, ".eE")
	if isWhole && size >= tables.ExactInDouble && size < infinite && costOf(size).String() != strings.TrimLeft(text, "+-0") {
		return 0, fmt.Errorf("%s has more digits than a double, so solvers would round it: round it to 15", source.Quote(text))
	}
	return number, nil
}

// Spell writes a finite number.
func Spell(number float64) string {
	if size := math.Abs(number); size == 0 || 1e-6 <= size && size < tables.ExactInDouble {
		return strconv.FormatFloat(number+0, 'f', -1, 64)
	}
	return strconv.FormatFloat(number, 'e', -1, 64)
}

// Add adds two numbers as decimals, so that 0.1 and 0.2 make 0.3. At most one may be infinite.
func Add(a, b float64) float64 {
	if a == 0 || b == 0 || math.IsInf(a, 0) || math.IsInf(b, 0) {
		return a + b
	}
	return nearest(sum(exactly(a), exactly(b)))
}

func costOf(number float64) model.Cost {
	cost, _ := model.FloatCost(number)
	return cost
}

// exactly returns nil for an infinite number.
func exactly(number float64) *big.Rat {
	if math.IsInf(number, 0) {
		return nil
	}
	return costOf(number).Rat()
}

func nearest(r *big.Rat) float64 {
	number, _ := r.Float64()
	return number
}

// decimalOf returns false for a fraction that no cost spells, such as a third.
func decimalOf(r *big.Rat) (model.Cost, bool) {
	if r.IsInt() && r.Num().IsInt64() {
		return model.IntCost(r.Num().Int64()), true
	}
	cost := costOf(nearest(r))
	return cost, !cost.IsForbidden() && cost.Rat().Cmp(r) == 0
}

// sum and product keep nil, which is infinite.
func sum(a, b *big.Rat) *big.Rat {
	if a == nil || b == nil {
		return nil
	}
	return new(big.Rat).Add(a, b)
}

func product(a, b *big.Rat) *big.Rat {
	if a == nil || b == nil {
		return nil
	}
	return new(big.Rat).Mul(a, b)
}

func difference(a, b *big.Rat) *big.Rat { return sum(a, product(b, big.NewRat(-1, 1))) }
