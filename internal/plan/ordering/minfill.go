package ordering

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// Min-fill is tried again while that costs little beside the best order's tables. Its work is counted in operations on
// a word, of roughly a nanosecond each.
const (
	// The tries may take one part in tableRatio of the tables' work, which is all that a narrow problem needs.
	tableRatio = 4
	// A search prunes most of a wide problem, so there they may take workPerRoot for the square root of that work.
	workPerRoot = 12
	// More than mostOrderingWork would delay the first assignment of a hard problem, for an ever rarer gain.
	mostOrderingWork = 6_000_000
	// mostTries ends it sooner on a graph so small that its tries only repeat each other.
	mostTries = 1000
)

// Later tries weigh each variable's fill by a random number from leastWeight to leastWeight+mostBlur, which finds
// narrower orders than breaking ties alone. More blur would no longer be min-fill.
const (
	leastWeight = 16
	mostBlur    = 8
)

// denseGraph is a small graph as rows of bits.
type denseGraph struct {
	words int
	rows  []uint64
	sizes []float64
	// stays is as in sparseGraph, but never nil.
	stays []bool
	work  int
}

func newDenseGraph(sparse *sparseGraph, core, sizes []int32) *denseGraph {
	words := (len(core) + 63) / 64
	g := &denseGraph{words: words, rows: make([]uint64, words*len(core)), sizes: make([]float64, len(core)), stays: make([]bool, len(core))}
	for i, variable := range core {
		g.sizes[i], g.stays[i] = float64(sizes[variable]), !sparse.goes(variable)
		for _, other := range sparse.neighbors[variable] {
			if j, found := slices.BinarySearch(core, other); found {
				g.row(i)[j/64] |= 1 << (j % 64)
			}
		}
	}
	return g
}

// bestMinFill returns the cheapest of several min-fill orders that break ties at random.
func (g *denseGraph) bestMinFill(ctx context.Context, random *rand.Rand) ([]int, error) {
	fill, degree := make([]int, len(g.sizes)), make([]int, len(g.sizes))
	for v := range fill {
		for _, u := range g.members(nil, g.row(v)) {
			degree[v]++
			fill[v] += g.notShared(v, u) - 1
		}
		fill[v] /= 2
	}
	var best []int
	bestCost := math.Inf(1)
	trial := &denseGraph{words: g.words, sizes: g.sizes, stays: g.stays}
	for try := 0; try < mostTries && float64(trial.work) <= affordableWork(bestCost); try++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		trial.rows = append(trial.rows[:0], g.rows...)
		if order, cost := trial.minFill(slices.Clone(fill), degree, try, bestCost, random); order != nil {
			best, bestCost = order, cost
		}
	}
	return best, nil
}

func affordableWork(cost float64) float64 {
	return min(cost/tableRatio, workPerRoot*math.Sqrt(cost), mostOrderingWork)
}

// minFill eliminates every variable that does not stay, and returns the order with the total size of its exact tables.
// It gives up, with a nil order, once that passes limit. Of variables that tie, the one with the fewest
// neighbours in the problem goes first, and so lower: the search then meets costs early.
func (g *denseGraph) minFill(fill, degree []int, try int, limit float64, random *rand.Rand) (order []int, cost float64) {
	left := slices.DeleteFunc(random.Perm(len(fill)), func(v int) bool { return g.stays[v] })
	blur := make([]int, len(fill))
	for v := range blur {
		blur[v] = leastWeight + random.IntN(1+min(try, mostBlur))
	}
	order = make([]int, 0, len(fill))
	var neighbors []int
	for len(left) > 0 {
		chosen, least := 0, math.MaxInt
		for i, v := range left {
			if score := fill[v]*blur[v]*largestCore + degree[v]; score < least {
				chosen, least = i, score
			}
		}
		g.work += len(left)
		v := left[chosen]
		left[chosen] = left[len(left)-1]
		left, order = left[:len(left)-1], append(order, v)
		neighbors = g.members(neighbors[:0], g.row(v))
		entries := g.sizes[v]
		for _, u := range neighbors {
			entries *= g.sizes[u]
		}
		cost = min(cost+entries, math.MaxFloat64)
		if cost >= limit {
			return nil, cost
		}
		g.eliminate(v, neighbors, fill)
	}
	return order, cost
}

// eliminate connects the neighbours of v to each other and removes it, keeping every fill count up to date.
func (g *denseGraph) eliminate(v int, neighbors, fill []int) {
	for _, a := range neighbors {
		for w, word := range g.row(v) {
			for missing := word &^ g.row(a)[w]; missing != 0; missing &= missing - 1 {
				if b := w*64 + bits.TrailingZeros64(missing); b != a {
					g.connect(a, b, fill)
				}
			}
		}
	}
	for _, u := range neighbors {
		fill[u] -= g.notShared(u, v) - 1
		g.row(u)[v/64] &^= 1 << (v % 64)
	}
	g.work += 8 * g.words * len(neighbors)
}

func (g *denseGraph) connect(a, b int, fill []int) {
	fill[a] += g.notShared(a, b)
	fill[b] += g.notShared(b, a)
	rowA, rowB := g.row(a), g.row(b)
	for w := range rowA {
		for common := rowA[w] & rowB[w]; common != 0; common &= common - 1 {
			fill[w*64+bits.TrailingZeros64(common)]--
			g.work++
		}
	}
	rowA[b/64] |= 1 << (b % 64)
	rowB[a/64] |= 1 << (a % 64)
	g.work += 10 * g.words
}

func (g *denseGraph) row(v int) []uint64 { return g.rows[v*g.words : (v+1)*g.words] }

// notShared counts the neighbours of a that are not neighbours of b, b itself included.
func (g *denseGraph) notShared(a, b int) int {
	count, other := 0, g.row(b)
	for w, word := range g.row(a) {
		count += bits.OnesCount64(word &^ other[w])
	}
	return count
}

func (g *denseGraph) members(into []int, row []uint64) []int {
	for w, word := range row {
		for ; word != 0; word &= word - 1 {
			into = append(into, w*64+bits.TrailingZeros64(word))
		}
	}
	return into
}
