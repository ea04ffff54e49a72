package piece

import (
	"encoding/binary"
	"math"
	"slices"
)

// Blueprint describes a piece. Its variables are numbered in the order of the diagram's layers.
type Blueprint struct {
	Sizes  []int32
	Tables []Table
	Sums   []Sum
}

// Table gives a cost to each combination of some variables' values, the last variable changing fastest.
type Table struct {
	Scope []int32
	Costs []int64
}

// Sum has a weight for each value of each variable of its scope, which is ascending.
type Sum struct {
	Limit
	Scope   []int32
	Weights [][]int64
}

// Key is the same for two blueprints only if they are, so that pieces of one form can share a diagram.
func (b Blueprint) Key() string {
	key := appendAll(nil, b.Sizes)
	key = binary.AppendUvarint(key, uint64(len(b.Tables)))
	for _, table := range b.Tables {
		key = appendAll(appendAll(key, table.Scope), table.Costs)
	}
	for _, sum := range b.Sums {
		key = appendAll(appendAll(key, sum.Scope), []int64{sum.Least, sum.Most, sum.Under, sum.Over})
		for _, weights := range sum.Weights {
			key = appendAll(key, weights)
		}
	}
	return string(key)
}

func appendAll[T int32 | int64](key []byte, numbers []T) []byte {
	key = binary.AppendUvarint(key, uint64(len(numbers)))
	for _, number := range numbers {
		key = binary.AppendVarint(key, int64(number))
	}
	return key
}

// safe stands for every running total that the rest of its sum cannot make cost anything.
const safe = math.MinInt64

// compiler unrolls a blueprint. A state has a slot for each variable's value and each sum's running total, but only the
// slots that later layers need tell two states apart.
type compiler struct {
	Blueprint
	stages []stage
	slots  []int64
}

// stage is what happens at one variable.
type stage struct {
	// tables are those that it completes.
	tables []Table
	terms  []term
	// carried lists the slots that matter after it.
	carried []int
}

// term is a variable's part in a sum. least and most are what the later variables can add.
type term struct {
	*Sum
	slot        int
	opens       bool
	weights     []int64
	least, most int64
}

// rawArc leads to a state of the next layer.
type rawArc struct {
	to, value int32
	cost      int64
}

// rawLayer has the arcs that leave each state, and where those of each end.
type rawLayer struct {
	arcs []rawArc
	ends []int32
}

// foresight is how many layers are taken to be as wide as the present one. More gives up sooner on a diagram that is too
// large, and on some that are not.
const foresight = 8

// Compile returns the diagram of a piece, or nil if more than so many arcs might have to be tried. It says how many were.
func Compile(b Blueprint, mostArcs int) (diagram *Diagram, tried int) {
	c := &compiler{Blueprint: b, stages: make([]stage, len(b.Sizes)), slots: make([]int64, len(b.Sizes)+len(b.Sums))}
	c.schedule()
	layers := make([]rawLayer, len(b.Sizes))
	states, count := []int64(nil), 1
	for variable, size := range b.Sizes {
		arcs := count * int(size)
		if tried+arcs*min(len(b.Sizes)-variable, foresight) > mostArcs {
			return nil, tried
		}
		tried += arcs
		layers[variable], states, count = c.expand(variable, states, count)
	}
	return reduce(layers), tried
}

func (c *compiler) schedule() {
	needed := make([]int32, len(c.Sizes))
	for _, table := range c.Tables {
		last := slices.Max(table.Scope)
		c.stages[last].tables = append(c.stages[last].tables, table)
		for _, variable := range table.Scope {
			needed[variable] = max(needed[variable], last)
		}
	}
	for variable, until := range needed {
		c.carry(variable, int32(variable), until)
	}
	for i := range c.Sums {
		sum, slot := &c.Sums[i], len(c.Sizes)+i
		var least, most int64
		for at, variable := range slices.Backward(sum.Scope) {
			weights := sum.Weights[at]
			c.stages[variable].terms = append(c.stages[variable].terms, term{sum, slot, at == 0, weights, least, most})
			least += slices.Min(weights)
			most += slices.Max(weights)
		}
		c.carry(slot, sum.Scope[0], sum.Scope[len(sum.Scope)-1])
	}
}

func (c *compiler) carry(slot int, from, until int32) {
	for variable := from; variable < until; variable++ {
		c.stages[variable].carried = append(c.stages[variable].carried, slot)
	}
}

// expand gives each of count states, whose slots lie end to end, an arc for each value that may follow it.
func (c *compiler) expand(variable int, states []int64, count int) (layer rawLayer, next []int64, nextCount int) {
	var known []int
	if variable > 0 {
		known = c.stages[variable-1].carried
	}
	at := &c.stages[variable]
	numbers := make(map[string]int32, count)
	var key []byte
	for state := range count {
		for value := range c.Sizes[variable] {
			for i, slot := range known {
				c.slots[slot] = states[state*len(known)+i]
			}
			c.slots[variable] = int64(value)
			cost := c.pass(at, value)
			if cost >= Out {
				continue
			}
			key = key[:0]
			for _, slot := range at.carried {
				key = binary.AppendUvarint(key, uint64(c.slots[slot]<<1^c.slots[slot]>>63)+1) // safe wraps round to 0
			}
			number, seen := numbers[string(key)]
			if !seen {
				number = int32(len(numbers))
				numbers[string(key)] = number
				for _, slot := range at.carried {
					next = append(next, c.slots[slot])
				}
			}
			layer.arcs = append(layer.arcs, rawArc{number, value, cost})
		}
		layer.ends = append(layer.ends, int32(len(layer.arcs)))
	}
	return layer, next, len(numbers)
}

// pass moves the running totals past a stage, and returns what is charged there.
func (c *compiler) pass(at *stage, value int32) (cost int64) {
	for _, table := range at.tables {
		index := 0
		for _, variable := range table.Scope {
			index = index*int(c.Sizes[variable]) + int(c.slots[variable])
		}
		cost = min(Out, cost+table.Costs[index])
	}
	for i := range at.terms {
		t := &at.terms[i]
		total := &c.slots[t.slot]
		if t.opens {
			*total = 0
		}
		if *total == safe {
			continue
		}
		*total += t.weights[value]
		least, most := *total+t.least, *total+t.most
		switch cheapest := t.Cheapest(least, most); {
		case cheapest >= Out:
			return Out
		case least == most:
			cost, *total = min(Out, cost+cheapest), safe
		case t.Idle(least, most):
			*total = safe
		}
	}
	return cost
}

// reduce goes from the last layer to the first. It drops the states that lead nowhere, and merges those with the same arcs.
func reduce(layers []rawLayer) *Diagram {
	d := &Diagram{leaving: []int32{0}}
	d.whole = d
	nodes := []int32{0} // that of each state of the layer below, or -1
	var key []byte
	for variable, layer := range slices.Backward(layers) {
		labels, merged := map[label]int32{}, map[string]int32{}
		above := make([]int32, len(layer.ends))
		begin := int32(0)
		for state, end := range layer.ends {
			node, first := int32(len(d.leaving)), len(d.arcs)
			key = key[:0]
			for _, raw := range layer.arcs[begin:end] {
				if to := nodes[raw.to]; to >= 0 {
					number := d.number(label{int32(variable), raw.value, raw.cost}, labels)
					d.arcs = append(d.arcs, arc{node, to, number})
					key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(to)), uint64(number))
				}
			}
			begin = end
			twin, seen := merged[string(key)]
			switch {
			case len(key) == 0:
				above[state] = -1
			case seen:
				above[state], d.arcs = twin, d.arcs[:first]
			default:
				above[state], merged[string(key)] = node, node
				d.leaving = append(d.leaving, int32(first))
			}
		}
		nodes = above
	}
	d.leaving = append(d.leaving, int32(len(d.arcs)))
	return d
}

func (d *Diagram) number(l label, known map[label]int32) int32 {
	number, seen := known[l]
	if !seen {
		number = int32(len(d.labels))
		known[l] = number
		d.labels = append(d.labels, l)
	}
	return number
}
