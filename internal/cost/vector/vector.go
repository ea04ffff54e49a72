// Package vector has the inner loops of dynamic programming, each with a twin in vector instructions where the processor
// has them. No sum may overflow.
package vector

import "math"

// shortest is the length below which a call into assembly costs more than it saves.
const shortest = 8

// Relax lowers each of target to what source has at the same index, plus a cost. target may be the longer.
func Relax(target, source []int64, cost int64) {
	target = target[:len(source)]
	if len(source) >= shortest && wide() {
		relaxWide(target, source, cost)
	} else {
		relaxPlain(target, source, cost)
	}
}

func relaxPlain(target, source []int64, cost int64) {
	target = target[:len(source)]
	for i, before := range source {
		target[i] = min(target[i], before+cost)
	}
}

// MinSum returns the least of a[i]+b[i], or the largest int64 if a is empty. b may be the longer.
func MinSum(a, b []int64) int64 {
	b = b[:len(a)]
	if len(a) >= shortest && wide() {
		return minSumWide(a, b)
	}
	return minSumPlain(a, b)
}

func minSumPlain(a, b []int64) int64 {
	least, b := int64(math.MaxInt64), b[:len(a)]
	for i, x := range a {
		least = min(least, x+b[i])
	}
	return least
}

// Fill sets each cost.
func Fill(costs []int64, cost int64) {
	if len(costs) >= shortest && wide() {
		fillWide(costs, cost)
		return
	}
	for i := range costs {
		costs[i] = cost
	}
}
