package wcsp

import (
	"fmt"
	"math"
	"math/big"

	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// largestScaledTotal keeps a problem with decimal costs inside what toulbar2 can add up.
const largestScaledTotal = 500_000_000_000_000_000

// toulbar2Infinity is the least total that toulbar2 takes as forbidden, whatever upper bound a file states.
const toulbar2Infinity = math.MaxInt64 / 2 / 9

// mapping turns a problem's costs into the natural numbers, to be minimised, that wcsp can hold.
type mapping struct {
	maximize   bool
	decimals   int          // costs are multiplied by 10^decimals
	rounded    bool         // some cost has more decimals than that
	best       []model.Cost // what is taken off each constraint's costs
	offset     *big.Rat     // what the written total lacks, in the problem's own units and sign
	constant   int64        // the part taken off that a constant function puts back
	upperBound int64
	worstTotal int64 // of the written costs, below the upper bound
}

func newMapping(p *model.Problem) (*mapping, error) {
	m := &mapping{maximize: p.Maximize, best: make([]model.Cost, len(p.Constraints))}
	var bestSum, worstSum model.Adder
	shift := p.Maximize
	for i, constraint := range p.Constraints {
		best, worst := p.Span(&constraint)
		shift = shift || best.Compare(model.Cost{}) < 0
		if p.Maximize {
			best, worst = worst, best
		}
		m.best[i] = best
		bestSum.Add(best)
		worstSum.Add(worst)
		m.decimals = max(m.decimals, tables.Decimals(constraint.Table))
	}
	taken := bestSum.Rat()
	if !shift {
		clear(m.best)
		taken = new(big.Rat)
	}
	m.offset = new(big.Rat)
	if p.Maximize || taken.Sign() < 0 {
		m.offset = taken
	}
	span := new(big.Rat).Sub(worstSum.Rat(), m.offset)
	for m.decimals > 0 && m.scale(span).Cmp(big.NewRat(largestScaledTotal, 1)) > 0 {
		m.decimals, m.rounded = m.decimals-1, true
	}
	bound := nearest(m.scale(span))
	if bound.Add(bound, big.NewInt(1)); m.rounded {
		bound.Add(bound, big.NewInt(int64(len(p.Constraints)))) // each cost may have been rounded up
	}
	pastWorst := bound
	if p.Limit != nil {
		limit := ceiling(m.scale(new(big.Rat).Sub(p.Limit.Rat(), m.offset)))
		if limit.IsInt64() || limit.Cmp(bound) < 0 {
			bound = limit
		}
	}
	if bound.Cmp(big.NewInt(math.MaxInt64)) > 0 {
		return nil, &model.InputError{Cause: "the costs add up to more than the 64 bits that wcsp can hold"}
	}
	if bound.Sign() > 0 {
		m.upperBound = bound.Int64()
	}
	m.worstTotal = m.capped(pastWorst) - 1
	m.constant = m.capped(nearest(m.scale(new(big.Rat).Sub(taken, m.offset))))
	return m, nil
}

// of returns the written form of a cost of the i-th constraint.
func (m *mapping) of(i int, cost model.Cost) int64 {
	if cost.IsForbidden() {
		return m.upperBound
	}
	if units, exponent := cost.Parts(); !m.maximize && m.decimals == 0 && exponent == 0 && m.best[i] == (model.Cost{}) {
		return min(units, m.upperBound)
	}
	return m.capped(nearest(m.scale(new(big.Rat).Sub(cost.Rat(), m.best[i].Rat()))))
}

func (m *mapping) capped(n *big.Int) int64 {
	if !n.IsInt64() {
		return m.upperBound
	}
	return min(n.Int64(), m.upperBound)
}

func (m *mapping) scale(amount *big.Rat) *big.Rat {
	scaled := new(big.Rat).Mul(amount, model.PowerOfTen(m.decimals))
	if m.maximize {
		scaled.Neg(scaled)
	}
	return scaled
}

func nearest(r *big.Rat) *big.Int { return ceiling(new(big.Rat).Sub(r, big.NewRat(1, 2))) }

func ceiling(r *big.Rat) *big.Int {
	floor := new(big.Int).Div(new(big.Int).Neg(r.Num()), r.Denom())
	return floor.Neg(floor)
}

// explain tells how to get the original total back from the written one.
func (m *mapping) explain(warn func(string)) {
	formula, sign := "cost", "+"
	if m.decimals > 0 {
		formula += " / " + model.PowerOfTen(m.decimals).RatString()
	}
	if m.maximize {
		sign = "-"
	}
	if m.maximize || m.offset.Sign() != 0 {
		decimals, _ := m.offset.FloatPrec()
		formula = fmt.Sprintf("%s %s %s", m.offset.FloatString(decimals), sign, formula)
	}
	if formula != "cost" {
		warn("wcsp only minimises whole costs of 0 or more, so the costs are mapped: original total = " + formula)
	}
	if m.rounded {
		warn(fmt.Sprintf("wcsp cannot hold all the digits of the costs: they are rounded to %d decimals", m.decimals))
	}
	switch {
	case m.worstTotal >= toulbar2Infinity:
		warn(fmt.Sprintf("toulbar2 forbids totals from %d on, and rounds costs past 2^53: "+
			"it may report another optimum, or no solution; adopt reads the file exactly", toulbar2Infinity))
	case m.worstTotal > tables.ExactInDouble:
		warn("toulbar2 rounds costs past 2^53, so the last digits of an optimum that large may differ; adopt reads the file exactly")
	}
}
