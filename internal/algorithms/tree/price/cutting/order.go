package cutting

import (
	"cmp"
	"slices"
)

const (
	// widestLayer is the most arcs that tables may give one layer. Wider pieces bound better, and take longer each round.
	widestLayer = 1 << 15
	// mostReordered is the most variables for which an order is sought, in time that grows with their square.
	mostReordered = 400
)

// graph lists each variable's neighbours by the tables that pieces keep.
type graph [][]int32

func (d *draft) graph() graph {
	g := make(graph, len(d.Variables))
	for _, t := range d.tables {
		for _, variable := range t.scope {
			g[variable] = append(g[variable], t.scope...)
		}
	}
	for variable, neighbors := range g {
		slices.Sort(neighbors)
		g[variable] = slices.DeleteFunc(slices.Compact(neighbors), func(other int32) bool { return other == int32(variable) })
	}
	return g
}

// declared orders variables as their author did, who tends to follow time or a road. But a variable whose neighbours
// have all come goes next, since it lets them be forgotten.
func (d *draft) declared(variables []int32, g graph) []int32 {
	variables = slices.SortedFunc(slices.Values(variables), func(a, b int32) int { return cmp.Compare(d.Variables[a].Agent, d.Variables[b].Agent) })
	order := make([]int32, 0, len(variables))
	placed, met := map[int32]bool{}, map[int32]int{}
	for _, variable := range variables {
		if placed[variable] {
			continue
		}
		placed[variable], order = true, append(order, variable)
		for _, neighbor := range g[variable] {
			if met[neighbor]++; met[neighbor] == len(g[neighbor]) && !placed[neighbor] {
				placed[neighbor], order = true, append(order, neighbor)
			}
		}
	}
	return order
}

// narrowest orders variables greedily, each time by how few combinations must then be remembered.
func (d *draft) narrowest(variables []int32, g graph) []int32 {
	var order []int32
	placed, met := map[int32]bool{}, map[int32]int{}
	growth := func(variable int32) float64 {
		factor := 1.0
		if met[variable] < len(g[variable]) {
			factor = float64(d.size(variable))
		}
		for _, neighbor := range g[variable] {
			if placed[neighbor] && met[neighbor] == len(g[neighbor])-1 {
				factor /= float64(d.size(neighbor))
			}
		}
		return factor
	}
	for rest := slices.Clone(variables); len(rest) > 0; {
		next := slices.MinFunc(rest, func(a, b int32) int {
			return cmp.Or(cmp.Compare(growth(a), growth(b)), met[b]-met[a], len(g[a])-len(g[b]))
		})
		placed[next], order = true, append(order, next)
		for _, neighbor := range g[next] {
			met[neighbor]++
		}
		rest = slices.DeleteFunc(rest, func(variable int32) bool { return variable == next })
	}
	return order
}

// segments splits an order into runs, within each of which no layer is too wide. It also totals the layers' arcs.
func (d *draft) segments(order []int32, g graph) (runs [][]int32, arcs float64) {
	position := make(map[int32]int, len(order))
	// A variable is remembered up to the position until, and widths gives each layer's arcs.
	until, widths := make([]int, len(order)), make([]float64, len(order))
	begin := 0
	for at, variable := range order {
		position[variable], until[at], widths[at] = at, at, float64(d.size(variable))
		fits := true
		for _, neighbor := range g[variable] {
			if earlier, placed := position[neighbor]; placed && earlier >= begin {
				for layer := until[earlier] + 1; layer <= at && fits; layer++ {
					widths[layer] *= float64(d.size(neighbor))
					fits = widths[layer] <= widestLayer
				}
				until[earlier] = at
			}
		}
		if !fits {
			runs, begin, widths[at] = append(runs, order[begin:at]), at, float64(d.size(variable))
		}
	}
	for _, width := range widths {
		arcs += width
	}
	return append(runs, order[begin:]), arcs
}

// arrange returns the better of the two orders, as runs.
func (d *draft) arrange(variables []int32, g graph) [][]int32 {
	runs, arcs := d.segments(d.declared(variables, g), g)
	if len(variables) > mostReordered || len(runs) == 1 && arcs <= widestLayer/32 {
		return runs
	}
	others, otherArcs := d.segments(d.narrowest(variables, g), g)
	if len(others) < len(runs) || len(others) == len(runs) && 2*otherArcs < arcs {
		return others
	}
	return runs
}
