package ordering

import (
	"context"
	"slices"
)

// longestScan is the most neighbours among which a scan finds one quicker than a map does.
const longestScan = 64

// sparseGraph is a graph of any size from which variables can be eliminated.
type sparseGraph struct {
	neighbors [][]int32 // may still list variables that are gone
	// hubs repeats the lists that are longer than longestScan.
	hubs   map[int32]map[int32]bool
	degree []int32
	gone   []bool
	// stays marks the variables that must not be eliminated. It is nil if there are none.
	stays []bool
	// left counts the variables that are not gone, and edges those between them.
	left, edges int
}

func newSparseGraph(ctx context.Context, graph Graph) (*sparseGraph, error) {
	n := len(graph.Sizes)
	neighbors, _, err := graph.Neighbors(ctx, identity(n))
	if err != nil {
		return nil, err
	}
	g := &sparseGraph{neighbors: neighbors, hubs: map[int32]map[int32]bool{}, degree: make([]int32, n), gone: make([]bool, n), left: n}
	for variable, listed := range neighbors {
		g.degree[variable] = int32(len(listed))
		g.edges += len(listed)
	}
	g.edges /= 2
	return g, nil
}

func (g *sparseGraph) goes(variable int32) bool { return g.stays == nil || !g.stays[variable] }

// core lists the variables that are not gone.
func (g *sparseGraph) core() (core []int32) {
	for variable, gone := range g.gone {
		if !gone {
			core = append(core, int32(variable))
		}
	}
	return core
}

func (g *sparseGraph) adjacent(a, b int32) bool {
	if len(g.neighbors[a]) > len(g.neighbors[b]) {
		a, b = b, a
	}
	if len(g.neighbors[a]) <= longestScan {
		return slices.Contains(g.neighbors[a], b)
	}
	if g.hubs[a] == nil {
		g.hubs[a] = make(map[int32]bool, len(g.neighbors[a]))
		for _, other := range g.neighbors[a] {
			g.hubs[a][other] = true
		}
	}
	return g.hubs[a][b]
}

// living returns a variable's neighbours that are not gone.
func (g *sparseGraph) living(variable int32) []int32 {
	g.neighbors[variable] = slices.DeleteFunc(g.neighbors[variable], func(other int32) bool { return g.gone[other] })
	return g.neighbors[variable]
}

// eliminate removes a variable, connects its neighbours to each other, and returns them.
func (g *sparseGraph) eliminate(variable int32) []int32 {
	neighbors := g.living(variable)
	g.gone[variable] = true
	g.left--
	g.edges -= len(neighbors)
	for i, a := range neighbors {
		g.degree[a]--
		for _, b := range neighbors[:i] {
			if !g.adjacent(a, b) {
				g.add(a, b)
				g.add(b, a)
				g.edges++
			}
		}
	}
	return neighbors
}

func (g *sparseGraph) add(variable, neighbor int32) {
	// A full list that is at least half stale makes room by itself, which keeps the cost constant on average.
	if listed := g.neighbors[variable]; len(listed) == cap(listed) && 2*int(g.degree[variable]) <= len(listed) {
		g.living(variable)
	}
	g.neighbors[variable] = append(g.neighbors[variable], neighbor)
	g.degree[variable]++
	if hub := g.hubs[variable]; hub != nil {
		hub[neighbor] = true
	}
}
