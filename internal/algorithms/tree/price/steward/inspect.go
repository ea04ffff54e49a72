package steward

import (
	"math"

	"github.com/adopt/adopt/messages"
)

// decided is the weight from which a blend counts as having chosen a value. Nearer to 1, it takes more rounds to see a plan.
const decided = 0.96

// experience is the mean gain in bound from keeping to a variable's lower values, and to its upper ones: its pseudo-costs.
type experience [2]mean

// A variable's mean is taken over ownLessons, and that of all over usualLessons. Fewer follow a search as it moves on, but are noisier.
const ownLessons, usualLessons = 12, 48

func (s *Steward) learn(lesson *messages.Lesson) {
	side := 0
	if lesson.Upper {
		side = 1
	}
	s.experience[lesson.Variable][side].add(lesson.Gain, ownLessons)
	s.usual[side].add(lesson.Gain, usualLessons)
}

type mean struct{ gain, count float64 }

func (m *mean) add(gain, most float64) {
	m.count = min(m.count+1, most)
	m.gain += (gain - m.gain) / m.count
}

// expected is the gain from one side of a variable. The usual gain counts as one more lesson.
// A steward that has had none expects much, so that each gets its chance.
func (s *Steward) expected(v int32, side int) float64 {
	own, usual := s.experience[v][side], s.usual[side]
	if usual.count == 0 {
		return s.trueCharge.Ceiling
	}
	return (own.gain*own.count + usual.gain + 1) / (own.count + 1)
}

// weigh returns the weight that a blend gives each value of one of its variables.
func (l *lane) weigh(p *openPiece, local int32) []float64 {
	v := l.pieces[p.index].from + local
	weights := l.weights[:l.first[v+1]-l.first[v]]
	clear(weights)
	for i := range p.blend {
		weights[p.blend[i].values[local]] += p.blend[i].weight
	}
	return weights
}

// favourite returns the value with the most weight.
func favourite(weights []float64) (value int32) {
	for other, weight := range weights {
		if weight > weights[value] {
			value = int32(other)
		}
	}
	return value
}

func (l *lane) inspect() *messages.Inspection {
	found := &messages.Inspection{Score: -1}
	for i := range l.open {
		p := &l.open[i]
		leaning := p.heaviest().weight
		if leaning > 1-negligible && found.Variable != nil {
			continue
		}
		before := found.Undecided
		for _, local := range p.free {
			l.consider(found, l.pieces[p.index].from+local, l.weigh(p, local))
		}
		if found.Undecided > before {
			found.PieceLeaning = max(found.PieceLeaning, leaning)
		}
		l.scratch.Work += int64(len(p.free) * (8 + len(p.blend)))
	}
	for i, r := range l.listed {
		a := &l.ledgers[r]
		found.TotalsMoved += (a.total - a.totalMark) * (a.total - a.totalMark) / a.mobility
		if i >= l.outward {
			found.PricesMoved += (a.price - a.priceMark) * (a.price - a.priceMark) * a.mobility
			found.Missed += (a.price - float64(l.prices[r])) * (a.price - float64(l.prices[r])) * a.mobility
		}
		a.totalMark, a.priceMark = a.total, a.price
	}
	if found.Undecided == 0 {
		l.proposed = l.rounded(l.proposed, func(p *openPiece) *answer { return p.heaviest().answer })
		found.Proposal = l.propose()
	}
	return found
}

// consider finds the cut that divides a variable's weight most evenly, with live values on both sides.
func (l *lane) consider(found *messages.Inspection, v int32, weights []float64) {
	leaning := weights[favourite(weights)]
	if leaning < decided {
		found.Undecided++
		found.VariableLeaning = max(found.VariableLeaning, leaning)
	}
	if leaning > 1-negligible && found.Variable != nil {
		return
	}
	cut, below, sum, last := int32(none), 0.0, 0.0, int32(none)
	for value, weight := range weights {
		if !l.live[l.first[v]+int32(value)] {
			continue
		}
		// Of two cuts that are as even, the one next to the weight is better.
		if last != none && (cut == none || math.Abs(sum-0.5) < math.Abs(below-0.5) || sum == 0) {
			cut, below = last, sum
		}
		sum, last = sum+weight, int32(value)
	}
	score := l.expected(v, 0) * (1 - below) * l.expected(v, 1) * below
	if leaning >= decided {
		score *= negligible
	}
	if score > found.Score {
		found.Variable, found.Cut, found.Below, found.Score = &v, cut, below, score
	}
}

// rounded returns the values that an answer for each open piece makes. It reuses a buffer.
func (l *lane) rounded(values []int32, pick func(*openPiece) *answer) []int32 {
	values = append(values[:0], l.values...)
	for i := range l.open {
		if p := &l.open[i]; len(p.blend) > 0 {
			copy(values[l.pieces[p.index].from:], pick(p).values)
		}
	}
	return values
}

func (l *lane) propose() *messages.Proposal {
	cost, totals := l.assess(l.proposed)
	l.scratch.Work += int64(8*len(l.proposed) + len(totals))
	return &messages.Proposal{Cost: cost, Totals: totals[:l.shared]}
}
