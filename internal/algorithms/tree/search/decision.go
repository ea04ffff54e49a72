package search

import (
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/messages"
)

// decision is the search's choice of a value for a trial.
type decision struct {
	request *messages.TrialRequest
	// chosen is set once the choice is final. best is what the search has shown its value to cost at most.
	chosen bool
	best   int64
	standing.Choice
}

// decide chooses from the caches, and searches if they have forgotten how to meet the target.
func (s *search) decide(request *messages.TrialRequest) *decision {
	if s.decision != nil && s.decision.request == request {
		return s.decision
	}
	s.frames.disown(func(ticket int64) bool { return ticket == deciding })
	s.decision = &decision{request: request, best: valuation.Infinity}
	key := s.layout.key(request.Context)
	met := s.chooseFromCaches(key)
	stale := standing.EditionOf(request.Turn.Edition) != s.Edition // the target is a residual of tables that have been replaced
	s.decision.chosen = met || stale || request.Target == nil
	if !s.decision.chosen {
		s.open(deciding, *request.Target, key)
	}
	return s.decision
}

// chooseFromCaches takes the value with the least upper bound, or failing that the least lower bound.
// It reports whether the value is known to meet the target.
func (s *search) chooseFromCaches(key []uint64) (met bool) {
	d := s.decision
	s.bucket.Costs(d.request.Context, s.costs)
	s.CountChecks(s.bucket.Checks())
	known, least := make([]interval, len(s.channels)), valuation.Infinity
	for value, cost := range s.costs {
		lower, upper := cost, cost
		for i := range s.channels {
			ch := &s.channels[i]
			ch.aim(key, int32(value))
			known[i] = ch.cache.get(ch.key, ch.hash)
			lower, upper = s.Combine(lower, known[i].lower), s.Combine(upper, known[i].upper)
		}
		if upper < d.best {
			met = s.consider(int32(value), upper, known)
		} else if d.best == valuation.Infinity && lower < least {
			d.Value, least = int32(value), lower
		}
	}
	return met
}

// consider takes a value whose upper bound may be the best so far, and reports whether the target is met.
func (s *search) consider(value int32, upper int64, known []interval) bool {
	d := s.decision
	if upper < d.best {
		d.best, d.Value, d.Targets = upper, value, make([]int64, len(s.Children))
		for i, child := range known {
			d.Targets[s.channels[i].child] = child.upper
		}
	}
	return d.request.Target != nil && d.best <= *d.request.Target
}
