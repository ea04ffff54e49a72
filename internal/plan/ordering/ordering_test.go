package ordering

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// checkForest derives all of a forest from its parents, the slow way.
func checkForest(graph Graph, f *Forest, chain bool) error {
	labels, g := components(graph), newTwin(graph)
	if len(f.Preorder) != len(labels) || len(f.Roots) != len(slices.Compact(slices.Sorted(slices.Values(labels)))) {
		return errors.New("the roots or the preorder do not cover the graph")
	}
	heights := make([]int32, len(labels))
	for _, variable := range slices.Backward(f.Preorder) {
		above := ancestors(f, variable)
		if chain && len(above) > 0 {
			g.linkAll([]int32{variable, f.Parent[variable]})
		}
		linked := g.eliminate(variable)
		separator := slices.DeleteFunc(slices.Clone(above), func(ancestor int32) bool { return !slices.Contains(linked, ancestor) })
		children := 0
		for other, parent := range f.Parent {
			if parent == variable && slices.Contains(f.Children[variable], int32(other)) {
				children, heights[variable] = children+1, max(heights[variable], heights[other])
			}
		}
		heights[variable]++
		root := append(above, variable)[0]
		switch {
		case len(separator) != len(linked):
			return fmt.Errorf("%d is linked to %v, off its branch", variable, linked)
		case !slices.Equal(separator, f.Separator[variable]):
			return fmt.Errorf("%d has the separator %v, want %v", variable, f.Separator[variable], separator)
		case children != len(f.Children[variable]) || chain && children > 1:
			return fmt.Errorf("%d has the children %v", variable, f.Children[variable])
		case int(f.Depth[variable]) != len(above) || f.Height[variable] != heights[variable]:
			return fmt.Errorf("%d has a wrong depth or height", variable)
		case labels[root] != labels[variable] || f.Roots[f.Component[variable]] != root || !slices.Contains(f.Members()[f.Component[variable]], variable):
			return fmt.Errorf("%d is in the wrong component", variable)
		}
	}
	return nil
}

func TestForestsAgainstNaiveElimination(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := random.IntN(16)
		graph := randomGraph(random, n, random.IntN(2*n+1))
		for _, method := range Methods() {
			tree, treeErr := Tree(t.Context(), graph, method, seed)
			chain, chainErr := Chain(t.Context(), graph, method, seed)
			if err := errors.Join(treeErr, chainErr); err != nil {
				t.Fatal(err)
			}
			if err := errors.Join(checkForest(graph, tree, false), checkForest(graph, chain, true)); err != nil {
				t.Fatalf("seed %d by %s: %v", seed, method, err)
			}
		}
	}
}

func TestMinFillTakesTheLeastFillAndKnowsItsCost(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := 2 + random.IntN(80)
		graph := randomGraph(random, n, n)
		sparse, _ := newSparseGraph(t.Context(), graph)
		g, left, fill := newTwin(graph), make([]int32, n), make([]int, n)
		for i := range left {
			left[i], fill[i] = int32(i), g.fill(int32(i))
		}
		order, cost := newDenseGraph(sparse, left, graph.Sizes).minFill(fill, make([]int, n), 0, math.Inf(1), random)
		for _, chosen := range order {
			least := g.fill(int32(chosen))
			left = slices.DeleteFunc(left, func(other int32) bool { return other == int32(chosen) })
			if slices.ContainsFunc(left, func(other int32) bool { return g.fill(other) < least }) {
				t.Fatalf("seed %d: %d does not have the least fill", seed, chosen)
			}
			entries := float64(graph.Sizes[chosen])
			for _, neighbor := range g.eliminate(int32(chosen)) {
				entries *= float64(graph.Sizes[neighbor])
			}
			cost -= entries
		}
		if len(left) > 0 || cost != 0 {
			t.Fatalf("seed %d: %v are left, and the cost is off by %g", seed, left, cost)
		}
	}
}

func TestAGraphBeyondMinFillKeepsItsNarrowWidth(t *testing.T) {
	const n, band = 3 * largestCore, 3
	random := rand.New(rand.NewPCG(1, 0))
	graph, place := randomGraph(random, n, 0), random.Perm(n)
	for i := range place {
		for _, other := range place[max(0, i-band):i] {
			graph.Scopes = append(graph.Scopes, []int32{int32(place[i]), int32(other)})
		}
	}
	f, err := Tree(t.Context(), graph, Auto, 1)
	if err != nil {
		t.Fatal(err)
	}
	if f.Width() != band || len(f.Preorder) != n {
		t.Errorf("got width %d over %d variables", f.Width(), len(f.Preorder))
	}
}

func TestAPartialOrderLeavesWhatStaysAndIsNarrow(t *testing.T) {
	for _, n := range []int{40, 3 * largestCore} {
		// A band whose first variables stay needs no wider tables than its own.
		const band = 3
		graph, stays := randomGraph(rand.New(rand.NewPCG(1, 0)), n, 0), make([]bool, n)
		for i := range int32(n) {
			stays[i] = i < band
			for other := max(0, i-band); other < i; other++ {
				graph.Scopes = append(graph.Scopes, []int32{i, other})
			}
		}
		order, err := Partial(t.Context(), graph, stays)
		if err != nil || !slices.Equal(slices.Sorted(slices.Values(order)), identity(n)[band:]) {
			t.Fatalf("%d of %d variables are eliminated: %v", len(order), n, err)
		}
		g := newTwin(graph)
		for _, variable := range order {
			if linked := g.eliminate(variable); len(linked) > band {
				t.Fatalf("%d is linked to %v", variable, linked)
			}
		}
	}
}

func TestTheFixedOrders(t *testing.T) {
	graph := Graph{Names: []string{"x10", "y", "x2", "x1"}, Sizes: []int32{2, 2, 2, 2}, Scopes: [][]int32{{0, 1}, {1, 2, 3}}}
	for method, want := range map[string][]int32{Lexicographic: {3, 2, 0, 1}, MaxDegree: {1, 2, 3, 0}} {
		if f, err := Chain(t.Context(), graph, method, 1); err != nil || !slices.Equal(f.Preorder, want) {
			t.Errorf("%s: got %+v, %v; want %v", method, f, err, want)
		}
	}
}

func TestOrderingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range Methods() {
		if _, err := Tree(ctx, randomGraph(rand.New(rand.NewPCG(1, 0)), 10, 20), method, 1); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", method, err)
		}
	}
}
