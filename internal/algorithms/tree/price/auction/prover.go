package auction

import (
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"github.com/adopt/adopt/internal/algorithms/tree/price/tune"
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
}

var (
	// baseWindow is the rounds between inspections at the base, and baseAdapt how fast the stiffness adapts there.
	baseWindow, baseAdapt = int(tune.F("BASEWINDOW", 8)), tune.F("BASEADAPT", 0.5)
	// Plans are looked for after planAfter rounds, and the first search begins after mostBaseRounds at the latest.
	planAfter, mostBaseRounds = int(tune.F("PLANAFTER", 32)), int(tune.F("BASEROUNDS", 600))
	// The base is priced until its bound is in doubt by less than this part of the gap.
	baseDoubt = tune.F("BASEDOUBT", 0.25)
)

var baseOnly = int(tune.F("BASEONLY", 0))
var began = time.Now()

func (p *prover) begin() {
	p.next.load = new(int32(originSlot))
	if slices.ContainsFunc(p.enlisted, (*messages.Enlisted).GetStarts) {
		p.take(Mending)
		p.mend(messages.Mend_START, originSlot, p.price)
	} else {
		p.price()
	}
}

// price improves the base, and saves it at each inspection.
func (p *prover) price() {
	p.take(Pricing)
	effort := p.effort
	enough := func(r *relaxation) bool {
		p.priced += r.window
		p.house.Raise(Pricing, min(p.units(p.bound), p.cutoff()+1))
		p.next.save = new(int32(baseSlot))
		if baseOnly > 0 {
			if p.priced&(p.priced-1) == 0 && p.priced >= 32 {
				fmt.Fprintf(os.Stderr, "B %d %f %f %d\n", p.priced, math.Ldexp(float64(p.bound), -p.ticks), math.Ldexp(r.estimate, -p.ticks), p.effort)
			}
			if p.priced >= baseOnly {
				os.Exit(0)
			}
			return false
		}
		if !p.planning && p.priced > planAfter {
			p.startPlanners()
		}
		gap := float64(p.threshold()<<p.ticks-r.bound) + baseFloor*math.Ldexp(1, p.ticks)
		p.distance = gap + math.Ldexp(0.5, p.ticks) + distDoubt*r.doubt()
		p.stiffness = max(p.stiffness, baseStiff*gap)
		return r.made >= mostBaseRounds || r.doubt() <= baseDoubt*gap && p.priced > r.window
	}
	(&relaxation{lane: p.lane, limit: p.Top, window: baseWindow, adapt: baseAdapt, enough: enough, done: func(r *relaxation) {
		p.pricing += p.effort - effort
		if tune.Debug >= 1 {
			fmt.Fprintf(os.Stderr, "%5.0fms priced %d rounds: bound %.3f doubt %.3f best %d effort %dM refuted %v\n", time.Since(began).Seconds()*1000, r.made, math.Ldexp(float64(p.bound), -p.ticks), math.Ldexp(r.doubt(), -p.ticks), p.cheapest, p.effort>>20, r.refuted)
		}
		if r.refuted {
			p.house.Raise(Pricing, p.cutoff()+1)
		} else {
			p.search()
		}
	}}).run()
}

func (p *prover) startPlanners() {
	p.planning = true
	p.pace.starting = p.lanes[1:]
}

var mostFactor = 1 + tune.F("MOSTFACTOR", 1.3)
var baseStiff, distDoubt = tune.F("BASESTIFF", 0.1), tune.F("DISTDOUBT", 0.1)
var baseFloor = tune.F("BASEFLOOR", 0.3)
var firstStep, growth, nearEnough = tune.F("FIRSTSTEP", 2e-4), 1 + tune.F("GROWTH", 4), tune.F("NEAR", 0.5)

// threshold is that of the next search.
func (p *prover) threshold() int64 {
	lower, cutoff, base := p.lower(), p.cutoff(), math.Ldexp(float64(p.bound), -p.ticks)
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
	threshold := p.threshold()
	effort, rounds := p.effort, p.rounds
	s := &search{lane: p.lane, limit: threshold, until: math.MaxInt64}
	s.done = func(bool) {
		p.house.Raise(Branching, min(threshold, p.cutoff())+1)
		spent := p.effort - effort
		if tune.Debug >= 1 {
			fmt.Fprintf(os.Stderr, "%5.0fms threshold %d: %d nodes %d rounds best %d effort %dM plan effort %dM\n", time.Since(began).Seconds()*1000, threshold, s.nodes, p.rounds-rounds, p.cheapest, spent>>20, p.lanes[1].effort>>20)
		}
		if p.over() {
			return
		}
		// The effort grows about exponentially with the threshold.
		factor := math.Log(growth) / math.Log(max(float64(spent)/float64(max(p.before, 1)), 1.001))
		if p.before == 0 || spent < p.pricing/4 {
			factor = mostFactor
		}
		p.step, p.before = max(1, min(int64(math.Round(float64(p.step)*min(max(factor, 0.5), mostFactor))), p.Top)), spent
		p.next.load = new(int32(baseSlot))
		p.price()
	}
	s.visit()
	if !p.planning {
		p.startPlanners()
	}
}
