// Package piece solves a narrow piece of a problem exactly, whatever its values cost: one variable, one sum as a running
// total, or some tables and sums as a layered diagram. It knows nothing of agents or prices.
package piece

// Out is the cost of what is ruled out. Three costs of at most Out can be added without overflow.
const Out int64 = 1 << 61

// Question is what a solver is asked about. The values of a piece's variables are numbered in one run.
type Question struct {
	// First gives each variable's first number in that run, and then the run's end.
	First []int32
	// Values holds the value of each fixed variable, and Free for the others. Open lists those others, ascending.
	Values, Open []int32
	// Costs is indexed by the run. Each is from 0 to Out. Those of fixed variables are the solver's to overwrite.
	Costs []int64
}

// Free stands for the value of a variable that has several left.
const Free int32 = -1

// Solver holds a piece's tables and sums. It never changes, so the states of a search can share it.
type Solver interface {
	// Solve returns the least total of the open variables' costs and the piece's own. If that is below Out, picks gets
	// the open variables' values.
	Solve(q Question, picks []int32, s *Scratch) int64
	// Filter sets to Out the cost of each open value with which no total is within limit. It returns a solver that may be
	// quicker, and has lost only such totals.
	Filter(q Question, limit int64, s *Scratch) Solver
	// Cost is what the piece's own tables and sums charge for some values.
	Cost(values []int32) int64
}

// Scratch is the memory that solvers work in. One serves any number of pieces, one at a time.
type Scratch struct {
	// Work counts the steps of the inner loops.
	Work int64

	ahead, behind, labels, margins []int64
	offered, moves                 []move
	offers                         []offer
	ratios                         []ratio
	layers                         []layer
	numbers                        []int32
}

// sized returns a slice of some length and any content, which reuses a buffer.
func sized[T any](buffer *[]T, length int) []T {
	if cap(*buffer) < length {
		*buffer = make([]T, length+length/4)
	}
	return (*buffer)[:length]
}

func (q *Question) costsOf(variable int32) []int64 {
	return q.Costs[q.First[variable]:q.First[variable+1]]
}

// Single is the solver of a piece that is one variable and nothing else.
type Single struct{}

// Solve implements Solver.
func (Single) Solve(q Question, picks []int32, _ *Scratch) int64 {
	least := Out
	for value, cost := range q.costsOf(0) {
		if cost < least {
			least, picks[0] = cost, int32(value)
		}
	}
	return least
}

// Filter implements Solver.
func (Single) Filter(q Question, limit int64, _ *Scratch) Solver {
	costs := q.costsOf(0)
	for value, cost := range costs {
		if cost > limit {
			costs[value] = Out
		}
	}
	return Single{}
}

// Cost implements Solver.
func (Single) Cost([]int32) int64 { return 0 }
