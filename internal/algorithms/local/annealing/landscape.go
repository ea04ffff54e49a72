package annealing

import (
	"math"
	"slices"

	"github.com/adopt/adopt/algorithm"
)

const (
	// dead is the cost of a value that a unary constraint forbids, which no penalty should make worth a visit.
	dead = 1e200
	// mostBoost keeps the penalty of a constraint that cannot be kept from drowning all other costs in rounding.
	mostBoost = 1e9
	// boostMemory is the power of its boost that a constraint keeps from one stage to the next. With none it would
	// forget which constraints are hard to keep: that did better on generated meetings, and worse on pedigrees.
	boostMemory = 0.8
)

// landscape is what each of an agent's values costs, given its neighbours' values.
//
// Invariant: costs and broken are the sums of every term's row under local. So whoever changes a value or a boost takes
// the rows that depend on it out first, and puts them back afterwards.
type landscape struct {
	top int64
	// local holds the neighbours' values, and then a free place.
	local []int32
	terms []term
	// The terms on a neighbour are those that onNeighbor lists from its start to that of the next.
	starts, onNeighbor []int32

	// costs counts a broken hard constraint as the penalty times its boost, and broken counts those constraints.
	costs   []float64
	broken  []int32
	penalty float64
	checks  int
}

type term struct {
	algorithm.Constraint
	// boost grows while the constraint stays broken, as in Morris's breakout.
	boost float64
}

func newLandscape(setup algorithm.Setup) landscape {
	neighbors, constraints := len(setup.Role.Neighbors), setup.AllConstraints()
	l := landscape{
		top: setup.Top, local: make([]int32, neighbors+1), terms: make([]term, len(constraints)), starts: make([]int32, neighbors+2),
		costs: make([]float64, setup.Role.Size), broken: make([]int32, setup.Role.Size), penalty: float64(setup.Top),
	}
	ends := 0
	for i, constraint := range constraints {
		l.terms[i] = term{constraint, 1}
		for _, position := range constraint.Positions {
			l.starts[position]++
			ends++
		}
	}
	// Each start is first set to the end of its range, and moves back as the range is filled.
	for position := 1; position < len(l.starts); position++ {
		l.starts[position] += l.starts[position-1]
	}
	l.onNeighbor = make([]int32, ends)
	for i, constraint := range constraints {
		for _, position := range constraint.Positions {
			l.starts[position]--
			l.onNeighbor[l.starts[position]] = int32(i)
		}
	}
	l.recompute()
	return l
}

// reweigh sets the penalty, and lets the boosts fade.
func (l *landscape) reweigh(penalty float64) {
	l.penalty = penalty
	for i := range l.terms {
		if t := &l.terms[i]; t.boost > 1 {
			t.boost = math.Pow(t.boost, boostMemory)
		}
	}
	l.recompute()
}

// recompute also clears the rounding that many changes leave.
func (l *landscape) recompute() {
	clear(l.costs)
	clear(l.broken)
	for i := range l.terms {
		l.add(&l.terms[i], +1)
	}
}

func (l *landscape) setNeighbor(neighbor int, value int32) {
	if l.local[neighbor] == value {
		return
	}
	affected := l.onNeighbor[l.starts[neighbor]:l.starts[neighbor+1]]
	for _, i := range affected {
		l.add(&l.terms[i], -1)
	}
	l.local[neighbor] = value
	for _, i := range affected {
		l.add(&l.terms[i], +1)
	}
}

// boostBroken makes the constraints that one of the agent's values breaks dearer by a factor.
func (l *landscape) boostBroken(value int32, factor float64) {
	own := len(l.local) - 1
	for i := range l.terms {
		t := &l.terms[i]
		l.local[own] = value
		if t.boost < mostBoost && t.Cost(l.local) >= l.top {
			l.add(t, -1)
			t.boost *= factor
			l.add(t, +1)
		}
	}
}

// add adds a term's row, or with a sign of -1 takes it out.
func (l *landscape) add(t *term, sign int32) {
	own, weight := len(l.local)-1, float64(sign)
	penalty := weight * l.penalty * t.boost
	if len(t.Positions) == 1 {
		penalty = weight * dead
	}
	index, stride := 0, 0
	for column, position := range t.Positions {
		index *= t.Sizes[column]
		stride *= t.Sizes[column]
		if position == own {
			stride = 1
		} else {
			index += int(l.local[position])
		}
	}
	for value := range l.costs {
		var cost int64
		if t.Sparse {
			l.local[own] = int32(value)
			cost = t.Cost(l.local)
		} else {
			cost = t.Costs[index+value*stride]
		}
		if cost < l.top {
			l.costs[value] += weight * float64(cost)
		} else {
			l.costs[value] += penalty
			l.broken[value] += sign
		}
	}
	l.checks += len(l.costs)
}

// above returns the least and the mean by which the dearer values that break nothing pass a value, or 0 if there are none.
func (l *landscape) above(value int32) (gap, spread float64) {
	l.recompute() // or rounding would pass for a tiny gap between values that tie
	gap, dearer := math.Inf(1), 0.0
	for other, cost := range l.costs {
		if excess := cost - l.costs[value]; excess > 0 && l.broken[other] == 0 {
			gap = min(gap, excess)
			spread += excess
			dearer++
		}
	}
	if dearer == 0 {
		return 0, 0
	}
	return gap, spread / dearer
}

func (l *landscape) least() float64 { return slices.Min(l.costs) }
