package steward

import (
	"slices"

	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/messages"
)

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
	for i, r := range l.listed[:l.outward] {
		a, was := &l.ledgers[r], l.marks[i]
		if a.least != was.least || a.most != was.most {
			reach.Rows, reach.Least, reach.Most = append(reach.Rows, r), append(reach.Least, a.least-was.least), append(reach.Most, a.most-was.most)
		}
	}
	matters := func(r int32) bool {
		a := &l.ledgers[r]
		// The auctioneer strikes off an idle row only once it knows, and its price must be 0 for all at once.
		return a.least < a.most && (int(r) < l.shared && !l.idle[r] || !l.rows[r].Idle(a.allLeast, a.allMost))
	}
	if !slices.ContainsFunc(l.listed, func(r int32) bool { return !matters(r) }) {
		if len(reach.Rows) == 0 {
			return nil
		}
		reach.Listed = l.listed[:l.outward]
		return reach
	}
	listed := make([]int32, 0, len(l.listed))
	for _, r := range l.listed {
		if matters(r) {
			listed = append(listed, r)
			continue
		}
		if l.unlist(r); int(r) >= l.shared {
			l.closed = min(piece.Out, l.closed+l.rows[r].Cost(l.ledgers[r].least))
		}
	}
	l.listed = listed
	l.outward, _ = slices.BinarySearch(listed, int32(l.shared))
	reach.Listed = listed[:l.outward]
	return reach
}
