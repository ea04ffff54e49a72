package search

import (
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
)

// Offer implements standing.Leader. Between two thresholds, the next will take at least as long as the last.
func (s *step) Offer() (schedule.Offer, bool) {
	if s.Sent == nil || s.Sent.Exact {
		return schedule.Offer{}, false
	}
	p, offer := s.pace, schedule.Offer{Finishes: true}
	if p.edition != s.Edition {
		p.edition, p.work, p.lastWork = s.Edition, 0, 0
	}
	if p.work == 0 {
		offer.Effort = p.effortOf(p.lastWork)
	}
	return offer, true
}

// Begin implements standing.Leader. The root asks itself whether any total lies within the next threshold.
func (s *step) Begin(allowance int64) {
	p, root := s.pace, s.Root
	p.searched = root.RoundedUp(max(p.searched, s.Sent.Constant, root.Shifts, root.Recovered))
	// If another step's bound leads, thresholds below that would prove nothing new, and those just above it take about
	// as long as the highest.
	p.running, p.threshold = true, root.HighestUseful()
	if p.searched >= root.Lower {
		p.threshold = root.RoundedDown(p.nextThreshold(root.HighestUseful(), root.Effort(schedule.Proof)))
	}
	s.Enter(root.NewTurn(p.quota(allowance)))
	search := s.needSearch()
	search.open(rooted, search.without(p.threshold, s.Sent.Constant), search.layout.key(nil))
}

// follow ends a root's run once its question is answered, with a trial of any better total that has turned up.
func (s *step) follow() {
	p, root, search := s.pace, s.Root, s.current()
	if search == nil { // a child has brought a restarted root up to a later edition
		p.running = false
		root.End(0)
		return
	}
	known := search.rooted
	if known == nil {
		return
	}
	before, effort := p.searched, p.effortOf(search.work)
	p.running, p.searched = false, max(p.searched, s.Combine(s.Sent.Constant, known.lower))
	finished := p.searched > p.threshold || known.lower == known.upper
	p.book(search.work, s.Turn.Quota, finished, p.searched-before)
	root.Raise(p.searched)
	if s.Combine(s.Sent.Constant, known.upper) < root.Upper {
		turn := root.NewTurn(p.trialQuota(root.Effort(schedule.Proof) + effort))
		root.Try(turn, &known.upper, func(tried standing.Trial) {
			if tried.Cost >= root.Upper {
				p.misses++
			}
		})
	}
	root.End(effort)
}
