package repair

import (
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// modesty is how many times less effort repairs of the best assignment want than local search. They stay near it, and so
// soon find nothing more, but they are what mends a plan under tight hard constraints.
const modesty = 5

// A draft is repaired for one polishRatio of the effort that made it, up to mostPolish. More seldom lets a poor draft
// overtake the best, and less leaves good ones unfinished.
const polishRatio, mostPolish = 6, 400_000

// That begins anew with each repair that closes more than one promisingRatio of the way to the best.
const promisingRatio = 8

// Beyond the best, it begins anew with one at whose rate a doubling of all effort would save one briskRatio of the cost.
const briskRatio = 50

// Freedom starts at firstFreedom, at which small tables are exact. mostFreedom only keeps it finite.
const firstFreedom, mostFreedom = 8, 1e6

// Freedom grows quickly while tables are exact, slowly while inexact ones do no harm, and falls when they make an
// assignment worse. So it hovers where about one repair in twenty does harm.
const exactGrowth, inexactGrowth, harmedFall = 1.1, 1.01, 0.8

// lead is a root's choice of what to repair: another step's draft while that is being polished, or else the best.
type lead struct {
	// polish is the effort that may still go into the draft without improving it, and allowance what that starts from.
	polish, allowance int64
	polishing         bool
	freedom           float32
}

// Offer implements standing.Leader.
func (s *step) Offer() (schedule.Offer, bool) {
	l, draft := s.lead, s.Root.Draft
	if draft != nil && draft.Polish == 0 {
		l.allowance = min(draft.Effort/polishRatio, mostPolish)
		l.polish = l.allowance
	}
	offer := schedule.Offer{Aim: schedule.Plan, Modesty: modesty}
	if l.polishing = draft != nil && l.polish > 0; l.polishing {
		offer.Priority = draft.Priority
	}
	return offer, true
}

// Begin implements standing.Leader.
func (s *step) Begin(int64) {
	root := s.Root
	if !s.lead.polishing {
		root.Base = root.Best
	}
	s.takeRequest(&messages.RepairRequest{Turn: root.NewTurn(0), Best: root.Best.Turn, Base: root.Base.Turn, Freedom: s.lead.freedom})
}

func (s *step) end(tables *messages.RepairTables) {
	l, root := s.lead, s.Root
	if l.polishing {
		l.polish -= tables.Effort
		root.Draft.Polish += tables.Effort
	}
	root.Try(s.Turn, nil, func(tried standing.Trial) {
		l.adaptFreedom(tables.Exact, tried.Cost > root.Base.Cost)
		if l.polishing && promises(root, tried.Cost, tables.Effort) {
			l.polish = l.allowance
		}
		if tried.Cost <= root.Base.Cost {
			root.Base = tried
		}
	})
	root.End(tables.Effort)
}

// promises reports whether a repair of the base to this cost is a reason to go on.
func promises(root *standing.Root, cost, effort int64) bool {
	gain := root.Base.Cost - cost
	if cost > root.Best.Cost {
		return gain > (cost-root.Best.Cost)/promisingRatio
	}
	return float64(gain)*float64(root.Effort(schedule.Plan)+effort) > float64(cost)*float64(effort)/briskRatio
}

func (l *lead) adaptFreedom(exact, harmed bool) {
	switch {
	case exact:
		l.freedom *= exactGrowth
	case harmed:
		l.freedom *= harmedFall
	default:
		l.freedom *= inexactGrowth
	}
	l.freedom = min(max(l.freedom, 1), mostFreedom)
}
