package search

import (
	"math"

	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/messages"
)

// A finished threshold should take at least slowGrowth times the work of the last, or the turns repeat each other.
const slowGrowth = 2

// It should take at most fastGrowth times that, or the last one overshoots the optimum by too much.
const fastGrowth = 6

// On slow links the first threshold goes one slowFirstStep of the way between the bounds. A nearer one would take as many
// round trips for less, and a further one may be far above the optimum.
const slowFirstStep = 3

// firstSpread is a guess at the work of a whole turn over the quota of one agent, until a turn has measured it.
const firstSpread = 4

// mostDoublings keeps the quota of a trial that keeps failing within 64 bits.
const mostDoublings = 20

// pace sets a root's thresholds and quotas. Work is counted in questions. Nothing here bears on correctness.
type pace struct {
	plan    *messages.TreePlan
	running bool
	// searched is the lower bound from the tables and the search, and threshold the total up to which the run searches.
	searched, threshold int64
	// step is how far the threshold is set above that bound.
	step int64
	// work is that at this threshold so far, and lastWork that which the last took, both on the tables of edition.
	work, lastWork int64
	edition        standing.Edition
	// spread is the work of a whole turn over the quota of one agent.
	spread float64
	// misses counts trials that fell short of what the search had found.
	misses int
}

func newPace(plan *messages.TreePlan) *pace { return &pace{plan: plan, spread: firstSpread, step: 1} }

func (p *pace) effortOf(questions int64) int64 {
	return int64(float32(questions) * p.plan.QuestionEffort)
}

// quota starts small, as speculation is wasted on an easy problem.
func (p *pace) quota(allowance int64) int64 {
	return max(p.plan.LeastQuota, 1) + int64(float64(allowance)/p.spread/float64(p.plan.QuestionEffort))
}

// trialQuota lets a trial find again what the caches have forgotten.
func (p *pace) trialQuota(effort int64) int64 {
	return (p.plan.LeastQuota + effort) << min(p.misses, mostDoublings)
}

// nextThreshold aims at a turn a few times as long as the last. Near the top it goes all the way.
func (p *pace) nextThreshold(highest, effort int64) int64 {
	if p.plan.Slow && p.lastWork == 0 {
		p.step = max(p.step, (highest-p.searched)/slowFirstStep)
	}
	near := p.step + p.step/2
	if effort > schedule.TrustedEffort {
		near += 2 * p.step // the best assignment has had time to become optimal, so the top will be needed anyway
	}
	if highest-p.searched < near {
		return highest
	}
	return p.searched + p.step - 1
}

// book takes the work of a turn, and whether that has finished its threshold with some gain in the lower bound.
func (p *pace) book(work, quota int64, finished bool, gain int64) {
	p.work += work
	if !finished {
		p.spread = max(1, float64(work)/float64(quota))
		return
	}
	gain = min(max(gain, p.step), valuation.Largest/4)
	switch {
	case p.plan.Slow:
		p.step = p.slowStep(gain)
	case p.lastWork == 0 && p.step > 1: // the first threshold of an edition has nothing to be compared with
	case p.work < slowGrowth*p.lastWork+p.plan.LeastQuota:
		p.step = 2 * gain
	case p.work > fastGrowth*p.lastWork:
		p.step = (p.step + 1) / 2
	}
	p.work, p.lastWork = 0, p.work
}

// slowStep aims at the most work that still fits a round trip or two, since a smaller turn would take as long.
// Work grows exponentially with the threshold, and the last step says how fast.
func (p *pace) slowStep(last int64) int64 {
	const leastWork = 64
	work := float64(max(p.work, leastWork))
	growth := math.Log(max(work/float64(max(p.lastWork, leastWork)), slowGrowth))
	wanted := math.Log(max(float64(firstSpread*p.plan.LeastQuota)/work, fastGrowth))
	return max(int64(float64(last)*min(wanted/growth, 2)), 1)
}
