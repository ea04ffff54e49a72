package steward

import (
	"cmp"
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/messages"
)

// noise is how much chance may add to a leaning, so that two dives differ. More strays further from what prices advise.
const noise = 0.1

func (l *lane) guess(g *messages.Guess) {
	random := rand.New(rand.NewPCG(g.Seed, uint64(l.id)))
	switch g.Kind {
	case messages.Guess_ROUND_PIECES, messages.Guess_ROUND_VARIABLES:
		l.round(g, random)
	case messages.Guess_FREE_PIECES:
		l.keepBest(func(*openPiece) bool { return random.Float64() < g.Share }, func(*openPiece, int32) bool { return false })
	case messages.Guess_FREE_ROWS:
		drawn := l.drawRows(g)
		l.keepBest(func(*openPiece) bool { return false }, func(p *openPiece, local int32) bool {
			v := l.pieces[p.index].from + local
			entries := l.entriesOf(l.first[v] + l.best[v])
			if len(entries) == 0 {
				entries = l.entries[l.firstEntry[l.first[v]]:l.firstEntry[l.first[v+1]]]
			}
			return slices.ContainsFunc(entries, func(e entry) bool { return drawn[e.row] })
		})
	case messages.Guess_FREE_DOUBTS:
		l.keepBest(func(*openPiece) bool { return false }, func(p *openPiece, local int32) bool {
			doubt := 1 - l.weigh(p, local)[l.best[l.pieces[p.index].from+local]]
			if doubt > 1-decided {
				return random.Float64() < 2*g.Share
			}
			return random.Float64() < 2*g.Share-1
		})
	case messages.Guess_KIND_UNSPECIFIED:
	}
}

// drawRows draws a share of the rows. Owners draw the same of those that they share.
func (l *lane) drawRows(g *messages.Guess) []bool {
	drawn := make([]bool, len(l.rows))
	for r := range l.rows {
		name := uint64(l.id)<<32 + uint64(r)
		if r < l.shared {
			hash := fnv.New64a()
			hash.Write([]byte(l.rows[r].key))
			name = hash.Sum64()
		}
		drawn[r] = float64(rand.NewPCG(g.Seed, name).Uint64()>>11) < g.Share*(1<<53)
	}
	return drawn
}

// keepBest fixes the variables at their values in the best plan, but for some pieces and some variables.
// A piece in which that plan has a value that is gone is never fixed.
func (l *lane) keepBest(sparesPiece func(*openPiece) bool, spares func(p *openPiece, local int32) bool) {
	if l.best == nil {
		return
	}
	for i := range l.open {
		p := &l.open[i]
		if sparesPiece(p) {
			continue
		}
		for _, local := range p.free {
			if v := l.pieces[p.index].from + local; l.live[l.first[v]+l.best[v]] && !spares(p, local) {
				l.fix(p, v, l.best[v])
			}
		}
	}
}

func (l *lane) fix(p *openPiece, v, value int32) {
	for option := l.first[v]; option < l.first[v+1]; option++ {
		if option != l.first[v]+value {
			l.drop(p, option)
		}
	}
}

// leaning is a variable that a blend has not decided, or a piece with such a one.
type leaning struct {
	p *openPiece
	// local is piece.Free for a whole piece.
	local, value int32
	weight       float64
}

// round fixes the share of the undecided that lean most. Only the lead may fix one that has half its weight or less,
// since two owners could then take the same thing.
func (l *lane) round(g *messages.Guess, random *rand.Rand) {
	var all []leaning
	for i := range l.open {
		p := &l.open[i]
		whole := p.heaviest().weight
		for _, local := range p.free {
			if whole >= decided {
				break
			}
			weights := l.weigh(p, local)
			value := favourite(weights)
			if weights[value] >= decided {
				continue
			}
			if g.Kind == messages.Guess_ROUND_PIECES {
				all = append(all, leaning{p, piece.Free, 0, whole + noise*(random.Float64()-1)})
				break
			}
			all = append(all, leaning{p, local, value, weights[value] + noise*(random.Float64()-1)})
		}
	}
	slices.SortFunc(all, func(a, b leaning) int { return cmp.Compare(b.weight, a.weight) })
	count := int(g.Share*float64(len(all)) + random.Float64())
	for i, chosen := range all {
		if led := g.Lead && i == 0; !led && (i >= count || chosen.weight <= 0.5) {
			break
		}
		from := l.pieces[chosen.p.index].from
		if chosen.local != piece.Free {
			l.fix(chosen.p, from+chosen.local, chosen.value)
			continue
		}
		values := chosen.p.heaviest().values
		for _, local := range chosen.p.free {
			l.fix(chosen.p, from+local, values[local])
		}
	}
}
