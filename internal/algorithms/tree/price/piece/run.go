package piece

import (
	"slices"

	"github.com/adopt/adopt/internal/cost/vector"
)

// move is one value of a variable, counted from the variable's lightest that is worth trying.
type move struct {
	value, rise int32
	// regret is the least that it adds to a lower bound: see offers.regret.
	cost, regret int64
}

// layer is a variable with several moves. After it, the running totals from low to high are kept, from offset on.
type layer struct {
	variable          int32
	firstMove, moves  int
	widest            int
	low, high, offset int
}

// run is one pass of a Total's dynamic programme.
type run struct {
	*Total
	*Scratch
	// start and paid are the steps and the cost of the variables that have one move, and start has the others' lightest too.
	start int
	paid  int64
	// ceiling is the highest running total. If saturates is set, it stands for all higher ones too.
	ceiling   int
	saturates bool
}

// settle takes a variable that has one move, or none.
func (r *run) settle(moves []move) {
	if len(moves) == 0 {
		r.paid = Out
		return
	}
	r.start += int(moves[0].rise)
	r.paid = min(Out, r.paid+moves[0].cost)
}

// addLayer takes a variable whose moves are the last, from first on.
func (r *run) addLayer(variable int32, first int) {
	moves := r.moves[first:]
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
	vector.Fill(table, Out)
	table[0] = r.paid
	for i := range r.layers {
		from, to := r.before(i), &r.layers[i]
		source, target := from.cells(table), to.cells(table)
		for _, m := range r.moves[to.firstMove : to.firstMove+to.moves] {
			low, high := max(from.low, to.low-int(m.rise)), min(from.high, to.high-int(m.rise))
			if low <= high {
				vector.Relax(target[low+int(m.rise)-to.low:], source[low-from.low:high+1-from.low], m.cost)
			}
			if beyond := max(from.low, high+1); r.saturates && beyond <= from.high {
				last := &target[len(target)-1]
				*last = min(*last, slices.Min(source[beyond-from.low:])+m.cost)
			}
			r.Work += int64(10 + len(source)/4)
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

// backward fills behind with the least cost from each running total to the end, and drops the moves that cost too much.
func (r *run) backward(q Question, limit int64) {
	last := r.before(len(r.layers))
	table := sized(&r.behind, last.offset+last.high-last.low+1)
	vector.Fill(table, Out)
	for total := last.low; total <= last.high; total++ {
		table[last.offset+total-last.low] = r.costAt(r.start + total)
	}
	for i := len(r.layers) - 1; i >= 0; i-- {
		from, to := r.before(i), &r.layers[i]
		ahead, behind, later := from.cells(r.ahead), from.cells(table), to.cells(table)
		for _, m := range r.moves[to.firstMove : to.firstMove+to.moves] {
			best, rise := Out, int(m.rise)
			low, high := max(from.low, to.low-rise), min(from.high, to.high-rise)
			if low <= high {
				reached := later[low+rise-to.low : high+1+rise-to.low]
				vector.Relax(behind[low-from.low:], reached, m.cost)
				best = vector.MinSum(reached, ahead[low-from.low:]) + m.cost
			}
			for total := max(from.low, high+1); r.saturates && total <= from.high; total++ {
				rest := m.cost + later[len(later)-1]
				behind[total-from.low] = min(behind[total-from.low], rest)
				best = min(best, ahead[total-from.low]+rest)
			}
			if best > limit {
				q.costsOf(to.variable)[m.value] = Out
			}
			r.Work += int64(12 + len(ahead)/2)
		}
	}
}
