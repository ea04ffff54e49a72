package auction

import (
	"math"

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
	done   func(*relaxation)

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
	r.balance(pricesMoved, totalsMoved)
	if r.undecided == 0 {
		r.consider(r.proposals)
	}
}

// One inspection asks for the stiffness to change by at most mostChange times. More recovers sooner from a bad first
// guess, and follows noise.
const mostChange = 4

// adaptation is the part of that change which is made. More follows the same noise.
const adaptation = 0.28

// byGaps is the weight of the second of balance's two signs. It acts faster at first, and stalls if it acts alone.
const byGaps = 0.6

// balance adapts the stiffness. Prices and totals converge fastest when they move equally far, each in its own measure,
// as in the solver PDLP. And the blends should be about as far from the best answers as the rows are from their limits.
func (r *relaxation) balance(pricesMoved, totalsMoved float64) {
	const widest = 1000
	if pricesMoved+totalsMoved == 0 {
		return
	}
	moves := min(max(math.Sqrt(pricesMoved/totalsMoved)/r.stiffness, 1.0/widest), widest)
	gaps := math.Sqrt((r.missed + 1) / (max(0, r.estimate-float64(r.last)) + 1))
	change := math.Pow(moves, 1-byGaps) * math.Pow(gaps, byGaps)
	r.stiffness *= math.Pow(min(max(change, 1.0/mostChange), mostChange), adaptation)
	r.stiffness = min(max(r.stiffness, 1), float64(r.Top<<r.ticks)*mostChange)
}

func (l *lane) inspection(seat int) *messages.Inspection { return l.quotes[seat].Inspection }

// doubt is about how far the bound is below the relaxation's optimum.
func (r *relaxation) doubt() float64 { return math.Abs(r.estimate-float64(r.bound)) + r.missed }
