package steward

import (
	"slices"

	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/messages"
)

// restrict keeps a variable to the values from low to high.
func (l *lane) restrict(v, low, high int32) {
	if value := l.values[v]; value != piece.Free {
		l.impossible = l.impossible || value < low || value > high
		return
	}
	at, _ := slices.BinarySearchFunc(l.open, l.variables[v].piece, func(p openPiece, index int32) int { return int(p.index - index) })
	for value := range l.first[v+1] - l.first[v] {
		if value < low || value > high {
			l.drop(&l.open[at], l.first[v]+value)
		}
	}
}

func (l *lane) drop(p *openPiece, option int32) {
	if l.live[option] {
		l.live[option], p.stale, l.stale = false, true, true
	}
}

// filter drops each value that would have raised the last bound by more than slack. Nothing may have changed since.
func (l *lane) filter(slack int64) {
	for i := range l.open {
		p := &l.open[i]
		q := l.question(p.view)
		if solver := p.solver.Filter(q, min(p.optimum+slack, piece.Out-1), &l.scratch); solver != p.solver {
			smaller := *p.view
			smaller.solver = solver
			p.view = &smaller
		}
		for _, v := range p.free {
			for option := q.First[v]; option < q.First[v+1]; option++ {
				if q.Costs[option] >= piece.Out {
					l.drop(p, option)
				}
			}
		}
		l.scratch.Work += int64(8 + 4*len(p.free))
	}
}

func (l *lane) question(v *view) piece.Question {
	p := &l.pieces[v.index]
	return piece.Question{First: l.first[p.from : p.to+1], Values: l.values[p.from:p.to], Open: v.free, Costs: l.priced}
}

// propagate drops the values that would break a hard row whatever the other variables take, until there are no more.
func (l *lane) propagate() {
	for more := true; more && !l.impossible; more = l.stale {
		l.refresh()
		if !l.anyTight() {
			return
		}
		for i := range l.open {
			p := &l.open[i]
			for _, t := range p.ranges {
				if room := &l.rooms[t.row]; t.most-t.least > min(room.up, room.down) && l.isListed[t.row] {
					l.dropOutside(p, t, t.most-min(room.down, t.most-t.least), t.least+min(room.up, t.most-t.least))
				}
			}
			l.scratch.Work += int64(len(p.ranges))
		}
	}
}

// room is how far a row's total may rise above its least, and fall below its most.
type room struct{ up, down int64 }

// anyTight works out the rooms, and reports whether any is smaller than the row's range.
func (l *lane) anyTight() (tight bool) {
	for _, r := range l.listed {
		held, account := &l.rows[r], &l.ledgers[r]
		left := room{2 * piece.Out, 2 * piece.Out}
		if held.Limit.Over >= piece.Out {
			left.up = held.Limit.Most - account.allLeast
		}
		if held.Limit.Under >= piece.Out {
			left.down = account.allMost - held.Least
		}
		l.rooms[r] = left
		tight = tight || min(left.up, left.down) < account.most-account.least
		l.impossible = l.impossible || min(left.up, left.down) < 0
	}
	return tight && !l.impossible
}

func (l *lane) dropOutside(p *openPiece, t termRange, least, most int64) {
	for option := l.first[t.variable]; option < l.first[t.variable+1]; option++ {
		if !l.live[option] {
			continue
		}
		var weight int64
		entries := l.entriesOf(option)
		if at, found := slices.BinarySearchFunc(entries, t.row, func(e entry, r int32) int { return int(e.row - r) }); found {
			weight = entries[at].weight
		}
		if weight < least || weight > most {
			l.drop(p, option)
		}
	}
}

// refresh brings the stale pieces' views and blends up to date, and closes those that have no free variable left.
func (l *lane) refresh() {
	if !l.stale {
		return
	}
	l.stale, l.restricted = false, true
	kept := 0
	for i := range l.open {
		p := &l.open[i]
		if p.stale {
			l.review(p)
		}
		if len(p.free) == 0 {
			l.close(p)
			continue
		}
		l.open[kept], l.open[i] = l.open[i], l.open[kept] // a swap, so that no two share a blend's memory
		kept++
	}
	l.open = l.open[:kept]
}

func (l *lane) review(p *openPiece) {
	old, from := p.view, l.pieces[p.index].from
	for _, t := range old.ranges {
		l.account(t, -1)
	}
	fresh := &view{index: old.index, solver: old.solver, fixed: old.fixed}
	l.free, l.ranges = l.free[:0], l.ranges[:0]
	for _, local := range old.free {
		v := from + local
		options := l.live[l.first[v]:l.first[v+1]]
		value := slices.Index(options, true)
		if value >= 0 && slices.Contains(options[value+1:], true) {
			l.free = append(l.free, local)
			l.addRanges(v)
			continue
		}
		l.impossible = l.impossible || value < 0
		l.values[v] = int32(max(0, value))
		option := l.first[v] + l.values[v]
		fresh.fixed = min(piece.Out, fresh.fixed+l.costs[option])
		for _, e := range l.entriesOf(option) {
			l.ledgers[e.row].widen(e.weight, e.weight)
		}
	}
	fresh.free, fresh.ranges = slices.Clone(l.free), slices.Clone(l.ranges)
	for _, t := range fresh.ranges {
		l.account(t, +1)
	}
	p.view, p.stale = fresh, false
	l.purge(p, old.free)
	l.scratch.Work += int64(60 + 8*len(old.free) + 12*len(old.ranges))
}

func (a *ledger) widen(least, most int64) {
	a.least += least
	a.most += most
	a.allLeast += least
	a.allMost += most
}

// account adds a free variable's range to its row's ledger, or with a sign of -1 takes it out.
func (l *lane) account(t termRange, sign int64) {
	a, width := &l.ledgers[t.row], float64(t.most-t.least)
	a.widen(sign*t.least, sign*t.most)
	a.floor += sign * t.least
	a.reach += float64(sign) * width * width
}

// addRanges finds what a variable's live options put in each listed row.
func (l *lane) addRanges(v int32) {
	begin, options := len(l.ranges), int32(0)
	for option := l.first[v]; option < l.first[v+1]; option++ {
		if !l.live[option] {
			continue
		}
		options++
		for _, e := range l.entriesOf(option) {
			seen := &l.seen[e.row]
			switch {
			case !l.isListed[e.row]:
				continue
			case seen.options == 0:
				seen.at, l.ranges = int32(len(l.ranges)), append(l.ranges, termRange{v, e.row, e.weight, e.weight})
			default:
				t := &l.ranges[seen.at]
				t.least, t.most = min(t.least, e.weight), max(t.most, e.weight)
			}
			seen.options++
		}
	}
	for i := begin; i < len(l.ranges); i++ {
		t := &l.ranges[i]
		if l.seen[t.row].options < options { // the others put in 0
			t.least, t.most = min(t.least, 0), max(t.most, 0)
		}
		l.seen[t.row].options = 0
	}
}

// purge drops the answers that give one of some variables a value that is gone, and scales up the others.
func (l *lane) purge(p *openPiece, variables []int32) {
	first, left := l.first[l.pieces[p.index].from:], 0.0
	p.blend = slices.DeleteFunc(p.blend, func(part portion) bool {
		gone := slices.ContainsFunc(variables, func(v int32) bool { return !l.live[first[v]+part.values[v]] })
		if gone {
			l.shift(part.answer, -part.weight)
		} else {
			left += part.weight
		}
		return gone
	})
	for i := range p.blend {
		part, weight := &p.blend[i], 1/float64(len(p.blend))
		if left > negligible {
			weight = part.weight / left
		}
		l.shift(part.answer, weight-part.weight)
		part.weight = weight
	}
}

// close books a piece whose variables are all fixed.
func (l *lane) close(p *openPiece) {
	whole := l.pieces[p.index]
	values := l.values[whole.from:whole.to]
	for _, part := range p.blend {
		l.shift(part.answer, -part.weight)
	}
	for i, value := range values {
		for _, e := range l.entriesOf(l.first[int(whole.from)+i] + value) {
			l.move(e.row, float64(e.weight))
		}
	}
	l.closed = min(piece.Out, l.closed+p.fixed+whole.solver.Cost(values))
}

// relist strikes off the rows that no longer matter, and returns what has changed in the shared ones since they were
// marked. An own row that cannot move has its cost booked.
func (l *lane) relist() *messages.Reach {
	reach := &messages.Reach{}
	for i, r := range l.listed[:l.shared] {
		a, was := &l.ledgers[r], l.marks[i]
		if a.least != was.least || a.most != was.most {
			reach.Rows, reach.Least, reach.Most = append(reach.Rows, r), append(reach.Least, a.least-was.least), append(reach.Most, a.most-was.most)
		}
	}
	matters := func(r int32) bool {
		a := &l.ledgers[r]
		// The auctioneer strikes off an idle row only once it knows, and its price must be 0 for all at once.
		return a.least < a.most && (int(r) < l.holding.shared && !l.idle[r] || !l.rows[r].Idle(a.allLeast, a.allMost))
	}
	if !slices.ContainsFunc(l.listed, func(r int32) bool { return !matters(r) }) {
		if len(reach.Rows) == 0 {
			return nil
		}
		reach.Listed = l.listed[:l.shared]
		return reach
	}
	listed := make([]int32, 0, len(l.listed))
	for _, r := range l.listed {
		if matters(r) {
			listed = append(listed, r)
			continue
		}
		if l.unlist(r); int(r) >= l.holding.shared {
			l.closed = min(piece.Out, l.closed+l.rows[r].Cost(l.ledgers[r].least))
		}
	}
	l.listed = listed
	l.shared, _ = slices.BinarySearch(listed, int32(l.holding.shared))
	reach.Listed = listed[:l.shared]
	return reach
}
