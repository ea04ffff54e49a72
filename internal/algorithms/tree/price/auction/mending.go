package auction

import (
	"math"

	"github.com/adopt/adopt/internal/algorithms/tree/price/row"
	"github.com/adopt/adopt/messages"
)

// mending lets the owners improve a plan in turn, each in the room that the others leave. Rows are first charged about
// their prices, and more and more while they stay broken. Once none is, they are charged their true costs.
type mending struct {
	*lane
	done func()
	// leeway is how far charges were from the prices at first, or 0 once they are the true costs.
	leeway float64
	// These are indexed by row.
	totals  []int64
	charges []row.Charge
	prices  []float64
	// waiting has the seats whose turns in this cycle are still to come. changed is set if one before has moved.
	waiting []int
	changed bool
	cycles  int
}

// mostCycles is how often each owner may have its turn before the attempt is given up.
const mostCycles = 100

// The first leeway is drawn from leewayRange halvings, down from mostLeeway distances, and grows by leewayGrowth in each
// cycle. Less stays nearer to the prices, which makes cheaper plans in more cycles.
const mostLeeway, leewayRange, leewayGrowth = 6, 4, 1.05

func (l *lane) mend(source messages.Mend_Source, slot int32, done func()) {
	l.load(slot)
	rows := len(l.rows)
	m := &mending{
		lane: l, done: done, leeway: max(l.stiffness/2, l.distance) * mostLeeway * math.Exp2(-leewayRange*l.Random.Float64()),
		totals: make([]int64, rows), charges: make([]row.Charge, rows), prices: make([]float64, rows),
	}
	for _, r := range l.listed {
		a := &l.accounts[r]
		leeway := m.leeway / math.Sqrt(max(1, a.mobility))
		m.prices[r], m.charges[r] = a.price, row.Charge{Floor: a.price - leeway, Ceiling: a.price + leeway}
	}
	l.awaited, l.then = len(l.Stewards), func() {
		for seat := range l.Stewards {
			m.count(seat, +1)
		}
		if l.consider(l.proposals) {
			m.leeway = 0
		}
		m.cycle()
	}
	l.broadcast(&messages.Mend{Epoch: l.epoch, Lane: l.number, Source: source, Slot: slot, Seed: l.Random.Uint64(), Leeway: m.leeway})
}

// count adds a steward's proposal to the totals, or with a sign of -1 takes it out.
func (m *mending) count(seat int, sign int64) {
	for i, total := range m.proposals[seat].Totals {
		m.totals[m.rowsOf[seat][i]] += sign * total
	}
}

func (m *mending) cycle() {
	m.cycles++
	m.waiting, m.changed = m.Random.Perm(len(m.Stewards)), false
	m.turn()
}

func (m *mending) turn() {
	seat := m.waiting[0]
	rows := m.rowsOf[seat]
	order := &messages.Mend{Epoch: m.epoch, Lane: m.number, Leeway: m.leeway, Totals: make([]int64, len(rows))}
	for i, r := range rows {
		order.Totals[i] = m.totals[r]
	}
	if m.leeway > 0 {
		order.Floors, order.Ceilings = pair[float64](len(rows))
		for i, r := range rows {
			order.Floors[i], order.Ceilings[i] = m.charges[r].Floor, m.charges[r].Ceiling
		}
	}
	m.count(seat, -1)
	m.awaited, m.then = 1, func() {
		m.count(seat, +1)
		m.changed = m.changed || m.proposals[seat].Changed
		if m.waiting = m.waiting[1:]; len(m.waiting) > 0 {
			m.turn()
		} else {
			m.review()
		}
	}
	m.house.Send(m.Stewards[seat], order)
}

func (m *mending) review() {
	m.consider(m.proposals)
	if m.leeway == 0 && !m.changed || m.cycles >= mostCycles {
		m.done()
		return
	}
	strained := false
	for _, proposal := range m.proposals {
		strained = strained || proposal.Strained
	}
	for _, r := range m.listed {
		strained = m.leeway > 0 && m.charges[r].Press(&m.rows[r].Limit, m.totals[r], m.prices[r], m.Random.Float64()*m.leeway/math.Sqrt(max(1, m.accounts[r].mobility))) || strained
	}
	if m.leeway *= leewayGrowth; !strained {
		m.leeway = 0
	}
	m.cycle()
}
