package shift

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

// quietEnough is the number of iterations in a row that must move no cost before both ends rest a stream.
const quietEnough = 2

// A stream that keeps more than one in appetiteRatio of a cost that it is offered has the fullAppetite. Most send it all back:
// few of a depot's customers have any use for its opening cost. With even portions that takes four times the iterations.
const appetiteRatio, fullAppetite = 8, 31

// stream is the cost that passes between an agent and one neighbour: a vector each way in each iteration, with an entry
// for each value of the higher of the two.
//
// Invariant: both ends count quiet from the same two vectors, so they agree on the iterations in which the stream rests.
type stream struct {
	// values is the length of a vector, and 0 if the two agents shift no cost.
	values int
	// factors counts those of the lower agent that the higher is in. Only the lower agent knows.
	// served counts those that have had their portion of the present vector.
	factors, served int64
	quiet           int
	// moved is set if a vector of this iteration has had a cost in it.
	moved bool
	// appetite is how many portions the higher agent offers beyond the usual one.
	appetite int64

	// sent is all that has been sent, for a peer that restarts. The first flushed entries have gone out.
	sent    []int64
	flushed int
	// unread holds what has come and not been used, and received counts all entries that have come.
	unread   []int64
	received int
}

func (s *stream) active() bool { return s.values > 0 && s.quiet < quietEnough }

// ready reports whether a pass need not wait for the stream.
func (s *stream) ready() bool { return !s.active() || len(s.unread) >= s.values }

// read returns the peer's next vector, which must not be changed.
func (s *stream) read() []int64 {
	vector := s.unread[:s.values]
	s.unread = s.unread[s.values:]
	s.moved = s.moved || slices.Max(vector) > 0
	return vector
}

// weigh sets the appetite by what has come back of the last vector that was sent down.
func (s *stream) weigh(returned []int64) {
	s.appetite /= 2
	for value, offered := range s.sent[max(len(s.sent)-s.values, 0):] {
		if returned[value] < offered-offered/appetiteRatio {
			s.appetite = fullAppetite
		}
	}
}

// reserve makes room for so many more iterations at once, as growing bit by bit would take twice the memory.
func (s *stream) reserve(iterations int) {
	s.sent = append(make([]int64, 0, len(s.sent)+iterations*s.values), s.sent...)
}

// write adds a vector to what is to be sent.
func (s *stream) write(vector []int64) {
	s.sent = append(s.sent, vector...)
	s.moved = s.moved || slices.Max(vector) > 0
}

func (s *stream) endIteration() {
	s.quiet++
	if s.moved {
		s.quiet = 0
	}
	s.moved = false
}

// take keeps what is new. A restarted peer sends its stream from the start.
func (s *stream) take(shift *messages.Shift) {
	known := s.received - int(shift.Offset)
	if known < 0 || known >= len(shift.Costs) {
		return
	}
	fresh := shift.Costs[known:]
	s.received += len(fresh)
	if len(s.unread) == 0 {
		s.unread = slices.Clip(fresh) // the usual case needs no copy
	} else {
		s.unread = append(s.unread, fresh...)
	}
}

func (s *stream) flush(runtime algorithm.Runtime, peer algorithm.ID) {
	if s.flushed < len(s.sent) {
		runtime.Send(peer, &messages.Shift{Offset: int32(s.flushed), Costs: slices.Clip(s.sent[s.flushed:])})
		s.flushed = len(s.sent)
	}
}
