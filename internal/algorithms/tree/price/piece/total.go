package piece

import (
	"math"
	"slices"
)

// Total solves a piece that is one sum, by dynamic programming on its running total: a knapsack with a choice of values.
//
// It counts totals in steps above the least. A sum with only an upper limit is mirrored, so that more is never worse.
// Then only values that are dearer and heavier than the cheapest matter, and only until the limit is reached.
type Total struct {
	limit Limit
	// A total of n steps is base + n*step.
	base, step int64
	first      []int32
	steps      []int32
	// enough is the fewest steps that cost nothing, and tooMany the fewest that are forbidden or out of reach.
	enough, tooMany int
}

// move is one value of a variable, counted from the variable's lightest that is worth trying.
type move struct {
	value, rise int32
	cost        int64
}

// layer is a variable with several moves. After it, the running totals from low to high are kept, from offset on.
type layer struct {
	variable          int32
	firstMove, moves  int
	widest            int
	low, high, offset int
}

// Measure says how large a sum is as a running total.
type Measure struct {
	// Steps is how many totals it can reach above its least, and Cells bounds those that a Total keeps in all.
	Steps, Cells float64
	// Count is set if no variable moves it by more than a step, and its limits are whole steps.
	Count bool
}

// Measure measures a sum.
func (s Sum) Measure() Measure {
	var base, span, step, widest int64
	for _, row := range s.Weights {
		least, most := slices.Min(row), slices.Max(row)
		base, span, widest = base+least, span+most-least, max(widest, most-least)
		for _, weight := range row {
			step = gcd(step, weight-least)
		}
	}
	step = max(step, 1)
	kept := span
	if s.Under >= Out {
		kept = min(kept, base+span-s.Least)
	}
	if s.Over >= Out {
		kept = min(kept, s.Most-base)
	}
	m := Measure{Steps: float64(max(1, span/step)), Cells: float64(1+max(0, kept)/step) * float64(len(s.Weights))}
	m.Count = widest <= step && (s.Least-base)%step == 0 && (s.Most-base)%step == 0
	if span/step > math.MaxInt32 {
		m.Cells = math.Inf(1)
	}
	return m
}

// NewTotal returns the solver of a sum, whose Cells must fit in memory.
func NewTotal(limit Limit, weights [][]int64) *Total {
	sign := int64(1)
	if limit.Under == 0 {
		limit, sign = limit.mirrored(), -1
	}
	t := &Total{limit: limit, first: []int32{0}}
	var rises []int64
	var span int64
	for _, row := range weights {
		least := min(sign*slices.Min(row), sign*slices.Max(row))
		t.base += least
		span += slices.Max(row) - slices.Min(row)
		for _, weight := range row {
			rises = append(rises, sign*weight-least)
			t.step = gcd(t.step, sign*weight-least)
		}
		t.first = append(t.first, int32(len(rises)))
	}
	t.step = max(t.step, 1)
	for _, rise := range rises {
		t.steps = append(t.steps, int32(rise/t.step))
	}
	t.tooMany = int(span/t.step) + 1
	t.enough = int(min((max(0, limit.Least-t.base)+t.step-1)/t.step, int64(t.tooMany)))
	if limit.Over >= Out {
		t.tooMany = int(min(max(-t.step, limit.Most-t.base)/t.step+1, int64(t.tooMany)))
	}
	return t
}

// Cost implements Solver.
func (t *Total) Cost(values []int32) int64 {
	steps := 0
	for variable, value := range values {
		steps += int(t.steps[t.first[variable]+value])
	}
	return t.costAt(steps)
}

func (t *Total) costAt(steps int) int64 { return t.limit.Cost(t.base + int64(steps)*t.step) }

// run is one pass of the dynamic programme.
type run struct {
	*Total
	*Scratch
	// start and paid are the steps and the cost of the variables' first moves, where those are the only ones.
	start int
	paid  int64
	// ceiling is the highest running total. If saturates is set, it stands for all higher ones too.
	ceiling   int
	saturates bool
}

// Solve implements Solver.
func (t *Total) Solve(q Question, picks []int32, s *Scratch) int64 {
	r := t.newRun(q, s)
	for _, variable := range q.Open {
		costs, steps := q.costsOf(variable), t.steps[t.first[variable]:]
		cheapest := 0
		for value, cost := range costs {
			if cost < costs[cheapest] || cost == costs[cheapest] && steps[value] > steps[cheapest] {
				cheapest = value
			}
		}
		picks[variable] = int32(cheapest)
		first := len(s.moves)
		for value, cost := range costs {
			dominated := r.saturates && value != cheapest && steps[value] <= steps[cheapest]
			if cost < Out && !dominated {
				s.moves = append(s.moves, move{int32(value), steps[value], cost})
			}
		}
		r.close(variable, first)
	}
	s.Work += int64(4 * len(q.Open))
	least, end := r.forward()
	if least < Out {
		r.trace(end, picks)
	}
	return least
}

func (t *Total) newRun(q Question, s *Scratch) run {
	s.moves, s.layers = s.moves[:0], s.layers[:0]
	r := run{Total: t, Scratch: s, saturates: t.limit.Over == 0}
	for variable, value := range q.Values {
		if value != Free {
			r.start += int(t.steps[t.first[variable]+value])
		}
	}
	return r
}

// close makes a layer of a variable's moves, if it has several.
func (r *run) close(variable int32, first int) {
	moves := r.moves[first:]
	switch len(moves) {
	case 0:
		r.paid = Out
		return
	case 1:
		r.start += int(moves[0].rise)
		r.paid = min(Out, r.paid+moves[0].cost)
		r.moves = r.moves[:first]
		return
	}
	lightest, heaviest := moves[0].rise, moves[0].rise
	for _, m := range moves[1:] {
		lightest, heaviest = min(lightest, m.rise), max(heaviest, m.rise)
	}
	for i := range moves {
		moves[i].rise -= lightest
	}
	r.start += int(lightest)
	r.layers = append(r.layers, layer{variable: variable, firstMove: first, moves: len(moves), widest: int(heaviest - lightest)})
}

// frame gives each layer the running totals that can be reached and can still end well. It returns how many that makes,
// or 0 if a layer has none.
func (r *run) frame() int {
	r.ceiling = r.tooMany - 1 - r.start
	if r.saturates {
		r.ceiling = max(0, r.enough-r.start)
	}
	needed, remaining := 0, 0
	if r.limit.Under >= Out {
		needed = r.enough - r.start
	}
	for i := range r.layers {
		remaining += r.layers[i].widest
	}
	if r.ceiling < 0 || needed > min(remaining, r.ceiling) {
		return 0
	}
	cells, high := 1, 0
	for i := range r.layers {
		l := &r.layers[i]
		remaining -= l.widest
		high = min(high+l.widest, r.ceiling)
		l.low, l.high, l.offset = max(0, needed-remaining), high, cells
		cells += l.high - l.low + 1
	}
	return cells
}

// before returns the layer before one. That before the first has the one running total 0.
func (r *run) before(index int) layer {
	if index == 0 {
		return layer{}
	}
	return r.layers[index-1]
}

func (l *layer) cells(table []int64) []int64 { return table[l.offset : l.offset+l.high-l.low+1] }

// forward fills ahead with the least cost of each running total. It returns the optimum, and the total that has it.
func (r *run) forward() (least int64, end int) {
	cells := r.frame()
	if cells == 0 || r.paid >= Out {
		return Out, 0
	}
	table := sized(&r.ahead, cells)
	fill(table, Out)
	table[0] = r.paid
	for i := range r.layers {
		from, to := r.before(i), &r.layers[i]
		source, target := from.cells(table), to.cells(table)
		for _, m := range r.moves[to.firstMove : to.firstMove+to.moves] {
			low, high := max(from.low, to.low-int(m.rise)), min(from.high, to.high-int(m.rise))
			if low <= high {
				relax(target[low+int(m.rise)-to.low:], source[low-from.low:high+1-from.low], m.cost)
			}
			if beyond := max(from.low, high+1); r.saturates && beyond <= from.high {
				last := &target[len(target)-1]
				*last = min(*last, slices.Min(source[beyond-from.low:])+m.cost)
			}
			r.Work += int64(4 + len(source)/2)
		}
	}
	least = Out
	last := r.before(len(r.layers))
	for i, cost := range last.cells(table) {
		if cost < least {
			if cost += r.costAt(r.start + last.low + i); cost < least {
				least, end = cost, last.low+i
			}
		}
	}
	return least, end
}

// relax lowers each of target to what source has at the same index, plus a cost.
func relax(target, source []int64, cost int64) {
	target = target[:len(source)]
	for i, before := range source {
		target[i] = min(target[i], before+cost)
	}
}

// trace walks back from a last running total along moves that account for its cost.
func (r *run) trace(total int, picks []int32) {
	for i := len(r.layers) - 1; i >= 0; i-- {
		picks[r.layers[i].variable], total = r.cause(i, total)
	}
}

func (r *run) cause(index, total int) (value int32, earlier int) {
	from, to := r.before(index), &r.layers[index]
	cost := r.ahead[to.offset+total-to.low]
	for _, m := range r.moves[to.firstMove : to.firstMove+to.moves] {
		high := total - int(m.rise)
		if r.saturates && total == r.ceiling {
			high = from.high
		}
		for earlier = max(from.low, total-int(m.rise)); earlier <= min(high, from.high); earlier++ {
			if r.ahead[from.offset+earlier-from.low]+m.cost == cost {
				return m.value, earlier
			}
		}
	}
	panic("a running total has no cause")
}

// Filter implements Solver.
func (t *Total) Filter(q Question, limit int64, s *Scratch) Solver {
	r := t.newRun(q, s)
	for _, variable := range q.Open {
		first, costs := len(s.moves), q.costsOf(variable)
		for value, cost := range costs {
			if cost <= limit {
				s.moves = append(s.moves, move{int32(value), t.steps[int(t.first[variable])+value], cost})
			} else {
				costs[value] = Out
			}
		}
		r.close(variable, first)
	}
	if least, _ := r.forward(); least > limit {
		for _, variable := range q.Open {
			fill(q.costsOf(variable), Out)
		}
		return t
	}
	r.backward(q, limit)
	return t
}

// backward fills behind with the least cost from each running total to the end, and drops the moves that cost too much.
func (r *run) backward(q Question, limit int64) {
	last := r.before(len(r.layers))
	table := sized(&r.behind, last.offset+last.high-last.low+1)
	fill(table, Out)
	for total := last.low; total <= last.high; total++ {
		table[last.offset+total-last.low] = r.costAt(r.start + total)
	}
	for i := len(r.layers) - 1; i >= 0; i-- {
		from, to := r.before(i), &r.layers[i]
		ahead, behind, later := from.cells(r.ahead), from.cells(table), to.cells(table)
		for _, m := range r.moves[to.firstMove : to.firstMove+to.moves] {
			high := from.high
			if !r.saturates {
				high = min(high, to.high-int(m.rise))
			}
			best := Out
			for total := max(from.low, to.low-int(m.rise)); total <= high; total++ {
				rest := m.cost + later[min(total+int(m.rise), to.high)-to.low]
				behind[total-from.low] = min(behind[total-from.low], rest)
				best = min(best, ahead[total-from.low]+rest)
			}
			if best > limit {
				q.costsOf(to.variable)[m.value] = Out
			}
			r.Work += int64(4 + len(ahead))
		}
	}
}
