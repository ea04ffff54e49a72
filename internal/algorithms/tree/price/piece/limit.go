package piece

import "math/bits"

// Limit says what a sum's total costs: nothing from Least to Most, Under for each unit below, and Over for each above.
// A penalty of Out or more forbids. A side that has no limit has a penalty of 0.
type Limit struct {
	Least, Most int64
	Under, Over int64
}

// Cost saturates at Out.
func (l Limit) Cost(total int64) int64 {
	switch {
	case total < l.Least:
		return Times(l.Under, l.Least-total)
	case total > l.Most:
		return Times(l.Over, total-l.Most)
	}
	return 0
}

// Times multiplies two numbers that are not negative, and saturates at Out.
func Times(a, b int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high > 0 {
		return Out
	}
	return int64(min(low, uint64(Out)))
}

// Idle reports whether no total from least to most costs anything.
func (l Limit) Idle(least, most int64) bool {
	return (l.Under == 0 || least >= l.Least) && (l.Over == 0 || most <= l.Most)
}

// Cheapest is the least that a total from least to most costs.
func (l Limit) Cheapest(least, most int64) int64 {
	return l.Cost(min(max(l.Least, least), most))
}

// Priced is the least, over the totals from least to most, of the total's cost less price times its rise above least.
// The cost is convex, so only the ends and its corners need be tried.
func (l Limit) Priced(price, least, most int64) int64 {
	best := Out
	for _, total := range [...]int64{least, most, min(max(l.Least, least), most), min(max(l.Most, least), most)} {
		if cost := l.Cost(total); cost < Out {
			best = min(best, cost-price*(total-least))
		}
	}
	return best
}

// mirrored is the limit of the sum whose weights are negated.
func (l Limit) mirrored() Limit {
	return Limit{Least: -l.Most, Most: -l.Least, Under: l.Over, Over: l.Under}
}

// gcd is that of two numbers' magnitudes.
func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}
