package pack

import (
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// A further level comes at once if the last has closed one in leadingRatio of the gap that it leaves.
// It takes as long as all before it, so more haste is wasted where the cliques cannot finish the job.
const leadingRatio = 4

// A level is offered at all only while the cliques give the best bound, and the last has closed one in payingRatio of the gap.
const payingRatio = 16

// Such a level waits until the rest has had patience times the effort of those before it. It does not queue for the proof's
// share, which is small where the search gets nowhere: that is just where the cliques, with narrowing, may still succeed.
const patience = 4

// Without a sign that cliques matter, the first level waits for doubt times the usual effort.
// Where they do not matter, the level is then a small part of the whole.
const doubt = 32

// stage is how far a root has got with cliques.
type stage int

const (
	unsurveyed stage = iota
	// ready waits for the first level of an attempt, and rising for a further one.
	ready
	rising
	over
)

// lead decides when a root asks for the next level.
type lead struct {
	stage stage
	// after is the effort that must have gone elsewhere before an attempt begins.
	after   int64
	running bool
	// last is the total of the attempt's latest level, or nil before the first.
	last *messages.Packed
	// lower is the best bound of the attempt, and gain what its last level has added to that, or its first to the shifts'.
	lower, gain int64
	// effort is that of the attempt's levels so far.
	effort int64
	// others is the best bound that is known not to be from cliques.
	others int64
}

// Offer implements standing.Leader.
func (s *step) Offer() (schedule.Offer, bool) {
	l, root := s.lead, s.Root
	if root.Lower > root.RoundedUp(l.lower) {
		l.others = root.Lower
	}
	chore, gap := schedule.Offer{Priority: schedule.Chore}, root.Upper-l.lower
	switch {
	case l.stage == over:
		return schedule.Offer{}, false
	case l.stage != rising:
		// Where cliques matter, tables that span a few of their values already get far beyond the shifts.
		promising := l.lower > 0 || l.others-root.Shifts > (root.Upper-l.others)/leadingRatio
		return chore, root.AllEffort() >= l.after && (promising || root.AllEffort()/doubt >= l.after)
	case l.gain > gap/leadingRatio:
		return chore, true
	}
	return chore, l.lower > l.others && l.gain > gap/payingRatio && l.effort*patience < root.AllEffort()
}

// Begin implements standing.Leader.
func (s *step) Begin(int64) {
	l := s.lead
	l.running = true
	request := &messages.Pack{Attempt: s.number, Level: l.last.GetLevel() + 1}
	if l.stage != rising {
		request = &messages.Pack{Attempt: s.Stamp(), Survey: l.stage == unsurveyed}
	}
	s.Root.Ask(request)
}

// end takes the component's answer. Word of a restart may also come between runs, and about an earlier root's attempt.
func (s *step) end(total *messages.Packed) {
	l, root := s.lead, s.Root
	effort := standing.MessageEffort * total.Work
	switch {
	case total.Abandoned:
		// Where restarts keep coming, attempts get ever rarer.
		l.after, l.last = max(l.after, 2*root.AllEffort()), nil
		if l.stage == rising {
			l.stage = ready
		}
	case l.stage != unsurveyed:
		s.takeLevel(total, effort)
	case total.Competes:
		l.stage = ready
	default:
		l.stage = over
	}
	if l.running {
		l.running = false
		root.End(effort)
	}
}

// takeLevel tries the rounded fractions if the cliques' bound leads, and has them repaired at once.
func (s *step) takeLevel(total *messages.Packed, effort int64) {
	l, root := s.lead, s.Root
	lower := UnitsFor(s.Top).Lower(total.Floor)
	if l.last == nil {
		l.lower, l.effort = min(root.Shifts, lower), 0
	}
	l.effort += effort
	l.stage, l.last, l.gain, l.lower = rising, total, lower-l.lower, max(l.lower, lower)
	if total.Level == mostLevel {
		l.stage = over
	}
	root.Raise(lower)
	if lower > l.others && root.Lower <= root.HighestUseful() {
		root.Try(root.NewTurn(0), nil, func(tried standing.Trial) {
			root.Base, root.Draft = tried, &standing.Draft{Effort: effort, Priority: schedule.Now}
		})
	}
}

// Gap implements standing.Judge.
func (s *step) Gap() (*messages.Gap, int64) {
	last := s.lead.last
	if last == nil {
		return nil, 0
	}
	amount := UnitsFor(s.Top).Gap(last.Floor, s.Root.Upper)
	return &messages.Gap{Step: name, Attempt: last.Attempt, Level: last.Level, Amount: amount}, s.lead.lower
}
