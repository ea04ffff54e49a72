package steward

import (
	"slices"

	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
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
