package piecewise

import (
	"math/big"
	"slices"
)

// Bowl is a convex curve, as its least value and the limits beyond which it rises.
type Bowl struct {
	// Least is nil if the curve is infinite everywhere.
	Least *big.Rat
	// Under and Over list the limits from the bottom outwards. Their penalties add up.
	Under, Over []Limit
}

// Limit charges Penalty for each step beyond At. Without a penalty it forbids.
type Limit struct {
	At      int64
	Penalty *big.Rat
}

// rise is the difference between each value and the next, from one whole number to another.
type rise struct {
	from, to int64
	by       *big.Rat
}

// Bowl returns false unless the curve is convex, with infinities of either sign counted as above all else.
func (c Curve) Bowl() (bowl Bowl, isConvex bool) {
	finite := c
	for len(finite) > 0 && finite[0].Infinity != 0 {
		finite = finite[1:]
	}
	for len(finite) > 0 && finite[len(finite)-1].Infinity != 0 {
		finite = finite[:len(finite)-1]
	}
	if len(finite) == 0 {
		return bowl, true
	}
	rises := finite.rises()
	hasHole := slices.ContainsFunc(finite, func(p Piece) bool { return p.Infinity != 0 })
	if hasHole || !slices.IsSortedFunc(rises, func(a, b rise) int { return a.by.Cmp(b.by) }) {
		return bowl, false
	}
	first, last := finite[0].From, finite[len(finite)-1].To
	bottom, previous := first, new(big.Rat)
	for _, r := range slices.Backward(rises) {
		if r.by.Cmp(previous) < 0 {
			bowl.Under = append(bowl.Under, Limit{r.to, new(big.Rat).Sub(previous, r.by)})
			bottom, previous = max(bottom, r.to), r.by
		}
	}
	previous = new(big.Rat)
	for _, r := range rises {
		if r.by.Cmp(previous) > 0 {
			bowl.Over = append(bowl.Over, Limit{r.from, new(big.Rat).Sub(r.by, previous)})
			previous = r.by
		}
	}
	if first > c[0].From {
		bowl.Under = append(bowl.Under, Limit{At: first})
	}
	if last < c[len(c)-1].To {
		bowl.Over = append(bowl.Over, Limit{At: last})
	}
	bowl.Least = finite[slices.IndexFunc(finite, func(p Piece) bool { return p.To >= bottom })].At(bottom)
	return bowl, true
}

func (c Curve) rises() (rises []rise) {
	for i, piece := range c {
		if piece.From < piece.To {
			rises = append(rises, rise{piece.From, piece.To, piece.Slope})
		}
		if i+1 < len(c) {
			next := c[i+1].At(piece.To + 1)
			rises = append(rises, rise{piece.To, piece.To + 1, next.Sub(next, piece.At(piece.To))})
		}
	}
	return rises
}
