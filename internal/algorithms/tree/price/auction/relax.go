package auction

import (
	"fmt"
	"math"
	"os"

	"github.com/adopt/adopt/internal/algorithms/tree/price/tune"
	"github.com/adopt/adopt/messages"
)

// relaxation is a run of rounds at one node. Every so many rounds it rules out values, and inspects the blends.
type relaxation struct {
	*lane
	// limit is the highest cost that is looked for, beside the auction's cutoff.
	limit int64
	// window is the rounds from one inspection to the next, and enough says after each whether to stop.
	window int
	enough func(*relaxation) bool
	// adapt is how much of the way the stiffness moves at each inspection, from 0 to 1.
	adapt float64
	done  func(*relaxation)

	// made counts the rounds. earlier is the bound at the inspection before.
	made    int
	earlier int64
	// refuted is set if no plan within the limit is left. Otherwise choice is the seat with the best variable to branch on.
	refuted bool
	choice  int
	// undecided counts the variables that the blends have not decided.
	undecided int
}

func (r *relaxation) threshold() int64 { return min(r.limit, r.cutoff()) << r.ticks }

func (r *relaxation) run() {
	if r.made++; r.made%r.window == 0 {
		r.next.inspect = true
		if r.made > 1 {
			r.next.slack = new(r.threshold() - r.last)
		}
	}
	r.round(r.review)
}

func (r *relaxation) review() {
	if r.made == 1 {
		r.earlier = r.bound
	}
	inspected := r.bound <= r.threshold() && r.made%r.window == 0
	if inspected {
		r.inspect()
	}
	// With no variable left the bound is the plan's cost, so a node that has none is refuted by its own plan.
	if r.refuted = r.bound > r.threshold(); r.refuted || inspected && r.enough(r) {
		r.done(r)
		return
	}
	if inspected {
		r.earlier = r.bound
	}
	r.run()
}

var gapMix, gapBalance = tune.F("GAPMIX", 0.6), tune.F("GAPBAL", 1)
var balance, mostChange = tune.F("BALANCE", 1), tune.F("MOSTCHANGE", 4)

func (r *relaxation) inspect() {
	var totalsMoved, pricesMoved float64
	r.choice, r.undecided = 0, 0
	for seat, quote := range r.quotes {
		found := quote.Inspection
		totalsMoved += found.TotalsMoved
		pricesMoved += found.PricesMoved
		r.missed += found.Missed
		r.undecided += int(found.Undecided)
		r.proposals[seat] = found.Proposal
		if found.Score > r.inspection(r.choice).Score {
			r.choice = seat
		}
	}
	r.missed /= r.stiffness
	for _, row := range r.listed {
		a := &r.accounts[row]
		pricesMoved += (a.price - a.mark) * (a.price - a.mark) * a.mobility
		a.mark = a.price
	}
	if tune.Debug >= 2 && r.activity == Pricing || tune.Debug >= 4 {
		u := math.Ldexp(1, r.ticks)
		fmt.Fprintf(os.Stderr, "   a%d round %d best %.3f last %.3f est %.3f missed %.3f stiff %.3g ratio %.3g undecided %d rows %d\n", r.activity, r.rounds, float64(r.bound)/u, float64(r.last)/u, r.estimate/u, r.missed/u, r.stiffness/u, math.Sqrt(pricesMoved/totalsMoved)/u, r.undecided, len(r.listed))
	}
	// Prices and totals converge fastest when they move equally far, each in its own measure (Applegate and others, 2021).
	if pricesMoved+totalsMoved > 0 {
		change := balance * math.Sqrt(pricesMoved/totalsMoved) / r.stiffness
		if gapMix > 0 {
			byGap := gapBalance * (r.missed + 1) / (max(0, r.estimate-float64(r.last)) + 1)
			change = math.Pow(min(max(change, 1e-3), 1e3), 1-gapMix) * math.Pow(byGap, gapMix/2)
		}
		r.stiffness *= math.Pow(min(max(change, 1/mostChange), mostChange), r.adapt)
		r.stiffness = min(max(r.stiffness, 1), float64(r.Top<<r.ticks)*mostChange)
	}
	if r.undecided == 0 {
		r.consider(r.proposals)
	}
}

func (l *lane) inspection(seat int) *messages.Inspection { return l.quotes[seat].Inspection }

// doubt is about how far the bound is below the relaxation's optimum.
func (r *relaxation) doubt() float64 { return math.Abs(r.estimate-float64(r.bound)) + r.missed }
