package steward

import (
	"slices"

	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
)

// state is an owner's side of one node of a search: the values that are left, and the blend of answers that prices have
// settled on.
type state struct {
	// live is indexed by option, and values by variable. A variable with one live option has that value, any other piece.Free.
	live   []bool
	values []int32
	// open has the pieces with a free variable, ascending.
	open []openPiece
	// listed has the rows that a choice of values can still make dearer, ascending. The first outward of them are shared.
	// The list never changes in place. Along a branch of a search it only shrinks, so nothing of the other rows matters.
	listed  []int32
	outward int
	// closed is the cost of the other pieces and of the own rows that are not listed, and blended that of the open pieces.
	closed  int64
	blended float64
}

// openPiece is a piece with its blend: a mixture of its answers, whose weights add up to 1.
type openPiece struct {
	*view
	blend []portion
	// optimum is the solver's at the last prices.
	optimum int64
	// stale is set while the view has options that are no longer live.
	stale bool
}

// view is what is left of a piece. It never changes, so states share it.
type view struct {
	index  int32
	solver piece.Solver
	// free counts from the piece's first variable. fixed is what the other variables' values cost.
	free  []int32
	fixed int64
	// ranges has what each free variable can put in each listed row.
	ranges []termRange
}

type termRange struct {
	variable, row int32
	least, most   int64
}

// answer is a value for each of a piece's variables. It never changes.
type answer struct {
	values []int32
	cost   float64
	// totals is ascending by row.
	totals []total
}

type total struct {
	row    int32
	amount float64
}

type portion struct {
	*answer
	weight float64
	// idle counts the rounds since it last had any weight.
	idle int32
}

// ledger is a state's account of one row.
type ledger struct {
	// least and most are what this owner can put in, and floor the free variables' part of least.
	least, most, floor int64
	// allLeast and allMost are those of all owners together, as far as is known. They enclose the truth.
	allLeast, allMost int64
	// reach totals the squares of the free variables' ranges, and mobility says how readily the blend moves the row.
	reach, mobility, allMobility float64
	// total is the blend's. price is the row's. The marks are both at the last inspection.
	total, price         float64
	totalMark, priceMark float64
}

// saved is a state in a slot, with the ledgers of its listed rows.
type saved struct {
	state
	ledgers []ledger
}

// copyFrom reuses the state's memory.
func (s *state) copyFrom(other *state) {
	s.live, s.values = append(s.live[:0], other.live...), append(s.values[:0], other.values...)
	s.open = slices.Grow(s.open[:0], len(other.open))[:len(other.open)]
	for i := range other.open {
		memory := s.open[i].blend[:0]
		s.open[i] = other.open[i]
		s.open[i].blend = slices.Insert(memory, 0, other.open[i].blend...)
	}
	s.listed, s.outward, s.closed, s.blended = other.listed, other.outward, other.closed, other.blended
}

func (l *lane) save(slot *saved) {
	slot.copyFrom(&l.state)
	slot.ledgers = slot.ledgers[:0]
	for _, r := range l.listed {
		slot.ledgers = append(slot.ledgers, l.ledgers[r])
	}
}

func (l *lane) load(slot *saved) {
	for _, r := range l.listed {
		l.unlist(r)
	}
	l.copyFrom(&slot.state)
	for i, r := range l.listed {
		l.ledgers[r], l.isListed[r] = slot.ledgers[i], true
	}
	l.impossible = false
	l.scratch.Work += int64(len(l.values)/4 + 8*len(l.open) + 8*len(l.listed))
}

func (l *lane) unlist(r int32) {
	l.isListed[r], l.prices[r], l.pulls[r] = false, 0, pull{}
}

// origin returns the state before any decision.
func (s *Steward) origin() *saved {
	l := s.newLane()
	l.live, l.values = make([]bool, len(s.costs)), slices.Repeat([]int32{piece.Free}, len(s.variables))
	for option, cost := range s.costs {
		l.live[option] = cost < piece.Out
	}
	l.listed, l.outward = make([]int32, len(s.rows)), s.shared
	for r := range l.listed {
		l.listed[r], l.isListed[r] = int32(r), true
	}
	for index, p := range s.pieces {
		whole := &view{index: int32(index), solver: p.solver, free: make([]int32, p.to-p.from)}
		for i := range whole.free {
			whole.free[i] = int32(i)
		}
		l.open = append(l.open, openPiece{view: whole, stale: true})
	}
	l.refresh()
	if l.impossible {
		l.closed = piece.Out
	}
	origin := &saved{}
	l.save(origin)
	return origin
}

// bytes is about what a copy of the state takes, with room for its blends and views.
func (s *saved) bytes() int64 {
	return int64(len(s.live) + 16*len(s.values) + 160*len(s.open) + 96*len(s.ledgers))
}
