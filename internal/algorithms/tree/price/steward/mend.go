package steward

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/internal/algorithms/tree/price/row"
	"github.com/adopt/adopt/messages"
)

const (
	// mostPasses is how often in one turn each piece may answer. More passes mend more at home, for fewer turns.
	mostPasses = 6
	// retries is how often a piece tries again with half as many variables, when its variables' changes, each good
	// alone, are bad together.
	retries = 3
	// dearest caps what a value is charged, so that no piece's total is taken for piece.Out.
	dearest = float64(piece.Out >> 8)
)

// mender improves a lane's proposed plan, in which each piece in turn takes its best answer to what the rows would charge.
type mender struct {
	*lane
	// These are indexed by row. totals counts all owners.
	totals  []int64
	charges []row.Charge
	// touched is when a row's total or charge last changed, and answered when each piece last found nothing better.
	touched, answered []int64
	clock             int64
	random            *rand.Rand
	before, fixed     []int32
}

func (l *lane) mend(m *messages.Mend) *messages.Proposal {
	if l.mender == nil {
		rows := len(l.rows)
		l.mender = &mender{
			lane: l, totals: make([]int64, rows), charges: make([]row.Charge, rows),
			touched: make([]int64, rows), answered: make([]int64, len(l.pieces)),
		}
	}
	var changed, strained bool
	if m.Source == messages.Mend_SOURCE_UNSPECIFIED {
		changed, strained = l.mender.turn(m)
	} else {
		l.mender.begin(m)
	}
	proposal := l.propose()
	proposal.Epoch, proposal.Lane, proposal.Changed, proposal.Strained = m.Epoch, m.Lane, changed, strained
	proposal.Effort, l.scratch.Work = l.scratch.Work+100, 0
	return proposal
}

func (m *mender) begin(order *messages.Mend) {
	m.random = rand.New(rand.NewPCG(order.Seed, uint64(m.id)))
	if order.Source == messages.Mend_HEAVIEST {
		m.proposed = m.rounded(m.proposed, func(p *openPiece) *answer { return p.heaviest().answer })
	}
	m.load(m.slot(order.Slot))
	if order.Source != messages.Mend_HEAVIEST {
		m.proposed = m.rounded(m.proposed, m.draw)
	}
	for v, value := range m.values {
		if start := m.variables[v].start; order.Source == messages.Mend_START && start != none {
			m.proposed[v] = start
		}
		if value != piece.Free {
			m.proposed[v] = value
		}
	}
	for i := range m.open {
		m.admit(&m.open[i])
	}
	clear(m.totals)
	m.addTotals(m.totals, 0, m.proposed, +1)
	clear(m.charges)
	for _, r := range m.listed[m.outward:] {
		a := &m.ledgers[r]
		leeway := order.Leeway / math.Sqrt(max(1, a.reach))
		m.charges[r] = row.Charge{Floor: a.price - leeway, Ceiling: a.price + leeway}
	}
	clear(m.answered)
}

func (m *mender) draw(p *openPiece) *answer {
	left := m.random.Float64()
	for _, part := range p.blend {
		if left -= part.weight; left < 0 {
			return part.answer
		}
	}
	return p.heaviest().answer
}

// admit replaces a piece's values, unless the piece allows them, by the nearest that it does.
func (m *mender) admit(p *openPiece) {
	whole := m.pieces[p.index]
	values, first := m.proposed[whole.from:whole.to], m.first[whole.from:]
	gone := slices.ContainsFunc(p.free, func(v int32) bool { return values[v] == piece.Free || !m.live[first[v]+values[v]] })
	if !gone && m.pieceCost(whole, values) < piece.Out {
		return
	}
	for _, v := range p.free {
		for option := first[v]; option < first[v+1]; option++ {
			switch {
			case !m.live[option]:
				m.priced[option] = piece.Out
			case option-first[v] == values[v]:
				m.priced[option] = 0
			default:
				m.priced[option] = 1
			}
		}
		values[v] = max(0, values[v])
	}
	p.solver.Solve(m.question(p.view), values, &m.scratch)
}

func (m *mender) turn(order *messages.Mend) (changed, strained bool) {
	m.clock++
	for i, r := range m.listed {
		total, charge := m.totals[r], m.charges[r]
		if i < m.outward {
			total = order.Totals[r]
		}
		if order.Leeway == 0 {
			charge = m.trueCharge
		} else if i < m.outward {
			charge = row.Charge{Floor: order.Floors[r], Ceiling: order.Ceilings[r]}
		}
		if total != m.totals[r] || charge != m.charges[r] {
			m.totals[r], m.charges[r], m.touched[r] = total, charge, m.clock
		}
	}
	for pass, more := 0, true; more && pass < mostPasses; pass++ {
		more, strained = false, false
		for _, at := range m.random.Perm(len(m.open)) {
			more = m.isStirred(m.open[at].view) && m.improve(m.open[at].view) || more
		}
		changed = changed || more
		m.clock++
		for _, r := range m.listed[m.outward:] {
			if order.Leeway > 0 && m.charges[r].Press(&m.rows[r].Limit, m.totals[r], m.ledgers[r].price, m.random.Float64()*order.Leeway/math.Sqrt(max(1, m.ledgers[r].reach))) {
				m.touched[r], more, strained = m.clock, true, true
			}
		}
	}
	return changed, strained
}

// isStirred reports whether a row of a piece has changed since the piece last found nothing better.
func (m *mender) isStirred(p *view) bool {
	since := m.answered[p.index]
	m.scratch.Work += int64(12 + len(p.ranges)/2)
	return since == 0 || slices.ContainsFunc(p.ranges, func(t termRange) bool { return m.touched[t.row] > since })
}

// improve gives a piece its best answer, and reports whether that is a new one.
func (m *mender) improve(p *view) bool {
	whole, q := m.pieces[p.index], m.question(p)
	values := m.proposed[whole.from:whole.to]
	m.answered[p.index], m.before = m.clock, append(m.before[:0], values...)
	for try, width := 0, len(p.free); try <= retries && width > 0; try, width = try+1, width/2 {
		from := m.random.IntN(len(p.free) - width + 1)
		m.fixed = append(m.fixed[:0], values...)
		q.Values, q.Open = m.fixed, p.free[from:from+width]
		for _, v := range q.Open {
			m.fixed[v] = piece.Free
			m.charge(whole.from+v, values[v], dearest/float64(width))
		}
		if p.solver.Solve(q, values, &m.scratch) >= piece.Out || slices.Equal(values, m.before) {
			if copy(values, m.before); try == 0 {
				return false
			}
			continue
		}
		rise := float64(m.pieceCost(whole, values)-m.pieceCost(whole, m.before)) + m.exchange(whole.from, m.before, values)
		if rise <= -1 {
			m.touch()
			return true
		}
		m.exchange(whole.from, values, m.before)
		if copy(values, m.before); rise < 1 {
			return false
		}
	}
	return false
}

// charge works out what each of a variable's options would cost in place of its present value.
func (m *mender) charge(v, present int32, most float64) {
	first, held := m.first[v], m.entriesOf(m.first[v]+present)
	for _, e := range held {
		m.totals[e.row] -= e.weight
	}
	costs, least := m.weights[:m.first[v+1]-first], math.Inf(1)
	for value := range costs {
		option := first + int32(value)
		if !m.live[option] {
			continue
		}
		costs[value] = float64(m.costs[option])
		for _, e := range m.entriesOf(option) {
			total := m.totals[e.row]
			costs[value] += m.charges[e.row].Rise(&m.rows[e.row].Limit, total, total+e.weight)
		}
		least = min(least, costs[value])
	}
	for value, cost := range costs {
		option := first + int32(value)
		if m.priced[option] = piece.Out; m.live[option] {
			m.priced[option] = int64(min(cost-least, most))
		}
	}
	for _, e := range held {
		m.totals[e.row] += e.weight
	}
	m.scratch.Work += int64(10*len(costs)) + 6*int64(m.firstEntry[m.first[v+1]]-m.firstEntry[first])
}

// exchange replaces some values by others in the totals, and returns the rise in what the rows charge.
func (m *mender) exchange(from int32, old, fresh []int32) (rise float64) {
	changes := m.ranges[:0] // least is a row's total before
	note := func(option int32, sign int64) {
		for _, e := range m.entriesOf(option) {
			if m.seen[e.row].options == 0 {
				m.seen[e.row].options, changes = 1, append(changes, termRange{row: e.row, least: m.totals[e.row]})
			}
			m.totals[e.row] += sign * e.weight
		}
	}
	for i, value := range fresh {
		if first := m.first[int(from)+i]; value != old[i] {
			note(first+old[i], -1)
			note(first+value, +1)
		}
	}
	for _, c := range changes {
		m.seen[c.row].options = 0
		rise += m.charges[c.row].Rise(&m.rows[c.row].Limit, c.least, m.totals[c.row])
	}
	m.ranges = changes
	return rise
}

// touch marks the rows of the last exchange.
func (m *mender) touch() {
	m.clock++
	for _, c := range m.ranges {
		m.touched[c.row] = m.clock
	}
}
