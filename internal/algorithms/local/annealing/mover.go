package annealing

import (
	"math"
	"math/rand/v2"
)

const (
	// negligible is how many temperatures above the cheapest a value must be to get no chance at all. It would get
	// one in a million, which is not worth an exponential.
	negligible = 14
	// A broken constraint gets dearer by one of these in each sweep. The quench has few sweeps in which to mend it.
	warmBoost, quenchBoost = 1.1, 1.6
	never                  = math.MaxInt64
)

// mover makes one agent's heat-bath moves: in its slot of each sweep, it draws a value with a chance that falls
// exponentially with the cost.
//
// Most draws would change nothing, so it does not make them. It draws the number of sweeps until the first that does,
// and sleeps until then, or until a neighbour moves. Draws have no memory, so it may then simply draw that number anew.
type mover struct {
	landscape
	random      *rand.Rand
	value       int32
	slot, slots int64
	temperature float64
	// weights is in proportion to each value's chance, and leaving is the chance of any but the present one.
	weights []float64
	leaving float64
	// due is the cycle of the next move, unless the landscape has changed since that was drawn.
	due     int64
	changed bool
	// acted is the last cycle in which the agent has had its draw.
	acted int64
}

// step makes the agent's draw if its time has come, and sets due to a cycle before end, or never.
func (m *mover) step(now, end int64) {
	inSlot := now%m.slots == m.slot && now > m.acted
	switch {
	case now >= m.due && !m.changed && m.broken[m.value] == 0:
		m.acted = now
		m.leave()
	case now >= m.due || m.changed && inSlot:
		m.acted = now
		m.draw()
	case !m.changed:
		return
	default:
		m.weigh()
	}
	m.changed = false
	m.due = m.nextMove(now, end)
}

func (m *mover) draw() {
	if m.broken[m.value] > 0 {
		factor := warmBoost
		if m.temperature == 0 {
			factor = quenchBoost
		}
		m.boostBroken(m.value, factor)
	}
	m.weigh()
	if m.leaving > 0 && m.random.Float64() < m.leaving {
		m.leave()
	}
}

// weigh sets weights and leaving. In a quench only the cheapest values have a chance, and a tie moves nobody.
func (m *mover) weigh() {
	least := m.least()
	for value, cost := range m.costs {
		switch excess := cost - least; {
		case excess == 0:
			m.weights[value] = 1
		case excess < negligible*m.temperature:
			m.weights[value] = math.Exp(-excess / m.temperature)
		default:
			m.weights[value] = 0
		}
	}
	m.sumWeights()
}

func (m *mover) sumWeights() {
	if m.temperature == 0 && m.weights[m.value] > 0 {
		m.leaving = 0
		return
	}
	others := m.othersWeight()
	m.leaving = others / (others + m.weights[m.value])
}

func (m *mover) othersWeight() (total float64) {
	for value, weight := range m.weights {
		if int32(value) != m.value {
			total += weight
		}
	}
	return total
}

// leave moves to another value, each with a chance in proportion to its weight.
func (m *mover) leave() {
	left, old := m.random.Float64()*m.othersWeight(), m.value
	for value, weight := range m.weights {
		if int32(value) == old || weight == 0 {
			continue
		}
		m.value = int32(value)
		left -= weight
		if left < 0 {
			break
		}
	}
	m.sumWeights()
}

// nextMove returns the slot of the first sweep in which the agent leaves its value, or has a penalty to raise.
func (m *mover) nextMove(now, end int64) int64 {
	next := now + 1 + (m.slot+m.slots-(now+1)%m.slots)%m.slots
	if m.broken[m.value] == 0 && m.leaving < 1 {
		// The number of sweeps without a move is geometric. Mostly the cheap bound already puts it past the end.
		luck := m.random.Float64()
		if luck >= m.leaving*float64((end-now)/m.slots+1) {
			return never
		}
		next += m.slots * int64(min(math.Log1p(-luck)/math.Log1p(-m.leaving), float64(end-now)))
	}
	if next >= end {
		return never
	}
	return next
}
