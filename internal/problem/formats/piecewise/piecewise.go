// Package piecewise computes exactly with functions of one whole number that are linear in pieces. The cost of a
// formula is such a function of the total that it compares with its limits.
package piecewise

import (
	"iter"
	"math"
	"math/big"
	"slices"
)

// Line is Base + Slope*t, or an infinity. Its numbers are never changed.
type Line struct {
	Base, Slope *big.Rat
	// Infinity is the sign of an infinite line, whose numbers are then 0.
	Infinity int
}

// Level returns the line that is the same everywhere.
func Level(value *big.Rat) Line { return Line{Base: value, Slope: new(big.Rat)} }

// Infinite returns the line that is infinite, with a sign.
func Infinite(sign int) Line { return Line{Base: new(big.Rat), Slope: new(big.Rat), Infinity: sign} }

// At returns a finite line's value.
func (l Line) At(t int64) *big.Rat {
	value := new(big.Rat).SetInt64(t)
	return value.Add(value.Mul(value, l.Slope), l.Base)
}

// Plus returns l + factor*other. An infinity absorbs whatever is added to it.
func (l Line) Plus(factor *big.Rat, other Line) Line {
	switch {
	case l.Infinity != 0:
		return l
	case other.Infinity != 0:
		return Infinite(other.Infinity * factor.Sign())
	}
	base, slope := new(big.Rat).Mul(factor, other.Base), new(big.Rat).Mul(factor, other.Slope)
	return Line{Base: base.Add(base, l.Base), Slope: slope.Add(slope, l.Slope)}
}

func (l Line) equals(other Line) bool {
	return l.Infinity == other.Infinity && l.Base.Cmp(other.Base) == 0 && l.Slope.Cmp(other.Slope) == 0
}

// Piece is a line from one whole number to another, both included.
type Piece struct {
	From, To int64
	Line
}

// Curve is a function, as pieces in ascending order with no gaps between them.
type Curve []Piece

// Everywhere returns the curve that follows one line.
func Everywhere(line Line) Curve { return Curve{{math.MinInt64, math.MaxInt64, line}} }

// With appends a piece that starts where the curve ends, unless it is empty.
func (c Curve) With(piece Piece) Curve {
	if piece.From > piece.To {
		return c
	}
	if last := len(c) - 1; last >= 0 && c[last].equals(piece.Line) {
		c[last].To = piece.To
		return c
	}
	return append(c, piece)
}

// Align yields the stretches on which all curves are defined and none changes its line, with the line of each.
func Align(curves ...Curve) iter.Seq2[Piece, []Line] {
	return func(yield func(Piece, []Line) bool) {
		rest := slices.Clone(curves)
		for !slices.ContainsFunc(rest, func(c Curve) bool { return len(c) == 0 }) {
			stretch, lines := Piece{From: math.MinInt64, To: math.MaxInt64}, make([]Line, len(rest))
			for i, c := range rest {
				stretch.From, stretch.To, lines[i] = max(stretch.From, c[0].From), min(stretch.To, c[0].To), c[0].Line
			}
			if stretch.From <= stretch.To && !yield(stretch, lines) {
				return
			}
			for i, c := range rest {
				if c[0].To == stretch.To {
					rest[i] = c[1:]
				}
			}
		}
	}
}

// Plus returns c + factor*other.
func (c Curve) Plus(factor *big.Rat, other Curve) (sum Curve) {
	for piece, lines := range Align(c, other) {
		piece.Line = lines[0].Plus(factor, lines[1])
		sum = sum.With(piece)
	}
	return sum
}

// Test returns the curve that is 1 where the sign of c passes a test, and 0 elsewhere.
func (c Curve) Test(passes func(sign int) bool) (truth Curve) {
	for _, piece := range c {
		for _, part := range piece.cutAtZero() {
			sign := part.Infinity
			if sign == 0 {
				sign = part.At(part.From).Sign()
			}
			part.Line = Level(new(big.Rat))
			if passes(sign) {
				part.Line = Level(big.NewRat(1, 1))
			}
			truth = truth.With(part)
		}
	}
	return truth
}

// cutAtZero returns parts on each of which the line has one sign.
func (p Piece) cutAtZero() []Piece {
	if p.Slope.Sign() == 0 {
		return []Piece{p}
	}
	root := new(big.Rat).Quo(p.Base, p.Slope)
	root.Neg(root)
	floor := new(big.Int).Div(root.Num(), root.Denom())
	if !floor.IsInt64() || floor.Int64() < p.From || floor.Int64() > p.To {
		return []Piece{p}
	}
	at := floor.Int64()
	parts := []Piece{{at, at, p.Line}}
	if at > p.From {
		parts = slices.Insert(parts, 0, Piece{p.From, at - 1, p.Line})
	}
	if at < p.To {
		parts = append(parts, Piece{at + 1, p.To, p.Line})
	}
	return parts
}
