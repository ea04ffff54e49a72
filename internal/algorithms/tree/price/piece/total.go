package piece

import (
	"math"
	"slices"

	"github.com/adopt/adopt/internal/cost/vector"
)

// Total solves a piece that is one sum, by dynamic programming on its running total: a knapsack with a choice of values.
//
// It counts totals in steps above the least. A sum with only an upper limit is mirrored, so that more is never worse.
// Then only values that are dearer and heavier than the cheapest matter, and only until the limit is reached.
type Total struct {
	limit Limit
	// A total of n steps is base + n*step.
	base, step int64
	first      []int32
	steps      []int32
	// enough is the fewest steps that cost nothing, and tooMany the fewest that are forbidden or out of reach.
	enough, tooMany int
}

// Measure says how large a sum is as a running total.
type Measure struct {
	// Steps is how many totals it can reach above its least, and Cells bounds those that a Total keeps in all.
	Steps, Cells float64
	// Count is set if no variable moves it by more than a step, and its limits are whole steps.
	Count bool
}

// Measure measures a sum.
func (s Sum) Measure() Measure {
	var base, span, step, widest int64
	for _, row := range s.Weights {
		least, most := slices.Min(row), slices.Max(row)
		base, span, widest = base+least, span+most-least, max(widest, most-least)
		for _, weight := range row {
			step = gcd(step, weight-least)
		}
	}
	step = max(step, 1)
	kept := span
	if s.Under >= Out {
		kept = min(kept, base+span-s.Least)
	}
	if s.Over >= Out {
		kept = min(kept, s.Most-base)
	}
	m := Measure{Steps: float64(max(1, span/step)), Cells: float64(1+max(0, kept)/step) * float64(len(s.Weights))}
	m.Count = widest <= step && (s.Least-base)%step == 0 && (s.Most-base)%step == 0
	if span/step > math.MaxInt32 {
		m.Cells = math.Inf(1)
	}
	return m
}

// NewTotal returns the solver of a sum, whose Cells must fit in memory.
func NewTotal(limit Limit, weights [][]int64) *Total {
	sign := int64(1)
	if limit.Under == 0 {
		limit, sign = limit.mirrored(), -1
	}
	t := &Total{limit: limit, first: []int32{0}}
	var rises []int64
	var span int64
	for _, row := range weights {
		least := min(sign*slices.Min(row), sign*slices.Max(row))
		t.base += least
		span += slices.Max(row) - slices.Min(row)
		for _, weight := range row {
			rises = append(rises, sign*weight-least)
			t.step = gcd(t.step, sign*weight-least)
		}
		t.first = append(t.first, int32(len(rises)))
	}
	t.step = max(t.step, 1)
	for _, rise := range rises {
		t.steps = append(t.steps, int32(rise/t.step))
	}
	t.tooMany = int(span/t.step) + 1
	t.enough = int(min((max(0, limit.Least-t.base)+t.step-1)/t.step, int64(t.tooMany)))
	if limit.Over >= Out {
		t.tooMany = int(min(max(-t.step, limit.Most-t.base)/t.step+1, int64(t.tooMany)))
	}
	return t
}

// Cost implements Solver.
func (t *Total) Cost(values []int32) int64 {
	steps := 0
	for variable, value := range values {
		steps += int(t.steps[t.first[variable]+value])
	}
	return t.costAt(steps)
}

func (t *Total) costAt(steps int) int64 { return t.limit.Cost(t.base + int64(steps)*t.step) }

// Solve implements Solver.
func (t *Total) Solve(q Question, picks []int32, s *Scratch) int64 {
	o := t.newOffers(q, s)
	for _, variable := range q.Open {
		costs, steps := q.costsOf(variable), t.steps[t.first[variable]:]
		cheapest := 0
		for value, cost := range costs {
			if cost < costs[cheapest] || cost == costs[cheapest] && steps[value] > steps[cheapest] {
				cheapest = value
			}
		}
		picks[variable] = int32(cheapest)
		first := len(s.offered)
		for value, cost := range costs {
			dominated := o.saturates && value != cheapest && steps[value] <= steps[cheapest]
			if cost < Out && !dominated {
				s.offered = append(s.offered, move{value: int32(value), rise: steps[value], cost: cost})
			}
		}
		o.add(variable, first)
	}
	floor, tolerance := o.regret()
	for {
		r, whole := o.within(tolerance, picks)
		least, end := r.forward()
		if whole || least <= floor+tolerance {
			if least < Out {
				r.trace(end, picks)
			}
			return least
		}
		tolerance = min(least-floor, toleranceGrowth*min(tolerance, Out/toleranceGrowth))
	}
}

// Filter implements Solver.
func (t *Total) Filter(q Question, limit int64, s *Scratch) Solver {
	o := t.newOffers(q, s)
	for _, variable := range q.Open {
		first, costs := len(s.offered), q.costsOf(variable)
		for value, cost := range costs {
			if cost <= limit {
				s.offered = append(s.offered, move{value: int32(value), rise: t.steps[int(t.first[variable])+value], cost: cost})
			} else {
				costs[value] = Out
			}
		}
		o.add(variable, first)
	}
	floor, _ := o.regret()
	for _, offer := range s.offers {
		for _, m := range s.offered[offer.first:offer.end] {
			if m.regret > limit-floor {
				q.costsOf(offer.variable)[m.value] = Out
			}
		}
	}
	r, _ := o.within(limit-floor, nil)
	if least, _ := r.forward(); least <= limit {
		r.backward(q, limit)
		return t
	}
	for _, variable := range q.Open {
		vector.Fill(q.costsOf(variable), Out)
	}
	return t
}
