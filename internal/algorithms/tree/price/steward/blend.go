package steward

import (
	"slices"

	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/internal/algorithms/tree/price/row"
)

// negligible is a weight that is only rounding.
const negligible = 1e-9

// patience is for how many rounds an answer without weight is kept. It saves finding the answer again, and is looked at
// in each round.
const patience = 12

// pull is how a row's price responds as this owner moves its total, if all others move theirs in proportion to their
// mobility. Since each expects that of the others, all can move at once without overshooting.
type pull struct {
	row.Slopes
	// pressure grows by stiffness for each unit of total. gap is that of Slopes.Price.
	pressure, stiffness, gap float64
	price                    float64
	// curvature is stiffness while the price follows the pressure, and otherwise 0.
	curvature float64
}

func (p *pull) press(pressure float64) {
	price, follows := p.Price(pressure, p.gap)
	p.pressure, p.price, p.curvature = pressure, price, 0
	if follows {
		p.curvature = p.stiffness
	}
}

// move changes the blend's total in a row.
func (l *lane) move(r int32, amount float64) {
	l.ledgers[r].total += amount
	p := &l.pulls[r]
	p.press(p.pressure + p.stiffness*amount)
}

// shift books a change in an answer's weight.
func (l *lane) shift(a *answer, weight float64) {
	if weight == 0 {
		return
	}
	l.blended += weight * a.cost
	for _, t := range a.totals {
		l.move(t.row, weight*t.amount)
	}
}

// solve asks each piece for its best answer to the prices, and adds that to its blend. It returns the answers' total.
func (l *lane) solve() (total int64) {
	for i := range l.open {
		p := &l.open[i]
		q := l.question(p.view)
		least := p.fixed
		for _, v := range p.free {
			least = min(piece.Out, least+l.price(q.First[v], q.First[v+1]))
		}
		picks := l.picks[:len(q.Values)]
		if p.optimum = p.solver.Solve(q, picks, &l.scratch); p.optimum >= piece.Out || least >= piece.Out {
			return piece.Out
		}
		total = min(piece.Out, total+least+p.optimum)
		l.offer(p, q, picks)
		l.scratch.Work += int64(12 + 6*len(p.free) + len(p.ranges))
	}
	return total
}

// price works out what a variable's options cost at the prices. It takes the least off them all, and returns it.
func (l *lane) price(first, end int32) (least int64) {
	least = piece.Out
	priced := l.priced[first:end]
	for i := range priced {
		option := first + int32(i)
		cost := piece.Out
		if l.live[option] {
			cost = l.costs[option]
			for _, e := range l.entriesOf(option) {
				cost += l.prices[e.row] * e.weight
			}
		}
		priced[i], least = cost, min(least, cost)
	}
	for i, cost := range priced {
		if cost < piece.Out {
			priced[i] = min(piece.Out, cost-least)
		}
	}
	return least
}

// offer adds an answer to a blend, unless it is there. The first has all the weight.
func (l *lane) offer(p *openPiece, q piece.Question, picks []int32) {
	for i := range p.blend {
		if part := &p.blend[i]; agree(part.values, picks, p.free) {
			part.idle = 0
			return
		}
	}
	part := portion{answer: l.newAnswer(p, q, picks)}
	if len(p.blend) == 0 {
		part.weight = 1
		l.shift(part.answer, 1)
	}
	p.blend = append(p.blend, part)
}

func agree(a, b, variables []int32) bool {
	for _, v := range variables {
		if a[v] != b[v] {
			return false
		}
	}
	return true
}

func (l *lane) newAnswer(p *openPiece, q piece.Question, picks []int32) *answer {
	a, cost := &answer{values: slices.Clone(q.Values)}, p.fixed+p.optimum
	for _, v := range p.free {
		option := q.First[v] + picks[v]
		a.values[v], cost = picks[v], cost+l.costs[option]-l.priced[option]
	}
	totals := l.difference[:0]
	for v, value := range a.values {
		for _, e := range l.entriesOf(q.First[v] + value) {
			switch seen := &l.seen[e.row]; {
			case !l.isListed[e.row]:
			case seen.options == 0:
				seen.options, seen.at = 1, int32(len(totals))
				totals = append(totals, total{e.row, float64(e.weight)})
			default:
				totals[seen.at].amount += float64(e.weight)
			}
		}
	}
	for _, t := range totals {
		l.seen[t.row].options = 0
	}
	slices.SortFunc(totals, func(x, y total) int { return int(x.row - y.row) })
	a.cost, a.totals, l.difference = float64(cost), slices.Clone(totals), totals
	l.scratch.Work += int64(80 + 3*len(a.values) + 8*len(totals))
	return a
}

// reblend moves each piece's weight towards its cheapest answer, as far as the rising prices make that pay.
func (l *lane) reblend() {
	for i := range l.open {
		blend := l.open[i].blend
		if len(blend) < 2 {
			continue
		}
		best, least := 0, 0.0
		for j := range blend {
			cost := blend[j].cost
			for _, t := range blend[j].totals {
				cost += l.pulls[t.row].price * t.amount
			}
			if j == 0 || cost < least {
				best, least = j, cost
			}
			l.scratch.Work += int64(4 + len(blend[j].totals))
		}
		for j := range blend {
			if j != best && blend[j].weight > 0 {
				l.trade(&blend[j], &blend[best])
			}
		}
	}
}

// trade moves weight between two answers of a piece: a pairwise step of Frank and Wolfe.
func (l *lane) trade(from, to *portion) {
	l.difference = subtract(l.difference[:0], to.totals, from.totals)
	cost := to.cost - from.cost
	slope, curvature := cost, 0.0
	for _, d := range l.difference {
		p := &l.pulls[d.row]
		slope += p.price * d.amount
		curvature += p.curvature * d.amount * d.amount
	}
	l.scratch.Work += int64(12 + 2*len(to.totals) + 8*len(l.difference))
	step := from.weight
	if slope > 0 {
		step = -to.weight
	}
	if slope == 0 || step == 0 {
		return
	}
	if curvature*step*step > -slope*step {
		step = -slope / curvature
	}
	// A row may begin to follow its pressure on the way. If that turns the slope, the secant is short enough.
	after := cost
	for _, d := range l.difference {
		p := &l.pulls[d.row]
		price, _ := p.Price(p.pressure+p.stiffness*step*d.amount, p.gap)
		after += price * d.amount
	}
	if after*slope < 0 {
		step *= slope / (slope - after)
	}
	for _, d := range l.difference {
		l.move(d.row, step*d.amount)
	}
	l.blended += step * cost
	from.weight -= step
	to.weight += step
}

// subtract appends the rows in which two totals differ.
func subtract(difference, a, b []total) []total {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].row < b[0].row:
			difference, a = append(difference, a[0]), a[1:]
		case a[0].row > b[0].row:
			difference, b = append(difference, total{b[0].row, -b[0].amount}), b[1:]
		default:
			if a[0].amount != b[0].amount {
				difference = append(difference, total{a[0].row, a[0].amount - b[0].amount})
			}
			a, b = a[1:], b[1:]
		}
	}
	for _, t := range b {
		difference = append(difference, total{t.row, -t.amount})
	}
	return append(difference, a...)
}

// age forgets the answers that have long had no weight.
func (l *lane) age() {
	for i := range l.open {
		p := &l.open[i]
		if len(p.blend) < 2 {
			continue
		}
		kept := p.blend[:0]
		for _, part := range p.blend {
			if part.idle++; part.weight > 0 {
				part.idle = 0
			}
			if part.idle <= patience {
				kept = append(kept, part)
			}
		}
		p.blend = kept
	}
}

func (p *openPiece) heaviest() *portion {
	best := &p.blend[0]
	for i := range p.blend {
		if p.blend[i].weight > best.weight {
			best = &p.blend[i]
		}
	}
	return best
}
