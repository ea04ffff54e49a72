package ordering

import (
	"container/heap"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

const (
	// Shallow doubles its limit on tables from smallestTable on. A lower limit would let no variable go early.
	smallestTable = 1 << 4
	// A table past largestTable takes longer to build and send than the crossing that it saves.
	largestTable = 1 << 20
	// variableTime is what a try takes for each variable and constraint, which is set against the waiting that it may save.
	variableTime = 2 * time.Microsecond
	// entryTime is about what it takes to work out a table's entry for one value, and to send it. Too high a guess keeps
	// a deep tree on slow links, and too low a one buys few crossings with huge tables.
	entryTime = 4 * time.Nanosecond
	// Past fewCrossings, grouping is tried however quick the links: each crossing also costs an encoding and a wake-up.
	// Below it, the order that a search does best on is worth more.
	fewCrossings = 4
	// passes is how often exact tables cross the tree: up, and then down with the values.
	passes = 2
	// A search crosses it about searchPasses times.
	searchPasses = 12
	// It works for about searchTime times the square root of the entries that exact tables would have. This is to a wide
	// problem what entryTime is to a narrow one.
	searchTime = 8 * time.Microsecond
)

// Network says where agents live.
type Network struct {
	// Homes numbers each variable's node, and Delay is the time from one node to another.
	Homes []int32
	Delay time.Duration
}

// Crossings returns the most edges between different nodes on any path from a root to a leaf.
func (f *Forest) Crossings(homes []int32) (most int) {
	crossings := make([]int, len(f.Parent))
	for _, variable := range f.Preorder {
		parent := f.Parent[variable]
		if parent == NoParent {
			continue
		}
		crossings[variable] = crossings[parent]
		if homes[variable] != homes[parent] {
			crossings[variable]++
		}
		most = max(most, crossings[variable])
	}
	return most
}

// Shallow returns a pseudo-tree that should take less time on a network than a narrow one does, or else that one.
// It trades larger tables for fewer crossings. It stops looking once the work of that would pass what is left to gain.
func Shallow(ctx context.Context, graph Graph, narrow *Forest, network Network, seed uint64) (*Forest, error) {
	best, random := narrow, rand.New(rand.NewPCG(seed, 1))
	// Each try also orders its core by min-fill, which on a wide problem takes longer than all the rest.
	tryTime := variableTime*time.Duration(len(graph.Sizes)+len(graph.Scopes)) + time.Duration(affordableWork(narrow.entries(graph.Sizes)))
	var spent time.Duration
	affordable := func() bool {
		spent += tryTime
		return spent <= network.waiting(best) && ctx.Err() == nil
	}
	consider := func(candidate *Forest, err error) {
		if err == nil && network.time(graph, candidate) < network.time(graph, best) {
			best = candidate
		}
	}
	for limit := float64(smallestTable); limit <= largestTable && affordable(); limit *= 2 {
		consider(contracted(ctx, graph, network.Homes, limit, random))
	}
	for _, base := range slices.Compact([]*Forest{narrow, best}) {
		if base.Crossings(network.Homes) > fewCrossings || affordable() {
			consider(grouped(ctx, graph, base, network.Homes))
		}
	}
	return best, ctx.Err()
}

// grouped keeps each home's variables together where that changes no width: on a stretch of the tree where each
// separator is the last one and its variable. The home of the variable above comes first.
func grouped(ctx context.Context, graph Graph, f *Forest, homes []int32) (*Forest, error) {
	order, placed := make([]int32, 0, len(homes)), make([]bool, len(homes))
	lastHome := make([]int32, len(homes)) // that of the lowest variable of each one's stretch
	for _, top := range f.Preorder {
		if placed[top] {
			continue
		}
		stretch, turns := []int32{top}, []int32{homes[top]}
		if parent := f.Parent[top]; parent != NoParent {
			turns = []int32{lastHome[parent], homes[top]}
		}
		for next := f.heir(top); next != NoParent; next = f.heir(next) {
			stretch, turns = append(stretch, next), append(turns, homes[next])
		}
		slices.SortStableFunc(stretch, func(a, b int32) int { return slices.Index(turns, homes[a]) - slices.Index(turns, homes[b]) })
		for _, variable := range stretch {
			placed[variable], lastHome[variable] = true, homes[stretch[len(stretch)-1]]
		}
		order = append(order, stretch...)
	}
	return newForest(ctx, graph, order, nil, usefulLinks(graph))
}

// heir returns the tallest child whose separator is a variable and all of that one's, or NoParent.
func (f *Forest) heir(variable int32) int32 {
	heir := int32(NoParent)
	for _, child := range f.Children[variable] {
		if len(f.Separator[child]) > len(f.Separator[variable]) && (heir == NoParent || f.Height[child] > f.Height[heir]) {
			heir = child
		}
	}
	return heir
}

func (n Network) waiting(f *Forest) time.Duration {
	return passes * n.Delay * time.Duration(f.Crossings(n.Homes))
}

// time estimates a solve in nanoseconds, by exact tables or by a search, whichever is quicker.
func (n Network) time(graph Graph, f *Forest) float64 {
	entries, waiting := f.entries(graph.Sizes), float64(n.waiting(f))
	return min(waiting+entries*float64(entryTime), waiting*searchPasses/passes+math.Sqrt(entries)*float64(searchTime))
}

// entries counts those of all exact tables, before each loses its variable.
func (f *Forest) entries(sizes []int32) (entries float64) {
	for variable, separator := range f.Separator {
		entries += contexts(separator, sizes) * float64(sizes[variable])
	}
	return entries
}

func contexts(variables, sizes []int32) float64 {
	count := 1.0
	for _, variable := range variables {
		count *= float64(sizes[variable])
	}
	return count
}

// contracted eliminates, among the variables whose tables stay within a limit, the one with the fewest crossings below
// and just above it. A variable whose neighbours are all at its home goes first, and a chain is halved again and again.
func contracted(ctx context.Context, graph Graph, homes []int32, limit float64, random *rand.Rand) (*Forest, error) {
	g, err := newSparseGraph(ctx, graph)
	if err != nil {
		return nil, err
	}
	heights, latest := make([]int32, len(homes)), make([]candidate, len(homes))
	var queue candidates
	enqueue := func(variable int32) {
		latest[variable] = candidate{variable: NoParent}
		if g.degree[variable] > hopelessDegree || contexts(g.living(variable), graph.Sizes) > limit {
			return
		}
		c := candidate{variable: variable, height: heights[variable], degree: g.degree[variable], lot: random.Int32()}
		if slices.ContainsFunc(g.neighbors[variable], func(other int32) bool { return homes[other] != homes[variable] }) {
			c.height++
		}
		latest[variable] = c
		heap.Push(&queue, c)
	}
	for variable := range homes {
		enqueue(int32(variable))
	}
	var order []int32
	for len(queue) > 0 {
		next := heap.Pop(&queue).(candidate)
		if next != latest[next.variable] || g.gone[next.variable] {
			continue
		}
		order = append(order, next.variable)
		for _, other := range g.eliminate(next.variable) {
			heights[other] = max(heights[other], next.height)
			enqueue(other)
		}
	}
	rest, err := g.eliminationOrder(ctx, graph.Sizes, random, true)
	if err != nil {
		return nil, err
	}
	order = append(order, rest...)
	slices.Reverse(order)
	return newForest(ctx, graph, order, nil, usefulLinks(graph))
}

type candidate struct{ variable, height, degree, lot int32 }

// candidates is a heap with the lowest first, and among those the one with the fewest neighbours.
type candidates []candidate

func (c candidates) Len() int      { return len(c) }
func (c candidates) Swap(i, j int) { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)   { *c = append(*c, x.(candidate)) }

func (c candidates) Less(i, j int) bool {
	a, b := c[i], c[j]
	if a.height != b.height {
		return a.height < b.height
	}
	if a.degree != b.degree {
		return a.degree < b.degree
	}
	return a.lot < b.lot
}

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}
