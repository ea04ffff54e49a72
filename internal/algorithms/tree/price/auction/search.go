package auction

import (
	"math"
	"slices"

	"github.com/adopt/adopt/messages"
)

// search is a depth-first branch and bound below a lane's next state. A node is a saved state and some restrictions,
// and is priced from that state's prices. So any lane can take any node, and several hide a network's delay.
type search struct {
	// limit is the highest cost that is looked for. A search that has no helpers gives up at its lane's effort until.
	limit, until int64
	// done is told whether the search was complete.
	done func(complete bool)
	// idle has the lanes that wait for a node, and busy counts the others.
	idle []*lane
	busy int
	open []node
}

type node struct {
	// path starts from the state in slot. The first node has neither.
	slot *slot
	path []restriction
	// parent is the bound before the last restriction, which cut off the weight cut.
	parent, cut float64
}

// walker is a lane at a node.
type walker struct {
	*search
	*lane
	at node
}

// A node is inspected every nodeWindow rounds. It is priced further while reach times the bound's last rise, or hope times
// its doubt, would refute it, but for mostRounds at most. More rounds make fewer nodes.
const nodeWindow, mostRounds, reach, hope = 7, 75, 3, 0.4

// planReach is the most stiffness of a search for plans, in distances. Its cutoff may be far above any bound.
const planReach = 2.5

func (s *search) begin(l *lane) {
	s.busy = 1
	(&walker{search: s, lane: l}).visit()
}

// visit prices a node with steps the size of what its bound lacks, as Polyak's are.
func (w *walker) visit() {
	lacking := float64(min(w.limit, w.cutoff())<<w.ticks) - w.at.parent
	if w.at.slot == nil || w.activity != Branching {
		lacking = min(lacking, planReach*w.distance)
	}
	w.next.stiffness = max(0, lacking) + w.margin()
	(&relaxation{lane: w.lane, limit: w.limit, window: nodeWindow, enough: isRipe, done: w.leave}).run()
}

func isRipe(r *relaxation) bool {
	lacking := float64(r.threshold() - r.bound)
	hopeful := reach*float64(r.bound-r.earlier) > lacking || hope*r.doubt() > lacking
	return r.made >= mostRounds || !hopeful
}

func (w *walker) leave(r *relaxation) {
	w.teach(r)
	if !r.refuted && w.effort < w.until {
		w.branch(r.choice)
		w.employ()
		return
	}
	w.release(w.at.slot)
	if !r.refuted {
		for _, left := range w.open {
			w.release(left.slot)
		}
		w.done(false)
		return
	}
	w.idle, w.busy = append(w.idle, w.lane), w.busy-1
	if w.employ(); w.busy == 0 {
		w.done(true)
	}
}

// employ gives the deepest open nodes to idle lanes. The tender that saves a node's slot has gone out before.
func (s *search) employ() {
	for len(s.idle) > 0 && len(s.open) > 0 {
		w := &walker{search: s, lane: s.idle[len(s.idle)-1], at: s.open[len(s.open)-1]}
		s.idle, s.open, s.busy = s.idle[:len(s.idle)-1], s.open[:len(s.open)-1], s.busy+1
		w.next.load, w.next.restrictions = &w.at.slot.number, w.at.path
		w.visit()
	}
}

// leastCut keeps a split of a variable that was all but decided from teaching a huge gain.
const leastCut = 0.1

// teach tells the steward of the last restriction what that has gained.
func (w *walker) teach(r *relaxation) {
	if len(w.at.path) == 0 {
		return
	}
	last := w.at.path[len(w.at.path)-1]
	gain := max(0, float64(min(r.bound, r.threshold()))-w.at.parent)
	w.next.lesson = &lesson{last.seat, &messages.Lesson{Variable: last.Variable, Upper: last.Low > 0, Gain: gain / max(w.at.cut, leastCut)}}
}

// branch goes on with the values that have more weight. It saves the state for the others, if memory allows.
// If not, they start from an earlier state, and lose what has been ruled out since.
func (w *walker) branch(seat int) {
	found := w.inspection(seat)
	first := restriction{seat, &messages.Restriction{Variable: *found.Variable, High: found.Cut}}
	second := restriction{seat, &messages.Restriction{Variable: *found.Variable, Low: found.Cut + 1, High: math.MaxInt32}}
	weight := found.Below
	if weight < 0.5 {
		first, second, weight = second, first, 1-weight
	}
	if w.at.slot == nil || w.hasRoom() {
		w.release(w.at.slot)
		w.at = node{slot: w.reserve()}
		w.next.save = &w.at.slot.number
	}
	w.at.slot.users++
	bound, path := float64(w.bound), slices.Clip(w.at.path)
	w.open = append(w.open, node{w.at.slot, append(path, second), bound, weight})
	w.at = node{w.at.slot, append(path, first), bound, 1 - weight}
	w.next.restrictions = []restriction{first}
	w.visit()
}
