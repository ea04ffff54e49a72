// Package ordering arranges agents in pseudo-trees, chains or spanning trees. It sees the graph's shape, never a cost.
package ordering

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Graph is the shape of a problem.
type Graph struct {
	Names []string
	// Sizes gives each variable's number of values.
	Sizes []int32
	// Scopes lists the distinct variables of each constraint.
	Scopes [][]int32
}

// With returns the graph that has some further scopes.
func (g Graph) With(scopes [][]int32) Graph {
	g.Scopes = slices.Concat(g.Scopes, scopes)
	return g
}

// The ways to order variables.
const (
	Auto          = "auto"
	Lexicographic = "lexicographic"
	Random        = "random"
	MaxDegree     = "max-degree"
	MinFill       = "min-fill"
)

// Methods lists the ways to order variables, the default first.
func Methods() []string { return []string{Auto, Lexicographic, Random, MaxDegree, MinFill} }

// Tree returns a pseudo-tree for each component of the graph.
func Tree(ctx context.Context, graph Graph, method string, seed uint64) (*Forest, error) {
	order, err := priorities(ctx, graph, method, seed, false)
	if err != nil {
		return nil, err
	}
	return newForest(ctx, graph, order, nil, mostLinks)
}

// UsefulTree is Tree, but gives up early with ErrTooWide on a graph so wide that a pseudo-tree would only be a burden.
func UsefulTree(ctx context.Context, graph Graph, method string, seed uint64) (*Forest, error) {
	order, err := priorities(ctx, graph, method, seed, true)
	if err != nil {
		return nil, err
	}
	return newForest(ctx, graph, order, nil, usefulLinks(graph))
}

const (
	// topLinks allows for a clique of about 1,400 variables at the top. More would have the agents of a graph that no
	// search can finish spend seconds on their separators, and fewer would deny a tree to the real instances.
	topLinks = 1_000_000
	// linksEach allows for that width below the top, where exact tables are long out of reach.
	linksEach = 64
)

// usefulLinks also allows for each constraint's own scope.
func usefulLinks(graph Graph) int {
	links := topLinks + linksEach*len(graph.Sizes)
	for _, scope := range graph.Scopes {
		links += len(scope) * (len(scope) - 1) / 2
	}
	return min(links, mostLinks)
}

// Partial returns a min-fill order in which to eliminate all variables but those that stay, the first to go first.
// It fails with ErrTooWide if that would take a table on more than hopelessDegree variables of a large graph.
func Partial(ctx context.Context, graph Graph, stays []bool) ([]int32, error) {
	sparse, err := newSparseGraph(ctx, graph)
	if err != nil {
		return nil, err
	}
	sparse.stays = stays
	order, err := sparse.peel(ctx, true)
	if err != nil {
		return nil, err
	}
	core := sparse.core()
	switch {
	case !slices.ContainsFunc(core, sparse.goes):
		return order, nil
	case len(core) > largestCore:
		return nil, ErrTooWide
	}
	best, err := newDenseGraph(sparse, core, graph.Sizes).bestMinFill(ctx, rand.New(rand.NewPCG(0, 0)))
	return appendAt(order, core, best), err
}

// Chain returns a total order for each component of the graph, as trees that never branch.
func Chain(ctx context.Context, graph Graph, method string, seed uint64) (*Forest, error) {
	order, err := priorities(ctx, graph, method, seed, false)
	if err != nil {
		return nil, err
	}
	tree, err := newForest(ctx, graph, order, nil, mostLinks)
	if err != nil {
		return nil, err
	}
	if method == Auto || method == MinFill {
		order = tree.Preorder // keeps each branch together, which needs fewer links
	}
	above := make([]int32, len(order))
	last := slices.Repeat([]int32{NoParent}, len(tree.Roots))
	for _, variable := range order {
		component := tree.Component[variable]
		above[variable], last[component] = last[component], variable
	}
	return newForest(ctx, graph, order, above, mostLinks)
}

// priorities returns the variables from the highest priority to the lowest.
func priorities(ctx context.Context, graph Graph, method string, seed uint64, impatient bool) ([]int32, error) {
	order := identity(len(graph.Sizes))
	random := rand.New(rand.NewPCG(seed, 0))
	switch method {
	case Lexicographic:
		slices.SortStableFunc(order, func(a, b int32) int { return compareNames(graph.Names[a], graph.Names[b]) })
	case Random:
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	case MaxDegree:
		sparse, err := newSparseGraph(ctx, graph)
		if err != nil {
			return nil, err
		}
		slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(sparse.degree[b], sparse.degree[a]) })
	case Auto, MinFill:
		sparse, err := newSparseGraph(ctx, graph)
		if err != nil {
			return nil, err
		}
		eliminated, err := sparse.eliminationOrder(ctx, graph.Sizes, random, impatient)
		slices.Reverse(eliminated)
		return eliminated, err
	default:
		return nil, fmt.Errorf("unknown order %q", method)
	}
	return order, nil
}

func identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

// compareNames sorts by name, but a closing number by its size, so that x2 comes before x10.
func compareNames(a, b string) int {
	const digits = "0123456789"
	return cmp.Or(
		strings.Compare(strings.TrimRight(a, digits), strings.TrimRight(b, digits)),
		cmp.Compare(len(a), len(b)),
		strings.Compare(a, b),
	)
}
