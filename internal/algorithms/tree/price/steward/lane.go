package steward

import (
	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/internal/algorithms/tree/price/row"
	"github.com/adopt/adopt/messages"
)

// slowRehearsals is how often on slow links the pieces answer the prices that they expect, before those that they are told.
// More takes fewer rounds, each of them longer.
const slowRehearsals = 3

// dormant is the part of its mobility that a variable has while a blend's answers agree on it. Less lets prices move
// faster where few variables are in play, and overshoot when others join in.
const dormant = 0.4

// lane is one line of work: a state, and what a round of prices needs beside it.
type lane struct {
	*Steward
	state
	// These are indexed by row. prices is what bounds are made with. It and pulls are zero for a row that is not listed.
	ledgers  []ledger
	isListed []bool
	prices   []int64
	pulls    []pull
	// idle is set for a shared row that the auctioneer knows to be so.
	idle []bool
	// priced has each open option's cost at the last prices, above the least of its variable.
	priced []int64
	// stale is set while some piece is, and restricted if some has been in this round.
	stale, restricted bool
	// impossible is set once no plan is left.
	impossible bool
	// proposed is the last plan that the auctioneer was told of.
	proposed []int32
	mender   *mender
}

func (s *Steward) newLane() *lane {
	rows := len(s.rows)
	return &lane{
		Steward: s, ledgers: make([]ledger, rows), isListed: make([]bool, rows), prices: make([]int64, rows), pulls: make([]pull, rows),
		idle: make([]bool, rows), priced: make([]int64, len(s.costs)), stale: true,
	}
}

// quote does one round.
func (l *lane) quote(t *messages.Tender) *messages.Quote {
	quote := &messages.Quote{Epoch: t.Epoch, Lane: t.Lane, Bound: piece.Out}
	if t.Save != nil {
		l.save(l.slot(*t.Save))
	}
	if t.Load != nil {
		l.load(l.slot(*t.Load))
	}
	l.hear(t)
	l.decide(t)
	if l.restricted || len(t.Least) > 0 || t.Load != nil {
		l.propagate()
		quote.Reach = l.relist()
	}
	if !l.impossible {
		quote.Bound = l.bound(t.Stiffness)
	}
	if quote.Bound < piece.Out {
		l.respond()
		l.age()
		l.report(quote, t)
	}
	quote.Effort, l.scratch.Work = l.scratch.Work+int64(100+12*len(l.listed)), 0
	return quote
}

// hear takes the auctioneer's news of the shared rows, before anything changes the list of them.
func (l *lane) hear(t *messages.Tender) {
	l.restricted, l.marks = false, l.marks[:0]
	for i, r := range l.listed[:l.outward] {
		a, held := &l.ledgers[r], &l.rows[r]
		if len(t.Least) > 0 {
			a.allLeast, a.allMost = t.Least[i], t.Most[i]
		}
		if len(t.Mobility) > 0 {
			a.allMobility = float64(t.Mobility[i])
		}
		l.idle[r] = len(t.Least) > 0 && held.Idle(a.allLeast, a.allMost)
		l.marks = append(l.marks, termRange{least: a.least, most: a.most})
		a.price = t.Prices[i]
		p := &l.pulls[r]
		p.Slopes, p.stiffness, p.gap = held.Slopes, t.Stiffness/max(a.mobility, negligible), held.Width*t.Stiffness/max(a.allMobility, negligible)
		p.press(t.Pressures[i])
	}
}

func (l *lane) decide(t *messages.Tender) {
	if t.Slack != nil {
		l.filter(*t.Slack)
	}
	for _, r := range t.Restrictions {
		l.restrict(r.Variable, r.Low, r.High)
	}
	if t.Guess != nil {
		l.guess(t.Guess)
	}
	if t.Lesson != nil {
		l.learn(t.Lesson)
	}
	l.restricted = l.stale
}

// bound is the least that the owner can cost at the prices, with each row's total counted from its least.
func (l *lane) bound(stiffness float64) int64 {
	l.pressOwn(stiffness)
	for range l.rehearsals {
		for _, r := range l.listed {
			l.prices[r] = int64(l.pulls[r].price)
		}
		l.solve()
		l.respond()
		l.pressOwn(stiffness)
	}
	for _, r := range l.listed {
		l.prices[r] = int64(l.ledgers[r].price)
	}
	bound := l.closed
	for _, r := range l.listed[l.outward:] {
		a := &l.ledgers[r]
		bound = min(piece.Out, bound+l.rows[r].Priced(l.prices[r], a.least, a.most))
	}
	pieces := l.solve()
	if max(bound, pieces) >= piece.Out-piece.Out/4 { // prices account for less than that quarter
		return piece.Out
	}
	for _, r := range l.listed {
		bound -= l.prices[r] * l.ledgers[r].floor
	}
	return min(piece.Out, bound+pieces)
}

// measureMobility totals the squares of the variables' ranges in each row. A price step is divided by that, so it does not
// depend on the row's unit.
func (l *lane) measureMobility() {
	for _, r := range l.listed {
		l.ledgers[r].mobility = dormant * max(1, l.ledgers[r].reach)
	}
	for i := range l.open {
		p := &l.open[i]
		if len(p.blend) < 2 {
			continue
		}
		from, last, inPlay := l.pieces[p.index].from, int32(none), false
		for _, t := range p.ranges {
			if t.variable != last {
				last, inPlay = t.variable, p.differs(t.variable-from)
			}
			if width := float64(t.most - t.least); inPlay {
				l.ledgers[t.row].mobility += (1 - dormant) * width * width
			}
		}
	}
}

func (p *openPiece) differs(local int32) bool {
	for _, part := range p.blend[1:] {
		if part.values[local] != p.blend[0].values[local] {
			return true
		}
	}
	return false
}

// pressOwn sets the pressure on each own row from its price and its excess.
func (l *lane) pressOwn(stiffness float64) {
	for _, r := range l.listed[l.outward:] {
		a, p := &l.ledgers[r], &l.pulls[r]
		p.Slopes, p.stiffness = l.rows[r].Slopes, stiffness/max(a.mobility, negligible)
		p.gap = p.Width * p.stiffness
		p.press(a.price + p.stiffness*(a.total-p.Most))
	}
}

// respond improves the blends, and settles the own rows' prices at home.
func (l *lane) respond() {
	l.reblend()
	for _, r := range l.listed[l.outward:] {
		l.ledgers[r].price += row.Damping * (l.pulls[r].price - l.ledgers[r].price)
	}
}

func (l *lane) report(quote *messages.Quote, t *messages.Tender) {
	shared := l.listed[:l.outward]
	quote.Cost, quote.Totals = float64(l.closed)+l.blended, make([]float64, len(shared))
	for i, r := range shared {
		quote.Totals[i] = l.ledgers[r].total - float64(l.ledgers[r].least)
	}
	for _, r := range l.listed[len(shared):] {
		a := &l.ledgers[r]
		quote.Cost += float64(l.rows[r].Priced(l.prices[r], a.least, a.most)) + float64(l.prices[r])*(a.total-float64(a.least))
	}
	if t.Inspect {
		quote.Inspection = l.inspect()
	}
	if l.restricted || quote.Reach != nil || t.Inspect || t.Stiffness == 0 {
		l.measureMobility()
		quote.Mobility = make([]float32, len(shared))
		for i, r := range shared {
			quote.Mobility[i] = float32(l.ledgers[r].mobility)
		}
	}
}
