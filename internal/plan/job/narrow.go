package job

import (
	"context"
	"math/big"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/cost/valuation"
)

// Kept gives the values that narrowing has left each variable, as ascending indexes into its whole domain.
// Nil stands for all, in place of one variable's or of the whole list.
type Kept [][]int32

// whole returns the index in a variable's whole domain of one among its kept values.
func (k Kept) whole(variable int, value int32) int32 {
	if k == nil || k[variable] == nil {
		return value
	}
	return k[variable][value]
}

// Remainder is all that the supervisor learns of some tables on the kept values.
type Remainder struct {
	// Constant marks each table that has come to cost the same everywhere.
	Constant []bool
	Survey   scale.Survey
}

// Narrowable is a source whose holders can cut their constraints down.
type Narrowable interface {
	Source
	// Remainder is that of the tables in the outline's graph.
	Remainder(ctx context.Context, kept Kept) (Remainder, error)
}

// narrowed is the source for what is left of a problem once its agents have ruled out some values.
//
// Invariant: it has the optimum of the whole problem, and the best assignment so far.
type narrowed struct {
	Source
	outline Outline
	kept    Kept
}

// Narrow returns the source for the kept values. Variables with one value leave all scopes, and constant tables the
// graph, as they do in Holding.On.
func Narrow(ctx context.Context, whole Narrowable, kept Kept) (Source, error) {
	if kept == nil {
		return whole, nil
	}
	remainder, err := whole.Remainder(ctx, kept)
	if err != nil {
		return nil, err
	}
	n := &narrowed{Source: whole, outline: *whole.Outline(), kept: kept}
	outline, graph := &n.outline, &n.outline.Graph
	outline.Survey, outline.Domains, graph.Sizes = remainder.Survey, slices.Clone(outline.Domains), slices.Clone(graph.Sizes)
	for variable, values := range kept {
		if values != nil {
			outline.Domains[variable], graph.Sizes[variable] = outline.Domains[variable].Only(values), int32(len(values))
		}
	}
	isFixed := func(variable int32) bool { return graph.Sizes[variable] == 1 }
	var scopes [][]int32
	for table, scope := range graph.Scopes {
		if left := slices.DeleteFunc(slices.Clone(scope), isFixed); len(left) > 0 && !remainder.Constant[table] {
			scopes = append(scopes, left)
		}
	}
	graph.Scopes = scopes
	return n, nil
}

// Outline implements Source.
func (n *narrowed) Outline() *Outline { return &n.outline }

// Total implements Source, from the constraints as their authors wrote them.
func (n *narrowed) Total(ctx context.Context, values []int, operator valuation.Operator) (*big.Rat, error) {
	whole := make([]int, len(values))
	for variable, value := range values {
		whole[variable] = int(n.kept.whole(variable, int32(value)))
	}
	return n.Source.Total(ctx, whole, operator)
}

// narrows reports whether the agents may end their search to have one planned on fewer values. An agent's verdict on a
// value must hold for the true costs, not only for rounded ones. A Remainder does not tell what becomes of a sum.
func (p *Plan) narrows() bool {
	return p.changing == nil && p.Scale.Rounding == 0 && p.Operator.Name == valuation.SumName && len(p.Summed)+len(p.OnTotals) == 0
}

// narrowing plans the search of the values that the agents have reported, which index the plan's own domains.
// Those of the best assignment stay too.
func (p *Plan) narrowing(reported [][]int32, result *dcop.Result) *Refinement {
	r := &Refinement{earlier: result, kept: make(Kept, len(reported))}
	copy(r.kept, p.Kept)
	p.tieKept(reported)
	r.start, _ = StartValues(result.Assignment, p.Graph.Names, p.Domains)
	for variable, values := range reported {
		if values == nil {
			continue
		}
		values = slices.Clone(values)
		at, found := slices.BinarySearch(values, r.start[variable])
		if !found {
			values = slices.Insert(values, at, r.start[variable])
		}
		for i, value := range values {
			values[i] = p.Kept.whole(variable, value)
		}
		r.kept[variable], r.start[variable] = values, int32(at)
	}
	return r
}
