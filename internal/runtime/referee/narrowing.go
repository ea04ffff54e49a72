package referee

import (
	"math"
	"slices"

	"github.com/adopt/adopt/messages"
)

// worthNarrowing is the fraction of the open variables' bits that must be gone before a new search pays for the lost one.
// With less, caches and shifts are thrown away for a problem that is hardly smaller.
const worthNarrowing = 0.2

// narrowing gathers the values that agents have kept.
type narrowing struct {
	// kept is nil until the first report, and has nil for an agent that has made none.
	kept [][]int32
	// offered is set while a root's offer to start again has not been weighed, and accepted ends the search.
	offered, accepted bool
}

// takeKept keeps the values that all of an agent's reports have, since each of them stays true.
func (r *Referee) takeKept(from int32, report *messages.Kept) {
	n := &r.narrowing
	if n.kept == nil {
		n.kept = make([][]int32, len(r.values))
	}
	values := []int32{}
	for value := range r.plan.Roles[from].Size {
		_, reported := slices.BinarySearch(report.Values, value)
		_, earlier := slices.BinarySearch(n.kept[from], value)
		if reported && (earlier || n.kept[from] == nil) {
			values = append(values, value)
		}
	}
	n.kept[from] = values
}

// weighOffer waits until the whole problem has an assignment, since the next search starts from one. That each component
// has its own is not enough: together they may pass the problem's limit.
func (r *Referee) weighOffer() {
	n := &r.narrowing
	if !n.offered || r.unassigned > 0 || n.kept == nil || r.proved {
		return
	}
	if _, upper := r.Bounds(); upper >= r.plan.Job.Top {
		return
	}
	var bits, gone float64
	for _, c := range r.open {
		for _, id := range c.members {
			size := float64(r.plan.Roles[id].Size)
			bits += math.Log2(size)
			if values := n.kept[id]; values != nil {
				gone += math.Log2(size / float64(r.countWithBest(id, values)))
			}
		}
	}
	n.offered, n.accepted = false, n.accepted || gone > worthNarrowing*bits
}

func (r *Referee) countWithBest(id int32, values []int32) int {
	if slices.Contains(values, int32(r.values[id])) {
		return len(values)
	}
	return len(values) + 1
}

// keptValues returns Standing.Kept. A component whose bounds have met needs only the values that it has.
func (r *Referee) keptValues() [][]int32 {
	if !r.narrowing.accepted || r.proved {
		return nil
	}
	kept := slices.Clone(r.narrowing.kept)
	for id := range kept {
		if c := r.componentOf(int32(id)); c.lower == c.upper {
			kept[id] = []int32{int32(r.values[id])}
		}
	}
	return kept
}
