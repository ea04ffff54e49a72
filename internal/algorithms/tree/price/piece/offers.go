package piece

// offers is the moves of a Total's open variables. Most are too dear to be in any good answer, and are kept out of its runs.
type offers struct{ run }

// offer is a variable with several moves.
type offer struct {
	variable   int32
	first, end int32
}

// ratio is what a move costs for each step that it adds to its variable's cheapest.
type ratio struct {
	cost  float64
	steps int
}

const (
	// Below fewestOffers, or below fewestSteps to make up, a run is quicker than choosing its moves.
	fewestOffers, fewestSteps = 10, 24
	// The first run tolerates a regret of one in firstTolerance of a move's worth, and each other toleranceGrowth times the last.
	// Less makes smaller runs, and more of them.
	firstTolerance, toleranceGrowth = 16, 4
)

func (t *Total) newOffers(q Question, s *Scratch) offers {
	s.offered, s.offers = s.offered[:0], s.offers[:0]
	o := offers{run{Total: t, Scratch: s, saturates: t.limit.Over == 0}}
	for variable, value := range q.Values {
		if value != Free {
			o.start += int(t.steps[t.first[variable]+value])
		}
	}
	s.Work += int64(30 + len(q.Values) + 6*len(q.Open))
	return o
}

// add takes a variable whose moves are the last, from first on.
func (o *offers) add(variable int32, first int) {
	if len(o.offered)-first > 1 {
		o.offers = append(o.offers, offer{variable, int32(first), int32(len(o.offered))})
		return
	}
	o.settle(o.offered[first:])
	o.offered = o.offered[:first]
}

// regret pays each move a rate for its steps, and gives it what it then costs above its variable's best.
//
// Invariant: an answer costs at least floor plus its moves' regrets. That holds for any rate at which a missing step costs
// no less than it is paid. The rate of the linear relaxation makes floor highest.
func (o *offers) regret() (floor, tolerance int64) {
	if !o.saturates || len(o.offers) < fewestOffers || o.enough-o.start < fewestSteps {
		return 0, Out
	}
	missing, steps := o.enough-o.start, 0
	o.ratios = o.ratios[:0]
	for _, offer := range o.offers {
		moves := o.offered[offer.first:offer.end]
		cheapest, heaviest := moves[0], moves[0]
		for _, m := range moves[1:] {
			if m.cost < cheapest.cost {
				cheapest = m
			}
			if m.rise > heaviest.rise {
				heaviest = m
			}
		}
		missing -= int(cheapest.rise)
		if more := int(heaviest.rise - cheapest.rise); more > 0 {
			o.ratios, steps = append(o.ratios, ratio{float64(heaviest.cost-cheapest.cost) / float64(more), more}), steps+more
		}
	}
	rate := min(int64(critical(o.ratios, missing)), o.costAt(o.enough-1), Out/4/int64(o.tooMany))
	floor = o.paid + rate*int64(o.enough-o.start)
	for _, offer := range o.offers {
		moves, best := o.offered[offer.first:offer.end], Out
		for _, m := range moves {
			best = min(best, m.cost-rate*int64(m.rise))
		}
		for i, m := range moves {
			moves[i].regret = m.cost - rate*int64(m.rise) - best
		}
		floor = min(2*Out, floor+best)
	}
	o.Work += int64(12 * len(o.offered))
	return min(floor, Out), 1 + rate*int64(steps)/int64(firstTolerance*max(1, len(o.ratios)))
}

// critical returns the least cost up to which the ratios have some steps, in linear time. It is 0 if none are missing.
func critical(ratios []ratio, missing int) (cost float64) {
	for missing > 0 && len(ratios) > 0 {
		cost = ratios[len(ratios)/2].cost
		low, high, below, equal := 0, len(ratios), 0, 0
		for i := 0; i < high; {
			switch r := ratios[i]; {
			case r.cost < cost:
				ratios[i], ratios[low] = ratios[low], r
				below, low, i = below+r.steps, low+1, i+1
			case r.cost > cost:
				high--
				ratios[i], ratios[high] = ratios[high], r
			default:
				equal, i = equal+r.steps, i+1
			}
		}
		if below >= missing {
			ratios = ratios[:low]
		} else {
			ratios, missing = ratios[high:], missing-below-equal
		}
	}
	return cost
}

// within returns the run of the moves with at most some regret, and whether those are all. If picks is not nil, it gets
// the value of each variable that is left with one.
func (o *offers) within(tolerance int64, picks []int32) (r run, whole bool) {
	r, whole = o.run, true
	r.moves, r.layers = r.moves[:0], r.layers[:0]
	for _, offer := range o.offers {
		first := len(r.moves)
		for _, m := range o.offered[offer.first:offer.end] {
			if m.regret <= tolerance {
				r.moves = append(r.moves, m)
			} else {
				whole = false
			}
		}
		if len(r.moves)-first > 1 {
			r.addLayer(offer.variable, first)
			continue
		}
		if picks != nil {
			picks[offer.variable] = r.moves[first].value
		}
		r.settle(r.moves[first:])
		r.moves = r.moves[:first]
	}
	r.Work += int64(3 * len(o.offered))
	return r, whole
}
