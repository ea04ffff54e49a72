// Package shift is the step that moves cost between constraints and their variables, so that each constraint comes to reflect the rest
// of the problem. No total changes, but the least costs add up to more, and bound tables built afterwards are much tighter.
//
// An iteration is a pass up the ordering and a pass down, as in tree-reweighted message passing.
//
// Invariants: cost that one side takes out, the other adds for the same value, so every assignment keeps its total once
// a pass is over. No cost becomes negative. And each stream depends on the shares alone, never on when a message came:
// a restarted agent gets its neighbours' streams again, and arrives at the very same constraints.
package shift

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// mostPortions keeps an agent with many factors from offering each next to nothing. Most need only a little of what they
// are offered, so such an agent takes the rest back for the next.
const mostPortions = 4

// Shifter is one agent's shifting.
type Shifter struct {
	setup algorithm.Setup
	top   ceiling
	// first is the iterations of level 0. Each further level doubles the total.
	first int

	// unary is what each of the agent's values costs by itself.
	unary     []int64
	factors   []factor
	untouched []*messages.Constraint
	// streams has one for each of Role.Neighbors, so the higher ones come first.
	streams []stream
	indexOf func(algorithm.ID) int
	// portions is the number of ways in which a pass splits the unary costs. What is not passed on waits for the next.
	portions int64

	// The streams have room for reserved iterations.
	iteration, reserved int
	descending          bool
	// ready counts the streams that are known to have delivered for this pass.
	ready int

	// floor is Least before the last iteration of a level. excess is the most by which each value's unary cost has
	// passed the least since then.
	floor  int64
	excess []int64

	// These are scratch space. vectors has one for each higher neighbour.
	portion, scratch []int64
	vectors          [][]int64
}

// New returns the shifter of an agent that holds all its constraints, with the iterations of level 0.
func New(setup algorithm.Setup, first int) *Shifter {
	role := setup.Role
	s := &Shifter{
		setup: setup, top: ceiling(setup.Top), first: first, unary: make([]int64, role.Size), excess: make([]int64, role.Size),
		streams: make([]stream, len(role.Neighbors)), indexOf: algorithm.Positions(role.Neighbors, role.Id), vectors: make([][]int64, role.Higher),
	}
	local := make([]int32, len(role.Neighbors)+1)
	for _, c := range setup.AllConstraints() {
		s.admit(&c, local)
	}
	longest, below := role.Size, 0
	for i := range s.streams {
		longest = max(longest, int32(s.streams[i].values))
		if i < len(s.vectors) {
			s.vectors[i] = make([]int64, s.streams[i].values)
		} else if s.streams[i].values > 0 {
			below++
		}
	}
	s.portions = int64(max(len(s.factors), below))
	s.portion, s.scratch = make([]int64, longest), make([]int64, longest)
	return s
}

func (s *Shifter) admit(c *algorithm.Constraint, local []int32) {
	role := s.setup.Role
	if len(c.Scope) > 1 && !worthShifting(model.TupleCount(c.Sizes)) {
		if c.Lowest {
			s.untouched = append(s.untouched, c.Constraint)
		}
		return
	}
	neighbors := slices.Sorted(slices.Values(c.Positions))
	neighbors = neighbors[:len(neighbors)-1] // the agent's own position is the last
	if !c.Lowest {
		s.streams[slices.Max(neighbors)].values = int(role.Size)
		return
	}
	sizes := make([]int, len(neighbors))
	for i, neighbor := range neighbors {
		sizes[i] = int(role.NeighborSizes[neighbor])
	}
	s.factorOn(neighbors, sizes).absorb(c, sizes, local, s.setup.Top)
}

// factorOn returns the factor on some neighbours, which for none is the unary costs.
func (s *Shifter) factorOn(neighbors, sizes []int) *factor {
	if len(neighbors) == 0 {
		return &factor{costs: s.unary}
	}
	if s.streams[neighbors[0]].factors > 0 {
		if known := slices.IndexFunc(s.factors, func(f factor) bool { return slices.Equal(f.neighbors, neighbors) }); known >= 0 {
			return &s.factors[known]
		}
	}
	for i, neighbor := range neighbors {
		s.streams[neighbor].values = sizes[i]
		s.streams[neighbor].factors++
	}
	s.factors = append(s.factors, factor{neighbors, make([]int64, model.TupleCount(sizes)*len(s.unary))})
	return &s.factors[len(s.factors)-1]
}

// Receive takes some of a stream.
func (s *Shifter) Receive(from algorithm.ID, shift *messages.Shift) {
	s.streams[s.indexOf(from)].take(shift)
}

// PeerRestarted sends a neighbour its whole stream again. It may be called for any peer.
func (s *Shifter) PeerRestarted(peer algorithm.ID) {
	if index := s.indexOf(peer); index >= 0 {
		s.streams[index].flushed = 0
		s.streams[index].flush(s.setup.Runtime, peer)
	}
}

// Advance makes the passes that the streams so far allow, and reports whether all up to a level are made.
func (s *Shifter) Advance(level int) (done bool) {
	last, passed := s.first<<level, false
	if last > s.reserved {
		s.reserved = last
		for i := range s.streams {
			s.streams[i].reserve(last - s.iteration)
		}
	}
	for s.iteration < last && s.delivered() {
		if s.descending {
			s.descend()
			s.endIteration()
		} else {
			if s.iteration == last-1 {
				s.floor = s.Least()
				clear(s.excess)
			}
			s.ascend()
		}
		s.descending = !s.descending
		s.ready, passed = 0, true
	}
	if passed {
		for i := range s.streams {
			s.streams[i].flush(s.setup.Runtime, s.setup.Role.Neighbors[i])
		}
	}
	return s.iteration >= last
}

func (s *Shifter) above() []stream { return s.streams[:s.setup.Role.Higher] }

func (s *Shifter) below() []stream { return s.streams[s.setup.Role.Higher:] }

func (s *Shifter) delivered() bool {
	awaited := s.below()
	if s.descending {
		awaited = s.above()
	}
	for s.ready < len(awaited) && awaited[s.ready].ready() {
		s.ready++
	}
	return s.ready == len(awaited)
}

// endIteration wakes the resting streams at the end of a level, as cost may have come near them since.
func (s *Shifter) endIteration() {
	s.iteration++
	levels := s.iteration / s.first
	levelEnds := s.iteration%s.first == 0 && levels&(levels-1) == 0
	for i := range s.streams {
		s.streams[i].endIteration()
		if levelEnds {
			s.streams[i].quiet = 0
		}
	}
}

// ascend gathers what the factors below say of each value, and passes it on through the agent's own.
func (s *Shifter) ascend() {
	for i := range s.below() {
		if below := &s.below()[i]; below.active() {
			returned := below.read()
			below.weigh(returned)
			s.top.addTo(s.unary, returned)
		}
	}
	for _, vector := range s.vectors {
		clear(vector)
	}
	portions, floor := s.portions, s.noteExcess()
	for i := range s.factors {
		f := &s.factors[i]
		if !s.isActive(f) {
			continue
		}
		s.top.takePortion(s.portion, s.unary, floor, min(portions, mostPortions))
		f.addToOwn(s.portion[:len(s.unary)], s.top)
		s.passUp(f)
		if portions > mostPortions {
			s.takeBack(f)
			floor = slices.Min(s.unary)
		}
		portions--
	}
	for i := range s.above() {
		if above := &s.above()[i]; above.active() {
			above.write(s.vectors[i])
		}
	}
}

// passUp divides what a factor says of its higher variables evenly among them.
func (s *Shifter) passUp(f *factor) {
	block := len(s.unary)
	for left, neighbor := range slices.Backward(f.neighbors) {
		vector := s.vectors[neighbor]
		if s.streams[neighbor].active() {
			portion := s.portion[:len(vector)]
			f.takeAlong(block, portion, s.scratch, int64(left+1), s.top)
			s.top.addTo(vector, portion)
			s.setup.CountChecks(len(f.costs))
		}
		block *= len(vector)
	}
}

// descend does the same from the top down.
func (s *Shifter) descend() {
	for i := range s.above() {
		if above := &s.above()[i]; above.active() {
			copy(s.vectors[i], above.read())
			above.served = 0
		}
	}
	// The factors on a neighbour each take an even portion of its vector, and the last takes what is left.
	for i := range s.factors {
		if f := &s.factors[i]; s.isActive(f) {
			s.passDown(f)
		}
	}
	s.offerBelow()
}

// offerBelow divides the unary costs among the streams below, by their appetites.
func (s *Shifter) offerBelow() {
	portions, floor := s.portions, s.noteExcess()
	for i := range s.below() {
		if below := &s.below()[i]; below.active() {
			portions += below.appetite
		}
	}
	for i := range s.below() {
		if below := &s.below()[i]; below.active() {
			s.top.takePortions(s.portion, s.unary, floor, 1+below.appetite, portions)
			portions -= 1 + below.appetite
			below.write(s.portion[:len(s.unary)])
		}
	}
}

func (s *Shifter) passDown(f *factor) {
	block := len(s.unary)
	for _, neighbor := range slices.Backward(f.neighbors) {
		vector, above := s.vectors[neighbor], &s.streams[neighbor]
		if above.active() {
			s.top.takePortion(s.portion, vector, 0, above.factors-above.served)
			above.served++
			f.addAlong(block, s.portion[:len(vector)], s.top)
		}
		block *= len(vector)
	}
	s.takeBack(f)
}

// takeBack moves what a factor says of the agent's values into their unary costs.
func (s *Shifter) takeBack(f *factor) {
	least := s.portion[:len(s.unary)]
	f.takeOwn(least, s.top)
	s.top.addTo(s.unary, least)
	s.setup.CountChecks(len(f.costs))
}

// noteExcess is for the moment in a pass when the unary costs hold the most. It returns the least of them.
func (s *Shifter) noteExcess() (least int64) {
	least = slices.Min(s.unary)
	for value, cost := range s.unary {
		if cost < int64(s.top) {
			cost -= least
		}
		s.excess[value] = max(s.excess[value], cost)
	}
	return least
}

// Floor returns what Least was before the last iteration, once Advance is done.
func (s *Shifter) Floor() int64 { return s.floor }

// Excess returns for each value how much more than the sum of all agents' floors an assignment with it costs at least.
// That holds because no step lowers the sum of the least costs, so the other terms have never been worth less since.
func (s *Shifter) Excess() []int64 { return s.excess }

func (s *Shifter) isActive(f *factor) bool {
	return slices.ContainsFunc(f.neighbors, func(neighbor int) bool { return s.streams[neighbor].active() })
}

// Constraints returns those of which the agent is the lowest variable, as they are once Advance is done.
// They are valid until it goes on to a further level.
func (s *Shifter) Constraints() []*messages.Constraint {
	role := s.setup.Role
	shifted := append(slices.Clone(s.untouched), &messages.Constraint{Scope: []algorithm.ID{role.Id}, Costs: s.unary})
	for _, f := range s.factors {
		scope := make([]algorithm.ID, 0, len(f.neighbors)+1)
		for _, neighbor := range f.neighbors {
			scope = append(scope, role.Neighbors[neighbor])
		}
		shifted = append(shifted, &messages.Constraint{Scope: append(scope, role.Id), Costs: f.costs})
	}
	return shifted
}

// Least returns a cost that the Constraints reach together under any assignment.
func (s *Shifter) Least() int64 {
	least := slices.Min(s.unary)
	for _, f := range s.factors {
		least = min(least+slices.Min(f.costs), s.setup.Top)
	}
	return least
}
