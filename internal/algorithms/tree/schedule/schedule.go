// Package schedule decides which of a root's steps runs next, and with how much effort. It knows the steps only by what
// they offer and report. It counts effort, never time, so that a simulated run repeats. Nothing here bears on correctness.
//
// Effort is first divided between two aims, the proof and a better plan, by whether a proof is in reach. Within an aim the
// steps queue: the one goes next that would have had the least effort once its run is over. The effort of a step that
// gains less than the others counts for more, but only up to a limit, so every step that offers keeps a share.
package schedule

import "math"

// Aim is what a run is for.
type Aim int

// A run for the Proof raises the lower bound, and one for a Plan only looks for a better assignment.
const (
	Proof Aim = iota
	Plan
)

// Priority is a run's claim to go before the queue. Only Queued runs count against a step's share.
type Priority int

const (
	// Queued waits for the step's share.
	Queued Priority = iota
	// Next goes first when its aim's turn has come.
	Next
	// Now goes first whatever its aim.
	Now
	// Chore goes before all else, and its effort earns no step a share.
	Chore
)

// Offer is a step's proposal for its next run.
type Offer struct {
	Aim      Aim
	Priority Priority
	// Effort is the least that the run will take. It is 0 for a step that can use any allowance.
	Effort int64
	// Modesty is how many times less effort the step wants than one that does as well. 0 stands for 1.
	Modesty float64
	// Finishes is set if enough effort for this step alone would end in a proof.
	Finishes bool
	// Unrated is set while the step's gains say little of its worth. It is then taken to be as good as any.
	Unrated bool
}

// Bid is the offer of the step with some number.
type Bid struct {
	Step int
	Offer
}

// Run is a bid that has been chosen.
type Run struct {
	Bid
	// Allowance is about the most effort that the run should take, if it has the choice.
	Allowance int64
}

// Reason says in a word or two why the run comes now.
func (r Run) Reason() string {
	if r.Priority == Chore {
		return "chore"
	}
	aim := [...]string{Proof: "proof", Plan: "plan"}[r.Aim]
	return aim + [...]string{Queued: ", its share", Next: ", follows up", Now: ", pays at once"}[r.Priority]
}

// Report is what a run has done.
type Report struct {
	Effort int64
	// Gain is the part of the gap between the bounds that it has closed, from 0 to 1.
	Gain float64
	// Raised is what it has added to the lower bound.
	Raised int64
}

// mostLag is how many times less effort a step can get for gaining less than another. More follows the leader closely,
// but gains come in bursts, and a step that is starved for the lack of one may be the only one that gets anywhere.
const mostLag = 3

// mostFinisherLag is the same for a step that can finish the proof, whose last and longest stretch gains nothing until it ends.
const mostFinisherLag = 2

// allowanceRatio is the part of the effort so far that one run may take. Longer runs waste less on starting and stopping,
// and shorter ones let the other steps react sooner.
const allowanceRatio = 2

// A run may take earlyGrowth times the effort so far, up to earlyAllowance, so that an easy problem needs few of them.
const earlyGrowth, earlyAllowance = 4, 200_000

// leastSlice is the part of its allowance that a run keeps although another step is due, so that two never alternate in slivers.
const leastSlice = 4

// Scheduler holds the record of one root's steps. The zero value of all but Policy is ready for use.
type Scheduler struct {
	Policy
	aims     aims
	accounts []account
}

// account is a step's record in the queue.
type account struct {
	effort int64
	// These add up its runs' gains and efforts, each times its aim's effort up to then. So early gains, which come easily, fade.
	recentGain, recentEffort float64
}

func (a account) rate() float64 { return a.recentGain / max(a.recentEffort, 1) }

// Effort returns what has been spent on an aim.
func (s *Scheduler) Effort(aim Aim) int64 { return s.aims.effort[aim] }

// Choose picks one of some bids, of which there must be one, given the gap between the bounds. Of equal bids it takes the first.
func (s *Scheduler) Choose(bids []Bid, gap int64) Run {
	urgent := bids[0]
	for _, bid := range bids {
		if bid.Priority > urgent.Priority {
			urgent = bid
		}
	}
	if urgent.Priority >= Now {
		return Run{urgent, s.allowance(urgent.Aim)}
	}
	aim := s.aims.due(s.Policy, bids, gap)
	var queue []Bid
	for _, bid := range bids {
		if bid.Aim == aim && bid.Priority == Next {
			return Run{bid, s.allowance(aim)}
		}
		if bid.Aim == aim {
			queue = append(queue, bid)
		}
	}
	return s.serve(queue)
}

// serve picks the bid whose step would have the least debt after its run. It may go on until it has the debt of the next.
func (s *Scheduler) serve(queue []Bid) Run {
	var bestRate float64
	for _, bid := range queue {
		if !bid.Unrated {
			bestRate = max(bestRate, s.account(bid.Step).rate())
		}
	}
	first, least, second := queue[0], math.Inf(1), math.Inf(1)
	for _, bid := range queue {
		debt := float64(s.account(bid.Step).effort+bid.Effort) * s.weight(bid, bestRate)
		if debt < least {
			first, least, second = bid, debt, least
		} else {
			second = min(second, debt)
		}
	}
	allowance := s.allowance(first.Aim)
	room := second/s.weight(first, bestRate) - float64(s.account(first.Step).effort)
	return Run{first, max(int64(min(room, float64(allowance))), allowance/leastSlice)}
}

// weight is what a unit of a step's effort adds to its debt. A step that has not run yet is not behind any other.
func (s *Scheduler) weight(bid Bid, bestRate float64) float64 {
	a, lag, most := s.account(bid.Step), 1.0, float64(mostLag)
	if bid.Finishes {
		most = mostFinisherLag
	}
	if a.effort > 0 && bestRate > 0 && !bid.Unrated {
		lag = bestRate / max(a.rate(), bestRate/most)
	}
	return lag * max(bid.Modesty, 1)
}

// allowance grows with the effort, so that a run finishes in the end even if it keeps nothing of the earlier ones' work.
func (s *Scheduler) allowance(aim Aim) int64 {
	effort := s.Effort(aim)
	return max(effort/allowanceRatio, min(earlyGrowth*effort, earlyAllowance))
}

// Book takes the report of a run that has ended.
func (s *Scheduler) Book(run Run, report Report) {
	if run.Priority == Chore {
		return
	}
	report.Effort = max(report.Effort, 1) // or a step could run for ever and stay first in the queue
	s.aims.book(run.Aim, report)
	if run.Priority == Queued {
		a, age := s.account(run.Step), float64(s.Effort(run.Aim))
		a.effort += report.Effort
		a.recentGain += age * report.Gain
		a.recentEffort += age * float64(report.Effort)
	}
}

func (s *Scheduler) account(step int) *account {
	for len(s.accounts) <= step {
		s.accounts = append(s.accounts, account{})
	}
	return &s.accounts[step]
}
