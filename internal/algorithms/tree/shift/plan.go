package shift

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/problem/model"
)

const (
	// largestTable is the most entries of a constraint that is shifted. It is held in full, and visited in each iteration.
	largestTable = 1 << 16
	// streamWork is what a stream's two messages cost in an iteration, counted in entries visited.
	streamWork = 600
	// streamBytes is what a stream takes at both ends before it carries anything.
	streamBytes = 512
)

func worthShifting(entries int) bool { return entries <= largestTable }

// Forecast is what shifting will take. Work is 0 if there is nothing to shift.
type Forecast struct {
	// Work is that of one iteration, in entries visited.
	Work int64
	// The agents keep FixedBytes, and IterationBytes for each iteration.
	FixedBytes, IterationBytes int64
}

// Foresee needs only the scopes.
func Foresee(shape algorithm.Shape) (f Forecast) {
	// Each end keeps what it has sent, in a slice that may have twice the room that it needs.
	const entryBytes, copies = 8, 4
	var sizes []int
	for _, scope := range shape.Scopes {
		sizes = sizes[:0]
		for _, id := range scope {
			sizes = append(sizes, int(shape.Roles[id].Size))
		}
		entries := model.TupleCount(sizes)
		if len(scope) < 2 || !worthShifting(entries) {
			continue
		}
		streams := int64(len(scope) - 1)
		f.Work += streams * (int64(entries) + streamWork)
		f.FixedBytes += entryBytes*int64(entries) + streamBytes*streams
		for _, id := range scope {
			if role := shape.Roles[id]; !algorithm.IsLowest(role, scope) {
				f.IterationBytes += copies * entryBytes * int64(role.Size)
			}
		}
	}
	return f
}
