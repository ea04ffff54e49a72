package cutting

import (
	"cmp"
	"math"
	"slices"

	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
)

// A piece that keeps more sums bounds better, and takes longer to build and to solve.
const (
	// mostCells is the most running totals of one sum.
	mostCells = 1 << 20
	// mostTotalsBits is the log2 of the most that the sums of a diagram have together. Counts overlap, and are left out.
	mostTotalsBits = 10
	// mostArcs is the most that are tried for one diagram, and allArcs for all of an owner's.
	mostArcs, allArcs = 1 << 21, 1 << 23
)

// group is the variables that will be a piece, with the tables and sums that it is to keep.
type group struct {
	variables []int32
	tables    []table
	sums      []*Row
	// totals is the log2 of how many running totals the sums that are not counts have together.
	totals float64
}

// groups gives the group of each variable, or nil for one that is alone.
type groups []*group

func (gs groups) join(variables []int32) *group {
	joined := &group{}
	for _, variable := range variables {
		if g := gs[variable]; g != nil && len(g.variables) > len(joined.variables) {
			joined = g
		}
	}
	for _, variable := range variables {
		other := gs[variable]
		if other == joined {
			continue
		}
		if other == nil {
			other = &group{variables: []int32{variable}}
		}
		joined.variables = append(joined.variables, other.variables...)
		joined.tables, joined.sums = append(joined.tables, other.tables...), append(joined.sums, other.sums...)
		joined.totals += other.totals
		for _, moved := range other.variables {
			gs[moved] = joined
		}
	}
	return joined
}

// list has each group once, and one for each variable that is alone.
func (gs groups) list() (all []*group) {
	for variable, g := range gs {
		switch {
		case g == nil:
			all = append(all, &group{variables: []int32{int32(variable)}})
		case g.variables[0] == int32(variable):
			all = append(all, g)
		}
	}
	return all
}

func (d *draft) groupByTables() groups {
	gs := make(groups, len(d.Variables))
	for _, t := range d.tables {
		joined := gs.join(t.scope)
		joined.tables = append(joined.tables, t)
	}
	return gs
}

func (d *draft) cut() {
	var loose []table
	keep := func(fits func(table) bool) {
		d.tables = slices.DeleteFunc(d.tables, func(t table) bool {
			if !fits(t) {
				loose = append(loose, t)
			}
			return !fits(t)
		})
	}
	keep(func(t table) bool { return combinations(d.sizes(t.scope)) <= widestLayer })
	// A variable's rank is its place in the order in which its tables fit, and its run the place where those begin.
	rank, run := make([]int, len(d.Variables)), make([]int, len(d.Variables))
	whole, placed := d.graph(), 0
	for _, g := range d.groupByTables().list() {
		if len(g.variables) == 1 {
			continue
		}
		for _, variables := range d.arrange(g.variables, whole) {
			for at, variable := range variables {
				rank[variable], run[variable] = placed+at, placed
			}
			placed += len(variables)
		}
	}
	keep(func(t table) bool {
		return !slices.ContainsFunc(t.scope, func(variable int32) bool { return run[variable] != run[t.scope[0]] })
	})
	gs := d.groupByTables()
	d.placeSums(gs)
	b := builder{draft: d, graph: d.graph(), rank: rank, built: map[string]*piece.Diagram{}}
	for _, g := range gs.list() {
		b.build(g)
	}
	for _, t := range loose {
		d.loosen(t)
	}
}

func (d *draft) blueprintOf(row *Row) piece.Sum {
	sum := piece.Sum{Limit: row.Limit}
	for _, term := range row.Terms {
		sum.Scope, sum.Weights = append(sum.Scope, term.Variable), append(sum.Weights, d.weights(term))
	}
	return sum
}

// placeSums gives pieces the sums that they can keep without joining much. Prices meet a count exactly, so counts come
// last, widest first, and make no piece of their own. Of the others, those with the fewest totals come first.
func (d *draft) placeSums(gs groups) {
	type candidate struct {
		*Row
		piece.Measure
		scope []int32
	}
	var candidates []candidate
	for _, row := range d.sums {
		sum := d.blueprintOf(row)
		candidates = append(candidates, candidate{row, sum.Measure(), sum.Scope})
	}
	order := func(c candidate) float64 {
		if c.Count {
			return 1 / float64(len(c.scope))
		}
		return -float64(len(c.scope)) / c.Steps
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(order(a), order(b)) })
	for _, c := range candidates {
		touched := map[*group]int{}
		for _, variable := range c.scope {
			if g := gs[variable]; g != nil {
				touched[g]++
			}
		}
		fits := c.Cells <= mostCells && (len(touched) > 0 || !c.Count)
		var own, others float64
		if !c.Count {
			own = math.Log2(c.Cells / float64(len(c.scope)))
		}
		for g, common := range touched {
			others += g.totals
			fits = fits && (len(touched) == 1 || 2*common >= len(g.variables))
		}
		if fits && (len(touched) == 0 || own+others <= mostTotalsBits) {
			joined := gs.join(c.scope)
			joined.sums, joined.totals = append(joined.sums, c.Row), joined.totals+own
		} else {
			d.Rows = append(d.Rows, c.Row)
		}
	}
}

// builder makes groups into pieces.
type builder struct {
	*draft
	graph graph
	rank  []int
	// built has the diagram of each blueprint so far, or nil if it was too large. tried counts their arcs.
	built map[string]*piece.Diagram
	tried int
}

// build gives up sums until the rest fit, those with the most running totals first.
func (b *builder) build(g *group) {
	if len(g.sums) > 1 {
		cells := map[*Row]float64{}
		for _, row := range g.sums {
			cells[row] = b.blueprintOf(row).Measure().Cells
		}
		slices.SortStableFunc(g.sums, func(x, y *Row) int { return cmp.Compare(cells[x], cells[y]) })
	}
	for dropped := 1; !b.try(g); dropped *= 2 {
		kept := max(0, len(g.sums)-dropped)
		if len(g.tables) == 0 {
			kept = max(1, kept)
		}
		b.Rows, g.sums = append(b.Rows, g.sums[kept:]...), g.sums[:kept]
	}
}

func (b *builder) try(g *group) bool {
	if len(g.tables) == 0 && len(g.sums) <= 1 {
		b.buildPlain(g)
		return true
	}
	order, budget := b.declared(g.variables, b.graph), min(mostArcs, allArcs-b.tried)
	if runs, _ := b.segments(order, b.graph); len(runs) > 1 || len(g.sums) == 0 {
		order = slices.SortedFunc(slices.Values(order), func(x, y int32) int { return b.rank[x] - b.rank[y] })
	}
	if len(g.sums) == 0 {
		budget = math.MaxInt // the tables are known to fit
	}
	blueprint := b.blueprint(g, order)
	name := blueprint.Key()
	diagram, known := b.built[name]
	if !known {
		var tried int
		diagram, tried = piece.Compile(blueprint, budget)
		b.built[name], b.tried = diagram, b.tried+tried
	}
	if diagram != nil {
		b.Pieces = append(b.Pieces, Piece{order, diagram})
	}
	return diagram != nil
}

// buildPlain makes a running total of a group's one sum, if it has one, and a piece of each other variable.
func (b *builder) buildPlain(g *group) {
	var scope []int32
	for _, row := range g.sums {
		sum := b.blueprintOf(row)
		scope = sum.Scope
		b.Pieces = append(b.Pieces, Piece{scope, piece.NewTotal(sum.Limit, sum.Weights)})
	}
	for _, variable := range g.variables {
		if _, summed := slices.BinarySearch(scope, variable); !summed {
			b.Pieces = append(b.Pieces, Piece{[]int32{variable}, piece.Single{}})
		}
	}
}

func (b *builder) blueprint(g *group, order []int32) piece.Blueprint {
	layerOf := make(map[int32]int32, len(order))
	for layer, variable := range order {
		layerOf[variable] = int32(layer)
	}
	blueprint := piece.Blueprint{Sizes: b.sizes(order)}
	for _, t := range g.tables {
		scope := make([]int32, len(t.scope))
		for i, variable := range t.scope {
			scope[i] = layerOf[variable]
		}
		blueprint.Tables = append(blueprint.Tables, piece.Table{Scope: scope, Costs: b.dense(t.Constraint, b.sizes(t.scope))})
	}
	for _, row := range g.sums {
		terms := slices.SortedFunc(slices.Values(row.Terms), func(x, y Term) int { return int(layerOf[x.Variable] - layerOf[y.Variable]) })
		sum := b.blueprintOf(&Row{Limit: row.Limit, Terms: terms})
		for i, variable := range sum.Scope {
			sum.Scope[i] = layerOf[variable]
		}
		blueprint.Sums = append(blueprint.Sums, sum)
	}
	return blueprint
}
