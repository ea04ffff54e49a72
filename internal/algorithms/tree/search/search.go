package search

import (
	"cmp"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/messages"
)

// QuotaPerQuestion is the part of a quota for each question in flight on speculation. The rest follows the best values.
const QuotaPerQuestion = 8

// search answers questions of the form "under this context, what does your subtree cost, if it is within this
// budget?". A full answer has bounds that meet, or a lower bound above the budget. Any answer is a true fact.
//
// Invariant: a frame's answer covers all its values. Each is either closed with a lower bound, which floor takes in,
// or is still to be launched, or is waiting. So min(floor, best) is a lower bound once none is left or waiting.
type search struct {
	*standing.Agent
	// bucket and sent are the agent's tables that the search was made for, and turn is that of its open questions.
	bucket *bucket.Bucket
	sent   *messages.BoundTables
	turn   uint64
	frames *frames
	layout layout
	// channels has the tallest subtree last, and channelOf finds them by child.
	channels  []channel
	channelOf []int32

	// spent is set once this agent, or one below it, has used up the turn's quota.
	spent bool
	quota int64
	// inFlight counts open questions to children. While it is below width, frames in eager try further values at once.
	inFlight, width int
	eager           []reference
	answers         []int64
	// work counts the questions taken up here and below since the last view.
	work int64
	// decision is the choice for a trial, and rooted a root's answer to its own question. Either may be nil.
	decision *decision
	rooted   *interval

	// These are scratch space.
	local    []int32
	costs    []int64
	key      []uint64
	branches []branch
	_        cpu.CacheLinePad
}

func newSearch(a *standing.Agent, reused *frames) *search {
	s := &search{
		Agent: a, bucket: a.Bucket, sent: a.Sent, frames: reused,
		layout: newLayout(a.Role.SeparatorSizes), channelOf: slices.Repeat([]int32{none}, len(a.Children)),
		local: bucket.Scratch[int32](len(a.Sizes)), costs: bucket.Scratch[int64](int(a.Role.Size)),
	}
	s.key = bucket.Scratch[uint64](s.layout.words())
	s.branches = make([]branch, 0, a.Role.Size)
	a.Bucket.Isolate()
	for i := range a.Children {
		if !a.Children[i].Tables.Exact {
			s.channels = append(s.channels, newChannel(a, &s.layout, i))
		}
	}
	slices.SortStableFunc(s.channels, func(x, y channel) int {
		return cmp.Compare(a.Children[x.child].Height, a.Children[y.child].Height)
	})
	for i := range s.channels {
		s.channelOf[s.channels[i].child] = int32(i)
	}
	s.reset(a.Turn)
	return s
}

// reset forgets all open questions. The caches stay.
func (s *search) reset(turn *messages.Turn) {
	s.spent, s.quota, s.inFlight = false, turn.GetQuota(), 0
	s.width = int(min(int64(s.Plan.Concurrency), s.quota/QuotaPerQuestion))
	s.eager, s.answers, s.work = s.eager[:0], s.answers[:0], 0
	s.turn, s.decision, s.rooted = turn.GetId(), nil, nil
	s.frames.reset()
	for i := range s.channels {
		s.channels[i].reset(s.width)
	}
}

// disown forgets who asked the open questions.
func (s *search) disown() {
	s.answers = s.answers[:0]
	s.frames.disown(func(ticket int64) bool { return ticket >= 0 })
}

// takeQuestions takes up a batch from the parent.
func (s *search) takeQuestions(message *messages.SearchQuestions) {
	for question := range slices.Chunk(message.Questions, questionHead+len(s.key)) {
		for i, word := range question[questionHead:] {
			s.key[i] = uint64(word)
		}
		s.open(question[0], question[1], s.key)
	}
}

// open takes up one question.
func (s *search) open(ticket, budget int64, key []uint64) {
	s.work++
	s.quota--
	if s.quota < 0 {
		s.spent = true
	}
	s.layout.values(key, s.local)
	s.bucket.Costs(s.local, s.costs)
	s.CountChecks(s.bucket.Checks())
	least := slices.Min(s.costs)
	switch {
	case len(s.channels) == 0:
		s.answer(ticket, interval{least, least}, 1)
		return
	case least > budget || s.spent:
		s.answer(ticket, interval{least, valuation.Infinity}, 1)
		return
	}
	worthTrying := ^uint64(0)
	if s.sent.Interchangeable {
		worthTrying = distinctValues(s.local[:len(s.local)-1])
	}
	branches, floor := s.branches[:0], valuation.Infinity
	for value, cost := range s.costs {
		if cost > budget {
			floor = min(floor, cost)
		} else if worthTrying>>(value&63)&1 != 0 {
			branches = append(branches, branch{cost: cost, value: int32(value)})
		}
	}
	sortBranches(branches)
	index, f := s.frames.allocate(key, branches, len(s.channels))
	f.ticket, f.limit, f.floor = ticket, budget, floor
	s.advance(index)
}

// advance tries a frame's values in turn until one has to wait, and answers if none is left.
func (s *search) advance(index int32) {
	f := s.frames.all[index]
	for more := true; more && f.active == 0; {
		more = s.launch(index)
	}
	if f.active == 0 {
		ticket, known, work := f.ticket, interval{min(f.floor, f.best), f.best}, f.work
		s.frames.release(index)
		s.answer(ticket, known, work)
	} else if int(f.next) < len(f.branches) && !f.eager && s.width > 0 {
		f.eager, s.eager = true, append(s.eager, reference{index, f.generation})
	}
}

// speculate keeps enough questions in flight to fill batches and cores, and to hide the network's delay.
func (s *search) speculate() {
	taken := 0
	for ; taken < len(s.eager) && s.inFlight < s.width; taken++ {
		index := s.eager[taken].frame
		if f := s.frames.all[index]; f.generation == s.eager[taken].generation {
			f.eager = false
			s.launch(index)
			s.advance(index)
		}
	}
	s.eager = s.eager[taken:]
	if len(s.eager) > 2*len(s.frames.all) {
		s.eager = slices.DeleteFunc(s.eager, func(r reference) bool { return s.frames.all[r.frame].generation != r.generation })
	}
}

// launch starts on a frame's next value, and reports false if there is none worth it.
func (s *search) launch(index int32) bool {
	f := s.frames.all[index]
	if int(f.next) == len(f.branches) {
		return false
	}
	at := f.next
	b := &f.branches[at]
	// Branches are sorted, so this one's cost is a lower bound for all that are left.
	if b.cost > f.limit || s.spent {
		f.floor, f.next = min(f.floor, b.cost), int32(len(f.branches))
		return false
	}
	f.next++
	known := s.boundsOf(f, at)
	for i := range s.channels {
		ch := &s.channels[i]
		ch.aim(f.context, b.value)
		known[i] = ch.cache.get(ch.key, ch.hash)
	}
	s.pursue(index, at, true)
	return true
}

// pursue asks the children about a value, or closes its branch if their bounds settle it.
// With aimed set, the channels' keys are already those of the branch.
func (s *search) pursue(index, at int32, aimed bool) {
	f := s.frames.all[index]
	b, known := &f.branches[at], s.boundsOf(f, at)
	lower, upper := b.cost, b.cost
	for _, child := range known {
		lower, upper = s.Combine(lower, child.lower), s.Combine(upper, child.upper)
	}
	b.lower = lower
	if upper < f.best {
		s.improve(f, at, upper)
	}
	if lower > f.limit || s.spent {
		f.floor = min(f.floor, lower)
		return
	}
	// The tallest subtree costs the most to search, so it waits for the tighter budget that its siblings leave.
	// On slow links that wait costs more than it saves.
	for i := range known {
		settled, deferred := known[i].lower == known[i].upper, i == len(known)-1 && b.waiting > 0 && !s.Plan.Slow
		if settled || deferred {
			continue
		}
		ch := &s.channels[i]
		if !aimed {
			ch.aim(f.context, b.value)
		}
		// The question in flight may have a smaller budget. The branch then comes back here, and asks its own.
		ticket := ch.inFlight()
		if ticket == none {
			ticket = ch.ask(s.without(f.limit, lower-known[i].lower))
			s.inFlight++
		}
		q := &ch.questions[ticket]
		q.waiter = s.frames.wait(waiter{reference{index, f.generation}, at, q.waiter})
		b.waiting++
	}
	f.active++
}

// improve takes a frame's best value so far, and gives up on the branches that it beats.
func (s *search) improve(f *frame, at int32, upper int64) {
	f.best, f.limit = upper, min(f.limit, upper-1)
	if f.ticket == deciding {
		met := s.consider(f.branches[at].value, upper, s.boundsOf(f, at))
		if met {
			f.limit = -1 // a decision needs no better value than its target, so this closes all others
		}
	}
	for i := range f.branches[:f.next] {
		if b := &f.branches[i]; b.waiting > 0 && b.lower > f.limit {
			f.floor, b.waiting = min(f.floor, b.lower), 0
			f.active--
		}
	}
}

// takeAnswers takes a batch from a child.
func (s *search) takeAnswers(child int, message *messages.SearchAnswers) {
	channel := s.channelOf[child]
	ch := &s.channels[channel]
	s.work += message.Work
	for answer := range slices.Chunk(message.Answers, answerWords) {
		known, work := interval{answer[1], answer[2]}, answer[3]
		q := ch.close(int32(answer[0]), known, work)
		s.inFlight--
		// A child leaves a question open only if it, or an agent below it, has run out of quota. Asking again would
		// get the same answer for ever, so this agent winds the turn down too.
		settled := known.lower > q.budget || known.lower == known.upper
		if !settled {
			s.spent = true
		}
		s.resume(q.waiter, channel, known, work)
	}
}

// resume gives an answer to each branch that waits for it. Only the first is charged with its work.
func (s *search) resume(firstWaiter, channel int32, known interval, work int64) {
	for next := firstWaiter; next != none; work = 0 {
		w := s.frames.endWait(next)
		next = w.next
		f := s.frames.all[w.frame]
		// The frame may have ended since it asked, or given the branch up for a better one.
		if f.generation != w.generation || f.branches[w.branch].waiting == 0 {
			continue
		}
		b := &f.branches[w.branch]
		f.work += work
		bounds := &s.boundsOf(f, w.branch)[channel]
		*bounds = bounds.merged(known)
		b.waiting--
		if b.waiting == 0 {
			f.active--
			s.pursue(w.frame, w.branch, false)
			s.advance(w.frame)
		}
	}
}

// boundsOf returns what is known of each channel under one of a frame's branches.
func (s *search) boundsOf(f *frame, branch int32) []interval {
	return f.bounds[int(branch)*len(s.channels):][:len(s.channels)]
}

func (s *search) answer(ticket int64, known interval, work int64) {
	switch ticket {
	case disowned:
	case deciding:
		s.decision.chosen = true
	case rooted:
		s.rooted = &interval{known.lower, known.upper}
	default:
		s.answers = append(s.answers, ticket, known.lower, known.upper, work)
	}
}

// sortBranches puts the cheapest first. Most frames have two or three.
func sortBranches(branches []branch) {
	const few = 8
	if len(branches) > few {
		slices.SortStableFunc(branches, func(a, b branch) int { return cmp.Compare(a.cost, b.cost) })
		return
	}
	for i := 1; i < len(branches); i++ {
		for j := i; j > 0 && branches[j].cost < branches[j-1].cost; j-- {
			branches[j], branches[j-1] = branches[j-1], branches[j]
		}
	}
}

// without returns what is left of a budget once a finite cost that fits it is paid.
func (s *search) without(budget, cost int64) int64 {
	if s.Worst {
		return budget
	}
	return budget - cost
}
