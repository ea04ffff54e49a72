// Package row is the arithmetic of a priced sum, which the auctioneer uses for shared rows and a steward for its own.
//
// A row is a sum that no piece keeps, or the linear form of a table that none does. Its price is a Lagrange multiplier,
// found by the augmented Lagrangian method: the pressure on a limit is the price plus a multiple of the excess, and the
// next price is that pressure, within what the penalties allow. Floating point only steers. Any price gives a true bound.
package row

import (
	"math"
	"math/bits"

	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
)

// MostTop is the highest Top at which costs and prices cannot overflow: see MostPrice.
const MostTop = 1 << 58

// Finer ticks lose less of a bound to rounded prices, but leave prices less room above the costs. Top takes roomyBits in
// ticks, or up to tightBits if a unit would then have fewer than leastTicks.
const roomyBits, tightBits, leastTicks = 40, 52, 12

// Ticks returns how many ticks, as a power of two, a unit of cost is divided into.
func Ticks(top int64) int {
	length := bits.Len64(uint64(top))
	return max(0, roomyBits-length, min(leastTicks, tightBits-length))
}

// MostPrice is the highest price of one of some rows, whose total has at most so many bits. Shared rows are one such set,
// and the stewards' own rows another. So prices times totals stay below MostTop in all, and a priced cost of piece.Out
// has a true cost of Top or more.
func MostPrice(rows, totalBits int) float64 {
	return math.Ldexp(MostTop/2, -bits.Len(uint(rows))-totalBits)
}

// Damping is the part of its step that a price takes. One pass over the blends does not answer a whole step where rows
// overlap much, and prices then swing ever wider. Less is safer, and slower.
const Damping = 0.5

// Slopes is a limit in floating point.
type Slopes struct {
	// Most is the upper limit, and Width how far the lower one is below it.
	Most, Width float64
	// Under and Over are the penalties, or the highest price if that is less.
	Under, Over float64
}

// SlopesOf converts a limit.
func SlopesOf(limit piece.Limit, mostPrice float64) Slopes {
	return Slopes{float64(limit.Most), float64(limit.Most - limit.Least), min(float64(limit.Under), mostPrice), min(float64(limit.Over), mostPrice)}
}

// Price turns the pressure on the upper limit into a price. That on the lower one is more by gap.
// It also reports whether the price follows the pressure there.
func (s *Slopes) Price(pressure, gap float64) (price float64, follows bool) {
	switch {
	case pressure > s.Over:
		return s.Over, false
	case pressure >= 0:
		return pressure, true
	case pressure+gap < -s.Under:
		return -s.Under, false
	case pressure+gap <= 0:
		return pressure + gap, true
	}
	return 0, false
}

// Charge is a row's cost as a plan is mended: its true cost, but with no unit charged below Floor or above Ceiling.
// With both at the price it is pure pricing, and as they part it becomes the true cost.
type Charge struct{ Floor, Ceiling float64 }

// Rise is what the charge grows by from one total to another.
func (c Charge) Rise(limit *piece.Limit, from, to int64) float64 {
	inside := c.clamp(0)
	rise := inside * float64(to-from)
	if under := max(0, limit.Least-to) - max(0, limit.Least-from); under != 0 {
		rise += (inside - c.clamp(-float64(limit.Under))) * float64(under)
	}
	if over := max(0, to-limit.Most) - max(0, from-limit.Most); over != 0 {
		rise += (c.clamp(float64(limit.Over)) - inside) * float64(over)
	}
	return rise
}

func (c Charge) clamp(slope float64) float64 {
	switch {
	case slope < c.Floor:
		return c.Floor
	case slope > c.Ceiling:
		return c.Ceiling
	}
	return slope
}

// breakout is the part of its leeway by which the charge for a broken row grows, beside a fixed step.
// Slower finds cheaper plans, in more turns.
const breakout = 0.02

// Press widens the charge on the side where a total breaks a limit. It reports false if there is no such side, or if the
// full penalty is charged there already.
func (c *Charge) Press(limit *piece.Limit, total int64, price, step float64) bool {
	switch {
	case total > limit.Most && limit.Over > 0 && c.Ceiling < float64(limit.Over):
		c.Ceiling += step + breakout*(c.Ceiling-price)
	case total < limit.Least && limit.Under > 0 && c.Floor > -float64(limit.Under):
		c.Floor -= step + breakout*(price-c.Floor)
	default:
		return false
	}
	return true
}
