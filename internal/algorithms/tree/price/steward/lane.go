package steward

import (
	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/internal/algorithms/tree/price/tune"
	"github.com/adopt/adopt/messages"
)

// How often in a round the blends are improved, and the own rows priced again. More takes fewer rounds, each of them longer.
var passes, ownRounds = int(tune.F("PASSES", 2)), int(tune.F("OWN", 1))

// slowRehearsals is how often on slow links the pieces answer the prices that they expect, before those that they are told.
var slowRehearsals = int(tune.F("SLOWOWN", 3))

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
		l.respond(t.Stiffness)
		l.age()
		l.report(quote, t)
	}
	quote.Effort, l.scratch.Work = l.scratch.Work+int64(100+12*len(l.listed)), 0
	return quote
}

// hear takes the auctioneer's news of the shared rows, before anything changes the list of them.
func (l *lane) hear(t *messages.Tender) {
	l.restricted, l.marks = false, l.marks[:0]
	for i, r := range l.listed[:l.state.shared] {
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
	if stiffness == 0 {
		l.measureMobility(false)
	}
	l.pressOwn(stiffness)
	for range l.rehearsals {
		for _, r := range l.listed {
			l.prices[r] = int64(l.pulls[r].price)
		}
		l.solve()
		l.respond(stiffness)
	}
	for _, r := range l.listed {
		l.prices[r] = int64(l.ledgers[r].price)
	}
	bound := l.closed
	for _, r := range l.listed[l.state.shared:] {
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

var dormant, memory = tune.F("DORMANT", 0.4), 1 - tune.F("FORGET", 0.7)

// measureMobility counts in full the variables on which a blend's answers differ.
func (l *lane) measureMobility(smooth bool) {
	for _, r := range l.listed {
		l.active[r] = 0
	}
	for i := range l.open {
		p := &l.open[i]
		if len(p.blend) < 2 || dormant == 1 {
			continue
		}
		from, last, differs := l.pieces[p.index].from, int32(none), false
		for _, t := range p.ranges {
			if t.variable != last {
				last, differs = t.variable, false
				for j := 1; j < len(p.blend) && !differs; j++ {
					differs = p.blend[j].values[last-from] != p.blend[0].values[last-from]
				}
			}
			if differs {
				l.active[t.row] += float64(t.most-t.least) * float64(t.most-t.least)
			}
		}
	}
	for _, r := range l.listed {
		a := &l.ledgers[r]
		mobility := dormant*max(1, a.reach) + (1-dormant)*l.active[r]
		if smooth {
			mobility = memory*a.mobility + (1-memory)*mobility
		}
		a.mobility = mobility
	}
}

// pressOwn sets the pressure on each own row from its price and its excess.
func (l *lane) pressOwn(stiffness float64) {
	for _, r := range l.listed[l.state.shared:] {
		a, p := &l.ledgers[r], &l.pulls[r]
		p.Slopes, p.stiffness = l.rows[r].Slopes, stiffness/max(a.mobility, negligible)
		p.gap = p.Width * p.stiffness
		p.press(a.price + p.stiffness*(a.total-p.Most))
	}
}

// respond improves the blends, and settles the own rows' prices at home.
func (l *lane) respond(stiffness float64) {
	for range ownRounds {
		for range passes {
			l.reblend()
		}
		for _, r := range l.listed[l.state.shared:] {
			l.ledgers[r].price = l.pulls[r].price
		}
		l.pressOwn(stiffness)
	}
}

func (l *lane) report(quote *messages.Quote, t *messages.Tender) {
	shared := l.listed[:l.state.shared]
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
	if l.restricted || quote.Reach != nil || t.Inspect {
		l.measureMobility(t.Stiffness > 0)
		quote.Mobility = make([]float32, len(shared))
		for i, r := range shared {
			quote.Mobility[i] = float32(l.ledgers[r].mobility)
		}
	}
}
