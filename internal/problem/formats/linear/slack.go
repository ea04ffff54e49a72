package linear

import (
	"errors"
	"math/big"
	"slices"
)

// stretch is a share of a row's integer total that something else can make up for, at a price for each unit.
// The row's own limits are one stretch, at no price, and each slack is another. A nil end is infinite.
type stretch struct {
	low, high, price *big.Rat
}

// step is a limit on the total. Beyond it, each unit costs penalty more than before. A nil penalty is a hard limit.
type step struct {
	limit, penalty *big.Rat
}

// tariff is the least that a row's slacks can cost for a total of its integer columns: fixed, plus slope times the total,
// plus the penalties of the steps. Those run outwards from the cheapest totals.
type tariff struct {
	fixed, slope *big.Rat
	under, over  []step
}

var errUnbounded = errors.New("its continuous columns can improve the objective without end")

// slackStretch takes a column's weight in the row, and its cost in a minimisation.
func slackStretch(c *Column, weight, cost float64) stretch {
	factor := exactly(-weight)
	s := stretch{product(exactly(c.Lower), factor), product(exactly(c.Upper), factor), new(big.Rat).Quo(exactly(cost), factor)}
	if factor.Sign() < 0 {
		s.low, s.high = s.high, s.low
	}
	return s
}

// tariffOf fills the stretches cheapest first, which is the best way to reach any total.
func tariffOf(stretches []stretch) (tariff, error) {
	slices.SortFunc(stretches, func(a, b stretch) int { return a.price.Cmp(b.price) })
	slope, err := baseSlope(stretches)
	if err != nil {
		return tariff{}, err
	}
	t := tariff{fixed: new(big.Rat), slope: slope}
	// Invariant: a stretch that is dearer than the slope has a low end, and a cheaper one a high end. Each rests there.
	low, high := new(big.Rat), new(big.Rat)
	var cheaper, dearer []stretch
	for _, s := range stretches {
		s.price = difference(s.price, slope)
		rest := s.low
		switch s.price.Sign() {
		case 0:
			low, high = sum(low, s.low), sum(high, s.high)
			continue
		case -1:
			rest, cheaper = s.high, append(cheaper, s)
		default:
			dearer = append(dearer, s)
		}
		low, high, t.fixed = sum(low, rest), sum(high, rest), sum(t.fixed, product(s.price, rest))
	}
	slices.Reverse(cheaper)
	t.under, t.over = stepsFrom(low, cheaper, big.NewRat(-1, 1)), stepsFrom(high, dearer, big.NewRat(1, 1))
	return t, nil
}

// baseSlope returns the price nearest to 0 at which no stretch would run to an infinite end.
func baseSlope(sorted []stretch) (*big.Rat, error) {
	slope := new(big.Rat)
	for _, s := range sorted {
		if s.low == nil && s.price.Cmp(slope) > 0 || s.high == nil && s.price.Cmp(slope) < 0 {
			slope = s.price
		}
	}
	runsAway := func(s stretch) bool {
		return s.low == nil && s.price.Cmp(slope) > 0 || s.high == nil && s.price.Cmp(slope) < 0
	}
	if slices.ContainsFunc(sorted, runsAway) {
		return nil, errUnbounded
	}
	return slope, nil
}

func stepsFrom(limit *big.Rat, stretches []stretch, direction *big.Rat) (steps []step) {
	price := new(big.Rat)
	for _, s := range stretches {
		if limit == nil {
			break
		}
		if s.price.Cmp(price) != 0 {
			steps = append(steps, step{limit, product(difference(s.price, price), direction)})
		}
		limit, price = sum(limit, product(difference(s.high, s.low), direction)), s.price
	}
	if limit != nil {
		steps = append(steps, step{limit: limit})
	}
	return steps
}
