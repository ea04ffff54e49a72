package ordering

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
)

const (
	// largestCore is the most variables that min-fill orders. Its memory and time are quadratic, and least degree alone,
	// which orders the rest, gives wider trees.
	largestCore = 1024
	// Past hopelessDegree no order makes a large graph easy, and adding its fill costs too much time.
	hopelessDegree = 32
)

// A graph is tangled, and gets no pseudo-tree, once it passes all three of these. Lower ones would give up on grids and
// other graphs with small separators. Higher ones would waste the time of an ordering that fails in the end.
const (
	// tangledCore variables are left,
	tangledCore = 3 * largestCore
	// none has fewer than tangledDegree neighbours,
	tangledDegree = 8
	// and fill has made the edges tangledGrowth times as many.
	tangledGrowth = 1.5
)

// eliminationOrder returns the variables that are left of a graph, from the lowest priority to the highest. It takes
// those with the fewest neighbours first while the graph is large, and orders the core that is left by min-fill.
// With impatient set, it gives up on a tangled graph with ErrTooWide.
func (g *sparseGraph) eliminationOrder(ctx context.Context, sizes []int32, random *rand.Rand, impatient bool) ([]int32, error) {
	order, err := g.peel(ctx, impatient)
	if err != nil {
		return nil, err
	}
	core := g.core()
	if len(core) > largestCore {
		slices.SortStableFunc(core, func(a, b int32) int { return cmp.Compare(g.degree[a], g.degree[b]) })
		return append(order, core...), nil
	}
	dense := newDenseGraph(g, core, sizes)
	best, err := dense.bestMinFill(ctx, random)
	if err != nil {
		return nil, err
	}
	return appendAt(order, core, dense.connectEarly(best)), nil
}

// appendAt appends the variables at some indexes of a core.
func appendAt(order, core []int32, indexes []int) []int32 {
	for _, index := range indexes {
		order = append(order, core[index])
	}
	return order
}

// peel eliminates variables of least degree until only a core is left, and returns them in order.
func (g *sparseGraph) peel(ctx context.Context, impatient bool) ([]int32, error) {
	// A variable is queued again whenever its degree changes; entries that are out of date are skipped.
	var queues [hopelessDegree + 1][]int32
	least, firstEdges := int32(0), g.edges
	enqueue := func(variable int32) {
		if degree := g.degree[variable]; degree <= hopelessDegree && g.goes(variable) {
			queues[degree] = append(queues[degree], variable)
			least = min(least, degree)
		}
	}
	for variable := range g.degree {
		enqueue(int32(variable))
	}
	order := make([]int32, 0, len(g.degree))
	for least <= hopelessDegree && (g.left > largestCore || least <= 1) {
		if len(queues[least]) == 0 {
			least++
			continue
		}
		variable := queues[least][0]
		queues[least] = queues[least][1:]
		if g.gone[variable] || g.degree[variable] != least {
			continue
		}
		tangled := g.left > tangledCore && least >= tangledDegree && float64(g.edges) > tangledGrowth*float64(firstEdges)
		if impatient && tangled || g.edges > mostLinks {
			return nil, ErrTooWide
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		order = append(order, variable)
		for _, other := range g.eliminate(variable) {
			enqueue(other)
		}
	}
	return order, nil
}
