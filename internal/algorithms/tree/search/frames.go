package search

import "github.com/adopt/adopt/internal/cost/valuation"

// These stand in for a ticket where a frame's answer is not for the parent.
const (
	disowned = -1 - iota
	deciding
	rooted
)

// frame is a question that an agent is working on.
type frame struct {
	ticket int64
	// limit is the most that a value may cost and still matter: the budget, or less than the best so far.
	limit int64
	// best is the least upper bound of any value, and floor the least lower bound of those that are closed.
	best, floor int64
	work        int64
	context     []uint64
	// Of the branches, next have been launched, and active of those are waiting for children.
	branches     []branch
	next, active int32
	// bounds has an interval for each channel of each branch.
	bounds []interval
	// generation changes when the frame is released, which voids all references to it.
	generation uint32
	eager      bool // in search.eager
}

// branch is one value in a frame.
type branch struct {
	// cost is the value's in the agent's own bucket, and lower adds the children's lower bounds.
	cost, lower    int64
	value, waiting int32
}

type reference struct {
	frame      int32
	generation uint32
}

// waiter is a branch in a question's list of those that await its answer.
type waiter struct {
	reference
	branch, next int32
}

// frames uses frames and their buffers again and again, in later editions too, so a long search allocates nothing.
type frames struct {
	all  []*frame
	free []int32

	waiters     []waiter
	freeWaiters []int32

	// New frames and buffers are cut from these. Touching fresh memory is most of what a short search costs.
	spareFrames   []frame
	spareWords    []uint64
	spareBranches []branch
	spareBounds   []interval
}

// allocate returns a frame with a copy of a context and of some branches.
func (fs *frames) allocate(context []uint64, branches []branch, channels int) (int32, *frame) {
	// Spare room grows with the frames in use, so an agent that needs few wastes little.
	const sparePerFrames = 4
	spare := len(fs.all)/sparePerFrames + 1
	if len(fs.free) == 0 {
		fresh := &resized(nil, 1, &fs.spareFrames, spare)[0]
		fs.free, fs.all = append(fs.free, int32(len(fs.all))), append(fs.all, fresh)
	}
	index := fs.free[len(fs.free)-1]
	fs.free = fs.free[:len(fs.free)-1]
	f := fs.all[index]
	f.best, f.work, f.next, f.active, f.eager = valuation.Infinity, 1, 0, 0, false
	if len(f.context) != len(context) || cap(f.branches) < len(branches) || cap(f.bounds) < len(branches)*channels {
		f.context = resized(f.context, len(context), &fs.spareWords, spare)
		f.branches = resized(f.branches, len(branches), &fs.spareBranches, spare)
		f.bounds = resized(f.bounds, len(branches)*channels, &fs.spareBounds, spare)
	}
	f.branches, f.bounds = f.branches[:len(branches)], f.bounds[:len(branches)*channels]
	copy(f.context, context)
	copy(f.branches, branches)
	return index, f
}

// resized returns a buffer with a length. One that is too small is replaced from spare, which is refilled with room for
// so many. It at least doubles then, so that a frame leaves behind less than it keeps.
func resized[T any](buffer []T, length int, spare *[]T, times int) []T {
	if cap(buffer) >= length {
		return buffer[:length]
	}
	room := max(length, 2*cap(buffer))
	if len(*spare) < room {
		*spare = make([]T, room*times)
	}
	buffer, *spare = (*spare)[:length:room], (*spare)[room:]
	return buffer
}

func (fs *frames) release(index int32) {
	fs.all[index].generation++
	fs.all[index].ticket, fs.free = disowned, append(fs.free, index)
}

// disown lets some frames run on, for the caches' sake, but without an answer.
func (fs *frames) disown(unwanted func(ticket int64) bool) {
	for i := range fs.all {
		if unwanted(fs.all[i].ticket) {
			fs.all[i].ticket = disowned
		}
	}
}

func (fs *frames) reset() {
	fs.free, fs.waiters, fs.freeWaiters = fs.free[:0], fs.waiters[:0], fs.freeWaiters[:0]
	for index := len(fs.all) - 1; index >= 0; index-- {
		fs.release(int32(index))
	}
}

func (fs *frames) wait(w waiter) (index int32) {
	if last := len(fs.freeWaiters) - 1; last >= 0 {
		index, fs.freeWaiters = fs.freeWaiters[last], fs.freeWaiters[:last]
		fs.waiters[index] = w
		return index
	}
	fs.waiters = append(fs.waiters, w)
	return int32(len(fs.waiters) - 1)
}

func (fs *frames) endWait(index int32) waiter {
	fs.freeWaiters = append(fs.freeWaiters, index)
	return fs.waiters[index]
}
