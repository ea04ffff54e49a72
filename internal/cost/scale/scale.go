package scale

import (
	"math/big"

	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/problem/model"
)

// Scale maps between an author's costs and the search's units.
//
// Costs are only ever rounded towards the better, so units never stand for a worse total than the true one:
// what the agents prove as a lower bound, or as infeasible, is true as it stands.
type Scale struct {
	Encoding
	window
	// Rounding is a number of units that a true total stays below, counted from its rounded one.
	// It is 0 if costs map exactly.
	Rounding int64
	// belowLimit is the most units that stay below the problem's limit however they were rounded.
	belowLimit int64
}

// window is the range of totals that matter, with what else a scale is chosen from.
// Its numbers are in the sign of the search, which always minimises.
type window struct {
	// No total is below floor, which 0 units stand for, and the optimum is not above ceiling.
	floor, ceiling *big.Rat
	// limit is nil if the problem has none.
	limit    *big.Rat
	survey   Survey
	operator string
	maximize bool
}

// Choose returns the scale for a problem with this survey, objective, operator and limit (which may be nil).
func Choose(survey Survey, maximize bool, operator string, limit *model.Cost) (*Scale, error) {
	w := window{survey: survey, operator: operator, maximize: maximize}
	w.floor, w.ceiling = orient(survey.Least, survey.Greatest, maximize)
	switch operator {
	case valuation.SumName:
		w.floor, w.ceiling = orient(survey.SumOfLeast, survey.SumOfGreatest, maximize)
	case valuation.CustomName:
		if maximize || survey.Decimals > 0 || w.floor.Sign() < 0 {
			return nil, &model.InputError{Cause: "a custom operator needs a problem that minimises whole, non-negative costs"}
		}
		w.floor, w.ceiling = new(big.Rat), new(big.Rat).SetInt64(mostUnits)
	}
	if limit != nil {
		w.limit = limit.Rat()
		if maximize {
			w.limit.Neg(w.limit)
		}
		w.ceiling = larger(w.floor, smaller(w.ceiling, w.limit))
	}
	s := w.scale()
	if s.Rounding >= mostRoundings {
		return nil, &model.InputError{Cause: "the penalties of the sums can together pass 64 bits: give their weights fewer digits"}
	}
	return s, nil
}

// mostUnits is the widest span of a window. Top is one more.
const mostUnits = valuation.Largest - 1

// scale returns the finest scale on which the window fits.
func (w window) scale() *Scale {
	s := &Scale{window: w, belowLimit: valuation.Infinity}
	s.Encoding = Encoding{Decimals: w.survey.Decimals, Maximize: w.maximize}
	span := new(big.Rat).Sub(w.ceiling, w.floor)
	for s.Units(span) > mostUnits {
		s.Decimals--
	}
	if w.operator != valuation.SumName {
		s.Floor = w.floor
	}
	switch {
	case s.Decimals == w.survey.Decimals:
	case w.operator == valuation.SumName:
		s.Rounding = w.survey.Roundings
	default:
		s.Rounding = 1
	}
	s.Top = s.Units(span) + 1
	if w.limit != nil {
		s.limitTo(new(big.Rat).Sub(w.limit, w.floor))
	}
	return s
}

// limitTo forbids only the totals that reach a limit even when rounded down, so that "infeasible" is true.
func (s *Scale) limitTo(amount *big.Rat) {
	if amount.Sign() <= 0 {
		s.Top = 0
		return
	}
	units := s.Units(amount)
	if s.Amount(units).Cmp(amount) == 0 {
		s.Top = min(s.Top, units)
	}
	s.belowLimit = units - s.Rounding
}

// NearLimit reports whether rounding hides on which side of the problem's limit a total in units lies.
func (s *Scale) NearLimit(units int64) bool { return s.belowLimit < units && units < s.Top }

// Faithful reports whether rounding touches only the last digits of computed doubles, and no cost that an author wrote.
func (s *Scale) Faithful() bool { return s.Decimals >= s.survey.Needed }

// Truncates reports whether some finite cost is forbidden only because it is too large for the search.
// That takes a custom operator, whose costs cannot be rounded.
func (s *Scale) Truncates() bool {
	return s.operator == valuation.CustomName && s.survey.Greatest != nil &&
		s.survey.Greatest.Cmp(s.ceiling) > 0 && (s.limit == nil || s.limit.Cmp(s.ceiling) > 0)
}

// Total returns the author's total that a finite number of units stands for.
func (s *Scale) Total(units int64) *big.Rat {
	total := s.Amount(units)
	return s.Oriented(total.Add(total, s.floor))
}

// Oriented turns a total from the author's sign to the search's, or back.
func (s *Scale) Oriented(total *big.Rat) *big.Rat {
	if s.Maximize {
		return new(big.Rat).Neg(total)
	}
	return total
}

// Amount returns the difference in the author's totals that a number of units stands for.
func (s *Scale) Amount(units int64) *big.Rat {
	amount := new(big.Rat).SetInt64(units)
	return amount.Mul(amount, model.PowerOfTen(-s.Decimals))
}

// Units returns the most units that stand for no more than a non-negative difference in the author's totals.
// It saturates at valuation.Infinity.
func (s *Scale) Units(amount *big.Rat) int64 {
	units := new(big.Rat).Mul(amount, model.PowerOfTen(s.Decimals))
	whole := new(big.Int).Quo(units.Num(), units.Denom())
	if !whole.IsInt64() {
		return valuation.Infinity
	}
	return whole.Int64()
}

// orient returns a range as the search sees it, which always minimises. A nil range is that of 0 alone.
func orient(low, high *big.Rat, maximize bool) (least, greatest *big.Rat) {
	switch {
	case low == nil:
		return new(big.Rat), new(big.Rat)
	case maximize:
		return new(big.Rat).Neg(high), new(big.Rat).Neg(low)
	}
	return low, high
}

func smaller(a, b *big.Rat) *big.Rat {
	if b.Cmp(a) < 0 {
		return b
	}
	return a
}

func larger(a, b *big.Rat) *big.Rat {
	if b.Cmp(a) > 0 {
		return b
	}
	return a
}
