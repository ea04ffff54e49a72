package auction

// pace divides the effort between the proof and the plans, by holding back the lane that is ahead.
type pace struct {
	// waiting has its answers, and has not gone on yet.
	waiting *lane
	// starting has the lanes that begin once the base has been saved.
	starting []*lane
}

// Plans get a share of the proof's effort: needShare while there is none, and then from earlyShare up to lateShare at
// lateEffort. The proof's own searches find plans too, so a share only pays once the proof is long in coming.
const needShare, earlyShare, lateShare, lateEffort = 1.5, 0.15, 1.0, 2e9

// isAhead is never true of both lanes.
func (l *lane) isAhead() bool {
	prover, planner := l.lanes[0], l.lanes[1]
	if l.Slow || planner.then == nil {
		return false
	}
	share := earlyShare + (lateShare-earlyShare)*min(1, float64(prover.effort)/lateEffort)
	if l.cheapest >= l.Top {
		share = needShare
	}
	return float64(planner.effort) > share*float64(prover.effort) == (l == planner)
}

// resume goes on with a lane that has its answers, and with the other if that was waiting for it.
func (l *lane) resume() {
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
}
