package tree

import (
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
)

// lead has a root begin the next run if the last is over and its bounds have not met. It reports whether it did.
func (m *machine) lead() (begun bool) {
	root := m.agent.Root
	if root == nil {
		return false
	}
	root.ReportLower()
	if !root.Idle() {
		return false
	}
	bids := m.bids()
	if len(bids) == 0 {
		return false
	}
	run := root.Choose(bids, func(step int) string { return m.kinds[step].Name })
	m.reach(run.Step).(standing.Leader).Begin(run.Allowance)
	return true
}

// bids stops at the first chore, which would win anyway. So a component that chores settle builds no other step.
func (m *machine) bids() (bids []schedule.Bid) {
	for index := range m.kinds {
		if !m.applies(index) {
			continue
		}
		leader, leads := m.step(index).(standing.Leader)
		if !leads {
			continue
		}
		offer, offered := leader.Offer()
		if !offered {
			continue
		}
		bids = append(bids, schedule.Bid{Step: index, Offer: offer})
		if offer.Priority == schedule.Chore {
			break
		}
	}
	return bids
}
