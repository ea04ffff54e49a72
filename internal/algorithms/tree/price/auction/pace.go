package auction

import "github.com/adopt/adopt/internal/algorithms/tree/price/tune"

// pace divides the effort between the proof and the plans, by holding back the lane that is ahead.
type pace struct {
	// waiting has its answers, and has not gone on yet.
	waiting *lane
	// starting has the lanes that begin once the base has been saved.
	starting []*lane
}

var planShare, needShare, lateShare = tune.F("PLANSHARE", 0.3), tune.F("NEEDSHARE", 1), tune.F("LATESHARE", 1)

// lateEffort is the effort from which a proof is no longer expected soon.
var lateEffort = tune.F("LATE", 2e9)

// isAhead is never true of both lanes.
func (l *lane) isAhead() bool {
	prover, planner := l.lanes[0], l.lanes[1]
	if l.Slow || planner.then == nil {
		return false
	}
	share := planShare + (lateShare-planShare)*min(1, float64(prover.effort)/lateEffort)
	if l.cheapest >= l.Top {
		share = needShare
	}
	return float64(planner.effort) > share*float64(prover.effort) == (l == planner)
}

// resume goes on with a lane that has its answers, and with the other if that was waiting for it.
func (l *lane) resume() {
	if e := l.lanes[0].effort + l.lanes[1].effort; tune.Cap > 0 && len(l.rows) > 0 && (l.over() || float64(e) > tune.Cap) {
		tune.Exit(e, l.lower(), l.cheapest, l.lanes[0].rounds+l.lanes[1].rounds)
	}
	if l.over() {
		return
	}
	p := &l.pace
	other := p.waiting
	if other != nil && !other.isAhead() {
		p.waiting = nil
		other.then()
	}
	if l.isAhead() && p.waiting == nil {
		p.waiting = l
	} else {
		l.then()
	}
	if len(l.slots) > baseSlot {
		for _, starting := range p.starting {
			starting.plan()
		}
		p.starting = nil
	}
	if tune.Cap > 0 && len(l.rows) > 0 && l.over() {
		l.resume()
	}
}
