package piece

// FromRows returns the diagram of one table. tuples has its rows end to end, sorted, and fallback is what any other
// combination costs. If there are costs but no tuples, every combination has a cost.
//
// A state is the rows that agree with the values so far. The last state of each layer has none.
func FromRows(sizes, tuples []int32, costs []int64, fallback int64) *Diagram {
	type rows struct{ first, end int }
	layers := make([]rawLayer, len(sizes))
	states, stride := []rows{{0, len(costs)}}, len(costs)
	for column, size := range sizes {
		stride /= int(size)
		layer := &layers[column]
		var next []rows
		for _, state := range states {
			first := state.first
			for value := range size {
				end := first
				if len(tuples) == 0 && first < state.end {
					end += stride
				}
				for len(tuples) > 0 && end < state.end && tuples[end*len(sizes)+column] == value {
					end++
				}
				made := rawArc{to: -1, value: value}
				switch {
				case column == len(sizes)-1 && first < end:
					made.to, made.cost = 0, costs[first]
				case column == len(sizes)-1:
					made.to, made.cost = 0, fallback
				case first < end:
					made.to, next = int32(len(next)), append(next, rows{first, end})
				}
				if first = end; made.cost < Out {
					layer.arcs = append(layer.arcs, made)
				}
			}
			layer.ends = append(layer.ends, int32(len(layer.arcs)))
		}
		for i := range layer.arcs {
			if layer.arcs[i].to < 0 {
				layer.arcs[i].to = int32(len(next))
			}
		}
		next = append(next, rows{})
		states = next
	}
	return reduce(layers)
}
