package auction

import (
	"math"
	"slices"

	"github.com/adopt/adopt/messages"
)

// prover is the lane that raises the lower bound. It prices the whole problem, and then searches it for plans up to ever
// higher thresholds, as Adopt does. A low threshold rules out most values at once, so the last search costs the most.
type prover struct {
	*lane
	// priced counts the rounds at the base, and pricing their effort.
	priced  int
	pricing int64
	// step is how far the next threshold is above the lower bound, and before the effort of the last search.
	step, before int64
	planning     bool
	helpers      []*lane
}

const (
	// baseWindow is the rounds between inspections at the base.
	baseWindow = 8
	// The base is priced until its doubt is below baseDoubt of the way to the next threshold, or for mostBaseRounds.
	// Less doubt rules out more values for every node.
	baseDoubt, mostBaseRounds = 0.25, 600
	// It is also priced while baseRises times its last rise would go that way.
	baseRises = 30
	// baseStiffness is the least, as a part of that way. With less, prices settle finer than any search needs, and slowly.
	baseStiffness = 0.12
	// Plans are looked for after planAfter rounds. Earlier prices guide badly, and an easy problem needs no plan before its search.
	planAfter = 44
	// firstStep is the first threshold's part of the lower bound. Lower ones are cheap, but prove little.
	firstStep = 2e-4
	// Each search is meant to take growth times the last, while no step is more than mostFactor times the one before.
	// Less repeats more work, and more overshoots the optimum.
	growth, mostFactor = 4, 2
	// A threshold that is nearEnough of the way from the base's bound to the cutoff goes all the way.
	nearEnough = 0.5
)

func (p *prover) begin() {
	p.next.load = new(int32(originSlot))
	if slices.ContainsFunc(p.enlisted, (*messages.Enlisted).GetStarts) {
		p.take(Mending)
		p.mend(messages.Mend_START, originSlot, p.price)
	} else {
		p.price()
	}
}

// price improves the base, and then searches it.
func (p *prover) price() {
	p.take(Pricing)
	effort := p.effort
	done := func(r *relaxation) {
		p.pricing += p.effort - effort
		if r.refuted {
			p.house.Raise(Pricing, p.cutoff()+1)
		} else {
			p.search()
		}
	}
	(&relaxation{lane: p.lane, limit: p.Top, window: baseWindow, enough: p.takeBase, done: done}).run()
}

// takeBase reports and saves the base at an inspection, and says whether it has been priced enough.
func (p *prover) takeBase(r *relaxation) (enough bool) {
	// The values that have been ruled out are in no plan up to the cutoff, but may be in the next dearer.
	p.house.Raise(Pricing, min(p.units(p.bound), p.cutoff()+1))
	p.next.save = new(int32(baseSlot))
	if p.priced += r.window; p.priced > planAfter {
		p.startPlanners()
	}
	way := max(0, float64(p.threshold()<<p.ticks-p.bound)) + p.margin()
	p.distance = way + p.margin() + baseDoubt*baseDoubt*r.doubt()
	p.stiffness = max(p.stiffness, baseStiffness*way)
	// With steps that are too small the blends keep up with the bound, and only its rise shows that it has far to go.
	settled := r.doubt() <= baseDoubt*way && baseRises*float64(r.bound-r.earlier) <= way
	return r.made >= mostBaseRounds || settled && p.priced > r.window
}

// A round of the helpers, and one of the planners, may take so much work on quick links, and on slow ones.
// More lanes need fewer round trips, until the stewards' work takes longer than those.
const quickWork, slowWork = 2e6, 20e6

// lanesFor returns up to so many new lanes, and at least some.
func (p *prover) lanesFor(least, most int32) (lanes []*lane) {
	work := quickWork
	if p.Slow {
		work = slowWork
	}
	for range max(least, int32(min(work/p.roundEffort(), float64(most)))) {
		lanes = append(lanes, p.newLane())
	}
	return lanes
}

// startPlanners also makes the helpers of the searches.
func (p *prover) startPlanners() {
	if p.planning {
		return
	}
	p.planning, p.pace.starting, p.helpers = true, p.lanesFor(1, p.Planners), p.lanesFor(0, p.Helpers)
	for _, helper := range p.helpers {
		helper.activity = Branching
	}
}

// threshold is that of the next search.
func (p *prover) threshold() int64 {
	lower, cutoff, base := p.lower(), p.cutoff(), float64(p.bound)/p.unit()
	if p.before == 0 {
		p.step = max(1, int64(float64(lower)*firstStep))
	}
	threshold := lower + min(p.step-1, cutoff-lower)
	if float64(threshold)-base >= nearEnough*(float64(cutoff)-base) {
		return cutoff
	}
	return threshold
}

func (p *prover) search() {
	p.take(Branching)
	threshold, effort := p.threshold(), p.pace.proofEffort
	done := func(bool) {
		p.house.Raise(Branching, min(threshold, p.cutoff())+1)
		if !p.over() {
			p.stride(p.pace.proofEffort - effort)
			p.next.load = new(int32(baseSlot))
			p.price()
		}
	}
	p.startPlanners()
	(&search{limit: threshold, until: math.MaxInt64, done: done, idle: slices.Clone(p.helpers)}).begin(p.lane)
}

// stride sets the next step by the last search's effort, which grows about exponentially with the threshold.
func (p *prover) stride(spent int64) {
	factor := float64(mostFactor)
	if spent > p.before && p.before > 0 && spent >= p.pricing/growth {
		factor = math.Log(growth) / math.Log(float64(spent)/float64(p.before))
	}
	step := math.Round(float64(p.step) * min(max(factor, 1.0/mostFactor), mostFactor))
	p.step, p.before = max(1, min(int64(step), p.Top)), spent
}
