package auction

import (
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
	const firstShare = 0.35
	return []tactic{
		{activity: Mending},
		{activity: Diving, guess: messages.Guess_ROUND_PIECES},
		{activity: Diving, guess: messages.Guess_ROUND_VARIABLES},
		{activity: Refitting, guess: messages.Guess_FREE_DOUBTS, share: firstShare},
		{activity: Refitting, guess: messages.Guess_FREE_PIECES, share: firstShare},
		{activity: Refitting, guess: messages.Guess_FREE_ROWS, share: firstShare},
	}
}

// reward is what is left of a tactic's debt after a better plan. Less follows a winner more closely.
const reward = 0.7

// plan makes one attempt after another, each from the base and with the tactic that has the least debt.
func (l *lane) plan() {
	var t *tactic
	for i := range l.tactics {
		other := &l.tactics[i]
		if other.activity == Refitting && other.guess != messages.Guess_FREE_DOUBTS && l.cheapest >= l.Top {
			continue // with no plan to keep, all refits are the same search
		}
		if t == nil || other.running < t.running || other.running == t.running && other.debt < t.debt {
			t = other
		}
	}
	l.take(t.activity)
	t.running++
	effort, gains := l.effort, l.gains
	done := func() {
		t.running--
		if t.debt += float64(l.effort - effort); l.gains > gains {
			t.debt *= reward
		}
		l.plan()
	}
	switch t.activity {
	case Mending:
		l.mend(messages.Mend_DRAWN, baseSlot, done)
	case Diving:
		l.next = wishes{load: new(int32(baseSlot))}
		(&dive{lane: l, kind: t.guess, share: diveShare * (1 + l.Random.Float64()), done: done}).price()
	default:
		l.refit(t, done)
	}
}

// A refit may take the effort of refitRounds rounds. It frees refitChange times more after one that ended in time, and
// less otherwise. Larger refits find what small ones cannot, and are fewer.
const refitRounds, refitChange = 330, 1.1

func (l *lane) refit(t *tactic, done func()) {
	l.next = wishes{load: new(int32(baseSlot)), guess: &messages.Guess{Kind: t.guess, Share: t.share, Seed: l.Random.Uint64()}, lead: -1}
	effort := refitRounds * l.roundEffort()
	(&search{limit: l.Top, until: l.effort + int64(effort), done: func(complete bool) {
		if complete {
			t.share = min(t.share*refitChange, (1+t.share)/2)
		} else {
			t.share /= refitChange
		}
		done()
	}}).begin(l)
}

// roundEffort is the mean of the prover's rounds.
func (a *Auction) roundEffort() float64 {
	return float64(a.lanes[0].effort) / float64(a.lanes[0].rounds)
}
