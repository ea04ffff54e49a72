package auction

import "github.com/adopt/adopt/messages"

// dive fixes and prices in turn. However far it gets, mending makes a plan of that.
type dive struct {
	*lane
	kind  messages.Guess_Kind
	share float64
	done  func()
	// saved has the state before the last guess, if there has been one.
	saved *slot
}

const (
	// A step fixes from one to two times diveShare of what is undecided. Less makes better plans, in more steps.
	diveShare = 0.16
	// It is priced for diveRounds, and for as many again if its doubt is more than diveDoubt of its gap.
	diveRounds, diveDoubt = 8, 0.1
	// diveStiffness is the least, in distances. Each step upsets the rows, and prices must move far to mend that.
	diveStiffness = 5
	// The search from a dead end may take the effort of deadEndRounds rounds.
	deadEndRounds = 70
	// leadNoise is the part of its leaning that chance may add to a steward's claim to lead, so that two dives differ.
	leadNoise = 0.1
)

func (d *dive) price() {
	d.next.stiffness = diveStiffness * d.distance
	if d.saved != nil {
		d.next.stiffness = max(d.next.stiffness, d.stiffness)
	}
	enough := func(r *relaxation) bool {
		return r.made > diveRounds || r.undecided > 0 && r.doubt() < diveDoubt*float64(r.threshold()-r.bound)
	}
	(&relaxation{lane: d.lane, limit: d.Top, window: diveRounds, enough: enough, done: d.step}).run()
}

func (d *dive) step(r *relaxation) {
	mend := func(bool) {
		d.release(d.saved)
		d.mend(messages.Mend_HEAVIEST, baseSlot, d.done)
	}
	switch {
	case r.refuted && d.saved != nil:
		d.next = wishes{load: &d.saved.number}
		(&search{limit: d.Top, until: d.effort + int64(deadEndRounds*d.roundEffort()), done: mend}).begin(d.lane)
	case r.refuted || r.undecided == 0:
		mend(true)
	default:
		guess := &messages.Guess{Kind: d.kind, Share: d.share, Seed: d.Random.Uint64()}
		d.release(d.saved)
		d.saved = d.reserve()
		d.next = wishes{save: &d.saved.number, guess: guess, lead: d.leader()}
		d.price()
	}
}

// leader is about the steward that leans most.
func (d *dive) leader() (leader int) {
	most := -1.0
	for seat := range d.quotes {
		leaning := d.inspection(seat).VariableLeaning
		if d.kind == messages.Guess_ROUND_PIECES {
			leaning = d.inspection(seat).PieceLeaning
		}
		if leaning *= 1 + leadNoise*d.Random.Float64(); leaning > most {
			leader, most = seat, leaning
		}
	}
	return leader
}
