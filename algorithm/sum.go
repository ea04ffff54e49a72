package algorithm

import (
	"math/bits"
	"slices"

	"github.com/adopt/adopt/messages"
)

// Weight returns what a value adds to the sum of a term.
func Weight(term *messages.Term, value int32) int64 {
	if at, found := slices.BinarySearch(term.Values, value); found {
		return term.Weights[at]
	}
	return 0
}

// Penalty returns what a sum costs at a total. It saturates at Infinity.
func Penalty(sum *messages.Sum, total int64) int64 {
	switch {
	case sum.AtLeast != nil && total < *sum.AtLeast:
		return times(sum.PenaltyUnder, *sum.AtLeast-total)
	case sum.AtMost != nil && total > *sum.AtMost:
		return times(sum.PenaltyOver, total-*sum.AtMost)
	}
	return 0
}

func times(penalty, units int64) int64 {
	high, low := bits.Mul64(uint64(penalty), uint64(units))
	if high > 0 {
		return Infinity
	}
	return int64(min(low, uint64(Infinity)))
}
