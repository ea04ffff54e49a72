package auction

// pace divides the effort between the proof and the plans, by holding back the lanes of the one that is ahead.
type pace struct {
	proofEffort, planEffort int64
	// waiting has lanes that have their answers, and have not gone on yet. All are for one of the two.
	waiting []*lane
	// starting has the planners that begin once the base has been saved, and started is set from then on.
	starting []*lane
	started  bool
}

// Plans get a share of the proof's effort: needShare while there is none, and then from earlyShare up to lateShare at
// lateEffort. The proof's own searches find plans too, so a share only pays once the proof is long in coming.
const needShare, earlyShare, lateShare, lateEffort = 1.5, 0.15, 1.0, 2e9

func (l *lane) plans() bool { return l.activity != Pricing && l.activity != Branching }

// isAhead is never true of both a planner and a prover. On slow links nobody waits, since work is not what is scarce.
func (l *lane) isAhead() bool {
	p := &l.pace
	if l.Slow || !p.started {
		return false
	}
	share := earlyShare + (lateShare-earlyShare)*min(1, float64(p.proofEffort)/lateEffort)
	if l.cheapest >= l.Top {
		share = needShare
	}
	plansAhead := float64(p.planEffort) > share*float64(p.proofEffort)
	return plansAhead == l.plans()
}

// resume goes on with a lane that has its answers, and with those that were waiting for it.
func (l *lane) resume() {
	if l.over() {
		return
	}
	p := &l.pace
	var ready []*lane
	if len(p.waiting) > 0 && !p.waiting[0].isAhead() {
		ready, p.waiting = p.waiting, nil
	}
	if l.isAhead() {
		p.waiting = append(p.waiting, l)
	} else {
		ready = append(ready, l)
	}
	for _, next := range ready {
		next.then()
	}
	if len(l.slots) > baseSlot {
		for _, starting := range p.starting {
			p.started = true
			starting.plan()
		}
		p.starting = nil
	}
}
