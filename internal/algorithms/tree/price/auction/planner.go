package auction

import (
	"fmt"
	"os"
	"time"

	"github.com/adopt/adopt/internal/algorithms/tree/price/tune"
	"github.com/adopt/adopt/messages"
)

// tactic is one way to look for a plan, with its record.
type tactic struct {
	activity Activity
	guess    messages.Guess_Kind
	// share is how much a refit frees.
	share float64
	// debt is its effort, less some for each better plan. running counts the lanes that are at it.
	debt    float64
	running int
}

func newTactics() []tactic {
	all := []tactic{
		{activity: Mending},
		{activity: Diving, guess: messages.Guess_ROUND_PIECES},
		{activity: Diving, guess: messages.Guess_ROUND_VARIABLES},
		{activity: Refitting, guess: messages.Guess_FREE_DOUBTS, share: 0.4},
		{activity: Refitting, guess: messages.Guess_FREE_PIECES, share: 0.3},
		{activity: Refitting, guess: messages.Guess_FREE_ROWS, share: 0.3},
	}
	for i := range all {
		if int(tune.F("OFF", 0))>>i&1 == 1 {
			all[i].debt = 1e30
		}
	}
	return all
}

// reward is what is left of a tactic's debt after a better plan. Less follows a winner more closely.
var reward = tune.F("REWARD", 0.6)

// plan makes one attempt after another, each from the base and with the tactic that has the least debt.
func (l *lane) plan() {
	var t *tactic
	for i := range l.tactics {
		other := &l.tactics[i]
		if other.activity == Refitting && other.guess != messages.Guess_FREE_DOUBTS && l.cheapest >= l.Top {
			continue
		}
		if t == nil || other.running < t.running || other.running == t.running && other.debt < t.debt {
			t = other
		}
	}
	l.take(t.activity)
	t.running++
	effort, gains, rounds := l.effort, l.gains, l.rounds
	done := func() {
		t.running--
		if t.debt += float64(l.effort - effort); l.gains > gains {
			t.debt *= reward
		}
		if tune.Debug >= 3 || tune.Debug >= 1 && l.gains > gains {
			fmt.Fprintf(os.Stderr, "%5.0fms    tactic %d %v share %.2f: best %d, %d rounds effort %dk\n", time.Since(began).Seconds()*1000, t.activity, t.guess, t.share, l.cheapest, l.rounds-rounds, (l.effort-effort)>>10)
		}
		l.plan()
	}
	switch t.activity {
	case Mending:
		l.mend(messages.Mend_DRAWN, baseSlot, done)
	case Diving:
		l.next = wishes{load: new(int32(baseSlot))}
		l.dive(t.guess, diveShare*(0.3+l.Random.Float64()), false, done)
	default:
		l.refit(t, done)
	}
}

// A dive fixes about diveShare of what is undecided at a time, and then prices for diveRounds to mostDiveRounds.
var (
	diveShare                  = tune.F("DIVESHARE", 0.2)
	diveRounds, mostDiveRounds = int(tune.F("DIVEROUNDS", 8)), int(tune.F("MOSTDIVE", 24))
	diveStiff, diveAdapt       = tune.F("DIVESTIFF", 3), tune.F("DIVEADAPT", 0.3)
	diveSearch                 = tune.F("DIVESEARCH", 50)
	diveDoubt                  = tune.F("DIVEDOUBT", 0.1)
)

// dive fixes and prices in turn. However far it gets, mending makes a plan of that.
func (l *lane) dive(kind messages.Guess_Kind, share float64, saved bool, done func()) {
	enough := func(r *relaxation) bool {
		return r.made >= mostDiveRounds || r.undecided > 0 && r.doubt() < diveDoubt*float64(r.threshold()-r.bound)
	}
	l.next.stiffness = diveStiff * l.distance
	if saved {
		l.next.stiffness = max(l.next.stiffness, l.stiffness)
	}
	(&relaxation{lane: l, limit: l.Top, window: diveRounds, adapt: diveAdapt, enough: enough, done: func(r *relaxation) {
		mend := func(bool) { l.mend(messages.Mend_HEAVIEST, baseSlot, done) }
		if r.refuted && saved && diveSearch > 0 {
			l.next = wishes{load: l.slotAt(1)}
			(&search{lane: l, limit: l.Top, until: l.effort + int64(diveSearch*l.roundEffort()), done: mend}).visit()
			return
		}
		if r.refuted || r.undecided == 0 {
			mend(true)
			return
		}
		l.next.save = l.slotAt(1)
		l.next.guess = &messages.Guess{Kind: kind, Share: share, Seed: l.Random.Uint64()}
		most := -1.0
		for seat := range l.quotes {
			leaning := l.inspection(seat).VariableLeaning
			if kind == messages.Guess_ROUND_PIECES {
				leaning = l.inspection(seat).PieceLeaning
			}
			if leaning *= 1 + 0.1*l.Random.Float64(); leaning > most {
				l.next.lead, most = seat, leaning
			}
		}
		l.dive(kind, share, true, done)
	}}).run()
}

// A refit may take the effort of refitRounds rounds at the base. It frees more after one that ended in time, and less otherwise.
var refitRounds, refitChange = tune.F("REFITROUNDS", 400), 1 + tune.F("REFITCHANGE", 0.15)

func (l *lane) refit(t *tactic, done func()) {
	l.next = wishes{load: new(int32(baseSlot)), guess: &messages.Guess{Kind: t.guess, Share: t.share, Seed: l.Random.Uint64()}, lead: -1}
	effort := refitRounds * l.roundEffort()
	(&search{lane: l, limit: l.Top, until: l.effort + int64(effort), done: func(complete bool) {
		if complete {
			t.share = min(t.share*refitChange, (1+t.share)/2)
		} else {
			t.share /= refitChange
		}
		done()
	}}).visit()
}

// roundEffort is the mean of the prover's rounds.
func (a *Auction) roundEffort() float64 {
	return float64(a.lanes[0].effort) / float64(a.lanes[0].rounds)
}
