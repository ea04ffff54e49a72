package auction

import (
	"math"
	"slices"

	"github.com/adopt/adopt/messages"
)

// search is a depth-first branch and bound below a lane's next state. A node is a saved state and some restrictions,
// and is priced from that state's prices.
type search struct {
	*lane
	// limit is the highest cost that is looked for, and until the effort at which the search gives up.
	limit, until int64
	// done is told whether the search was complete.
	done func(complete bool)

	at    node
	open  []node
	nodes int
}

type node struct {
	// level counts the lane's slots up to the one that path starts from.
	level int
	path  []restriction
	// parent is the bound before the last restriction, which cut off the weight cut.
	parent float64
	cut    float64
}

// A node is inspected every nodeWindow rounds. It is priced further while reach times the bound's last rise, or hope times
// its doubt, would refute it, but for mostRounds at most. More rounds make fewer nodes.
const nodeWindow, mostRounds, reach, hope = 7, 75, 3, 0.4

// planReach is the most stiffness of a search for plans, in distances. Its cutoff may be far above any bound.
const planReach = 2.5

// visit prices a node with steps the size of what its bound lacks, as Polyak's are.
func (s *search) visit() {
	s.nodes++
	lacking := float64(min(s.limit, s.cutoff())<<s.ticks) - s.at.parent
	if s.nodes == 1 || s.activity != Branching {
		lacking = min(lacking, planReach*s.distance)
	}
	s.next.stiffness = max(0, lacking) + s.margin()
	(&relaxation{lane: s.lane, limit: s.limit, window: nodeWindow, enough: isRipe, done: s.leave}).run()
}

func isRipe(r *relaxation) bool {
	lacking := float64(r.threshold() - r.bound)
	hopeful := reach*float64(r.bound-r.earlier) > lacking || hope*r.doubt() > lacking
	return r.made >= mostRounds || !hopeful
}

func (s *search) leave(r *relaxation) {
	s.teach(r)
	switch {
	case !r.refuted && s.effort < s.until:
		s.branch(r.choice)
	case !r.refuted || len(s.open) == 0:
		s.done(r.refuted)
	default:
		s.at, s.open = s.open[len(s.open)-1], s.open[:len(s.open)-1]
		s.next.load, s.next.restrictions = s.slotAt(s.at.level), s.at.path
		s.visit()
	}
}

func (l *lane) slotAt(level int) *int32 {
	return new(firstLaneSlot + int32((level-1)*len(l.lanes)) + l.number)
}

// leastCut keeps a split of a variable that was all but decided from teaching a huge gain.
const leastCut = 0.1

// teach tells the steward of the last restriction what that has gained.
func (s *search) teach(r *relaxation) {
	if len(s.at.path) == 0 {
		return
	}
	last := s.at.path[len(s.at.path)-1]
	gain := max(0, float64(min(r.bound, r.threshold()))-s.at.parent)
	s.next.lesson = &lesson{last.seat, &messages.Lesson{Variable: last.Variable, Upper: last.Low > 0, Gain: gain / max(s.at.cut, leastCut)}}
}

// branch goes on with the values that have more weight. It saves the state for the others, if memory allows.
// If not, they start from an earlier state, and lose what has been ruled out since.
func (s *search) branch(seat int) {
	found := s.inspection(seat)
	first := restriction{seat, &messages.Restriction{Variable: *found.Variable, High: found.Cut}}
	second := restriction{seat, &messages.Restriction{Variable: *found.Variable, Low: found.Cut + 1, High: math.MaxInt32}}
	weight := found.Below
	if weight < 0.5 {
		first, second, weight = second, first, 1-weight
	}
	used := 0
	if len(s.open) > 0 {
		used = s.open[len(s.open)-1].level
	}
	if used < s.depth {
		s.at = node{level: used + 1}
		s.next.save = s.slotAt(s.at.level)
	}
	bound, path := float64(s.bound), slices.Clip(s.at.path)
	s.open = append(s.open, node{s.at.level, append(path, second), bound, weight})
	s.at = node{s.at.level, append(path, first), bound, 1 - weight}
	s.next.restrictions = []restriction{first}
	s.visit()
}
