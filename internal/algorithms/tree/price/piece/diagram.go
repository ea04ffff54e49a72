package piece

import "github.com/adopt/adopt/internal/cost/vector"

// Diagram solves a piece as a shortest path. It has a layer of arcs for each variable, and a path for each assignment that
// the piece's tables and sums allow. Node 0 is the end, and every arc leads to a node of a lower number.
type Diagram struct {
	// arcs is sorted by the node that they leave, and leaving gives each node's first, and then their end.
	arcs    []arc
	leaving []int32
	labels  []label
	// whole is the diagram that no filter has cut.
	whole *Diagram
}

type arc struct{ from, to, label int32 }

// label is a variable's value, and what the piece's own constraints charge on an arc that has it.
type label struct {
	variable, value int32
	cost            int64
}

// Arcs counts the diagram's arcs.
func (d *Diagram) Arcs() int { return len(d.arcs) }

func (d *Diagram) start() int32 { return int32(len(d.leaving)) - 2 }

// Cost implements Solver.
func (d *Diagram) Cost(values []int32) int64 {
	d = d.whole
	if len(d.arcs) == 0 {
		return Out
	}
	var total int64
	for node := d.start(); node != 0; {
		next := int32(-1)
		for _, a := range d.arcs[d.leaving[node]:d.leaving[node+1]] {
			if l := &d.labels[a.label]; l.value == values[l.variable] {
				next, total = a.to, min(Out, total+l.cost)
			}
		}
		if next < 0 {
			return Out
		}
		node = next
	}
	return total
}

// backward returns the cost of each label, and the least from each node to the end.
func (d *Diagram) backward(q Question, s *Scratch) (labels, behind []int64) {
	for variable, value := range q.Values {
		if value != Free {
			costs := q.costsOf(int32(variable))
			vector.Fill(costs, Out)
			costs[value] = 0
		}
	}
	labels = sized(&s.labels, len(d.labels))
	for i, l := range d.labels {
		labels[i] = min(Out, q.Costs[q.First[l.variable]+l.value]+l.cost)
	}
	behind = sized(&s.behind, len(d.leaving)-1)
	vector.Fill(behind, Out)
	behind[0] = 0
	for _, a := range d.arcs {
		behind[a.from] = min(behind[a.from], labels[a.label]+behind[a.to])
	}
	s.Work += int64(len(d.arcs) + 2*len(d.labels))
	return labels, behind
}

// Solve implements Solver.
func (d *Diagram) Solve(q Question, picks []int32, s *Scratch) int64 {
	if len(d.arcs) == 0 {
		return Out
	}
	labels, behind := d.backward(q, s)
	least := behind[d.start()]
	for node := d.start(); node != 0 && least < Out; {
		for _, a := range d.arcs[d.leaving[node]:d.leaving[node+1]] {
			if labels[a.label]+behind[a.to] == behind[node] {
				l := &d.labels[a.label]
				picks[l.variable], node = l.value, a.to
				break
			}
		}
	}
	return least
}

// Filter implements Solver. It makes a new diagram once half of the arcs are gone, so all along a branch of a search
// take no more memory than the first.
func (d *Diagram) Filter(q Question, limit int64, s *Scratch) Solver {
	labels, behind := d.backward(q, s)
	ahead := sized(&s.ahead, len(behind))
	vector.Fill(ahead, Out)
	ahead[d.start()] = 0
	margins := sized(&s.margins, len(labels))
	vector.Fill(margins, Out)
	alive := 0
	for i := len(d.arcs) - 1; i >= 0; i-- {
		a := d.arcs[i]
		reached := ahead[a.from] + labels[a.label]
		if through := reached + behind[a.to]; through <= limit {
			ahead[a.to] = min(ahead[a.to], reached)
			margins[a.label] = through
			alive++
		}
	}
	s.Work += int64(2 * len(d.arcs))
	for _, variable := range q.Open {
		vector.Fill(q.costsOf(variable), Out)
	}
	for i, l := range d.labels {
		if margins[i] < Out {
			q.Costs[q.First[l.variable]+l.value] = labels[i] - l.cost
		}
	}
	if alive == 0 || 2*alive > len(d.arcs) {
		return d
	}
	return d.keeping(alive, s, func(a arc) bool { return ahead[a.from]+labels[a.label]+behind[a.to] <= limit })
}

// keeping returns the diagram of some arcs, each of which must lie on a path of such arcs.
func (d *Diagram) keeping(count int, s *Scratch, keeps func(arc) bool) *Diagram {
	kept := &Diagram{arcs: make([]arc, 0, count), leaving: []int32{0}, labels: d.labels, whole: d.whole}
	numbers := sized(&s.numbers, len(d.leaving))
	numbers[0] = 0
	last := int32(0)
	for _, a := range d.arcs {
		if !keeps(a) {
			continue
		}
		if a.from != last {
			last, numbers[a.from] = a.from, int32(len(kept.leaving))
			kept.leaving = append(kept.leaving, int32(len(kept.arcs)))
		}
		kept.arcs = append(kept.arcs, arc{numbers[a.from], numbers[a.to], a.label})
	}
	kept.leaving = append(kept.leaving, int32(len(kept.arcs)))
	return kept
}
