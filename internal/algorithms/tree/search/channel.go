package search

import (
	"math/bits"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

const (
	// A question is a ticket, a budget and a key; an answer is a ticket, two bounds and its work.
	questionHead = 2
	answerWords  = 4
	none         = -1
)

// worthCaching is the least work for which a lower bound is cached. Less is as quick to find again.
const worthCaching = 3

// worthResuming is the same for a context that only a later turn can meet again, and so for one look-up at most.
const worthResuming = 24

// channel is the search's end of the link to one child whose tables are inexact.
type channel struct {
	child           int // index into Agent.Children
	layout          layout
	runs            []run
	interchangeable bool
	cache           cache
	leastWork       int64

	// questions is indexed by ticket, and keys holds their contexts end to end.
	questions []question
	keys      []uint64
	free      []int32
	// recent finds, by hash, a question in flight that a second branch can wait for.
	recent []int32
	outbox []int64
	// key and hash are what aim last set, and pending is scratch space.
	key, pending []uint64
	hash         uint64
	_            cpu.CacheLinePad
}

// question is one that a child has been asked.
type question struct {
	budget int64
	hash   uint64
	// waiter is the first of the branches that await the answer, and none if the ticket is free.
	waiter int32
}

// CacheWeight returns the fraction of TableSize.CacheBytes that a channel gets, by the lengths of the two separators.
// A child that sees the whole context is asked the same again only in a later turn, so its cache is worth little.
func CacheWeight(childSeparator, separator int) float64 {
	const resumingWeight = 1.0 / 16
	if childSeparator > separator {
		return resumingWeight
	}
	return 1
}

func newChannel(a *standing.Agent, own *layout, index int) channel {
	c := &a.Children[index]
	ch := channel{child: index, layout: newLayout(c.Project(a.Sizes)), interchangeable: c.Tables.Interchangeable, leastWork: worthCaching}
	words := ch.layout.words()
	ch.runs = ch.layout.runsFrom(own, c.Positions[:len(c.Positions)-1])
	ch.cache = newCache(words, int64(float64(a.Size().CacheBytes)*CacheWeight(len(c.Positions), len(a.Role.Separator))))
	ch.key, ch.pending = bucket.Scratch[uint64](words), bucket.Scratch[uint64](words)
	if len(c.Positions) == len(a.Sizes) {
		ch.leastWork = worthResuming
	}
	return ch
}

// aim sets key to the child's context, given the agent's own and its value.
func (ch *channel) aim(context []uint64, value int32) {
	key := ch.key
	for i := range key {
		key[i] = 0
	}
	for _, r := range ch.runs {
		key[r.to] |= context[r.from] >> (r.fromOffset & 63) & r.mask << (r.toOffset & 63)
	}
	last := ch.layout.fields[len(ch.layout.fields)-1]
	key[last.word] |= uint64(value) << (last.offset & 63)
	if ch.interchangeable {
		ch.layout.canonicalize(key, ch.pending)
	}
	ch.hash = hash(key)
}

func (ch *channel) keyOf(ticket int32) []uint64 {
	return ch.keys[int(ticket)*len(ch.key):][:len(ch.key)]
}

// inFlight returns the ticket of a question about key, or none.
func (ch *channel) inFlight() int32 {
	if ch.recent == nil {
		return none
	}
	ticket := ch.recent[ch.hash>>32&uint64(len(ch.recent)-1)]
	if int(ticket) < len(ch.questions) && ch.questions[ticket].hash == ch.hash && ch.questions[ticket].waiter != none &&
		slices.Equal(ch.keyOf(ticket), ch.key) {
		return ticket
	}
	return none
}

// ask puts a question about key in the outbox.
func (ch *channel) ask(budget int64) (ticket int32) {
	if last := len(ch.free) - 1; last >= 0 {
		ticket, ch.free = ch.free[last], ch.free[:last]
		copy(ch.keyOf(ticket), ch.key)
	} else {
		ticket = int32(len(ch.questions))
		ch.questions, ch.keys = append(ch.questions, question{}), append(ch.keys, ch.key...)
	}
	ch.questions[ticket] = question{budget, ch.hash, none}
	if ch.recent != nil {
		ch.recent[ch.hash>>32&uint64(len(ch.recent)-1)] = ticket
	}
	ch.post(ticket)
	return ticket
}

func (ch *channel) post(ticket int32) {
	ch.outbox = append(ch.outbox, int64(ticket), ch.questions[ticket].budget)
	for _, word := range ch.keyOf(ticket) {
		ch.outbox = append(ch.outbox, int64(word))
	}
}

// close files the answer to a question, frees its ticket, and returns the question.
func (ch *channel) close(ticket int32, known interval, work int64) question {
	q := ch.questions[ticket]
	// An upper bound is always cached, since it leads the way when the values are gathered.
	if work >= ch.leastWork || known.upper != unknown().upper {
		ch.cache.put(ch.keyOf(ticket), q.hash, known, work)
	}
	ch.questions[ticket].waiter, ch.free = none, append(ch.free, ticket)
	return q
}

// reset makes ready for about so many questions at a time.
func (ch *channel) reset(width int) {
	// A child that sees the whole context is never asked the same by two branches.
	if slots := 4 << bits.Len(uint(width)); ch.leastWork != worthResuming && slots > len(ch.recent) {
		ch.recent = make([]int32, slots)
	}
	ch.questions, ch.keys, ch.free, ch.outbox = ch.questions[:0], ch.keys[:0], ch.free[:0], ch.outbox[:0]
}

// askAgain repeats the open questions to a child that has restarted.
func (s *search) askAgain(child int) {
	if index := s.channelOf[child]; index != none {
		ch := &s.channels[index]
		ch.outbox = ch.outbox[:0]
		for ticket, q := range ch.questions {
			if q.waiter != none {
				ch.post(int32(ticket))
			}
		}
	}
}

// transmit sends what a batch has gathered: answers up, and questions down.
func (s *search) transmit() {
	if len(s.answers) > 0 {
		s.Send(s.Role.Parent, &messages.SearchAnswers{Turn: s.Turn.Id, Answers: slices.Clone(s.answers), Work: s.work})
		s.answers, s.work = s.answers[:0], 0
	}
	for i := range s.channels {
		if ch := &s.channels[i]; len(ch.outbox) > 0 {
			s.Send(s.Children[ch.child].Id, &messages.SearchQuestions{Turn: s.Turn, Questions: slices.Clone(ch.outbox)})
			ch.outbox = ch.outbox[:0]
		}
	}
}
