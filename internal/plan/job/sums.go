package job

import (
	"fmt"
	"slices"

	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
)

const (
	// A sum on up to tinyArity variables with up to tinyEntries combinations is as cheap as a table. A problem that has
	// no other kind keeps its pseudo-tree that way. Larger ones would make the graph wide.
	tinyArity   = 3
	tinyEntries = 4096
)

// Summed is the shape of a sum, or of an all-different.
type Summed struct {
	Name      string
	Scope     []int32
	Different bool
	// Shared says that nobody has all its terms.
	Shared bool
}

func (o *Outline) sizesOf(s Summed) []int {
	sizes := make([]int, len(s.Scope))
	for i, variable := range s.Scope {
		sizes[i] = int(o.Graph.Sizes[variable])
	}
	return sizes
}

// checkSmall names a sum that is too large to become a table.
func (o *Outline) checkSmall() error {
	var room model.TableRoom
	for _, summed := range o.Summed {
		if summed.Shared {
			return fmt.Errorf("nobody has all the terms of the shared sum %q to make a table", summed.Name)
		}
		if err := room.Take(summed.Name, o.sizesOf(summed), summed.Different); err != nil {
			return err
		}
	}
	return nil
}

// allTiny is also true once shared sums have become tables, which the others must then do too.
func (o *Outline) allTiny() bool {
	if len(o.OnTotals) > 0 {
		return true
	}
	isWide := func(s Summed) bool { return len(s.Scope) > tinyArity || model.TupleCount(o.sizesOf(s)) > tinyEntries }
	return !slices.ContainsFunc(o.Summed, isWide) && o.checkSmall() == nil
}

// Shape returns the graph of the tables that an algorithm which asks for sums gets, and the other constraints' scopes.
func (o *Outline) Shape() (graph ordering.Graph, summed [][]int32) {
	if o.allTiny() {
		return o.graphOfTables(), nil
	}
	for _, s := range o.Summed {
		summed = append(summed, s.Scope)
	}
	return o.Graph, summed
}

// graphOfTables has the scopes of model.Tabulator's tables too.
func (o *Outline) graphOfTables() ordering.Graph {
	var scopes [][]int32
	for _, summed := range o.Summed {
		if !summed.Different {
			scopes = append(scopes, summed.Scope)
			continue
		}
		for i, first := range summed.Scope {
			for _, second := range summed.Scope[i+1:] {
				scopes = append(scopes, []int32{first, second})
			}
		}
	}
	return o.Graph.With(scopes)
}

// planSums decides whether the agents get sums, or tables in their place.
func (p *Plan) planSums() error {
	if len(p.Summed) == 0 {
		return nil
	}
	addsUp := p.Operator.Name == valuation.SumName
	if p.Algorithm.Sums && addsUp && !p.allTiny() {
		return p.numberSums()
	}
	switch err := p.checkSmall(); {
	case err != nil && !addsUp:
		return &model.InputError{Cause: fmt.Sprintf("%v, which the aggregate %s needs: use the aggregate sum", err, p.Operator.Name)}
	case err != nil:
		return &model.InputError{Cause: fmt.Sprintf("%v, and the algorithm %s takes only tables: use the default algorithm", err, p.Algorithm.Name)}
	}
	outline := *p.Outline // the source's own stays as it is
	outline.Graph = p.graphOfTables()
	p.Outline = &outline
	return nil
}

func (p *Plan) numberSums() error {
	terms := 0
	for _, summed := range p.Summed {
		p.FirstSums = append(p.FirstSums, int32(len(p.Sums)))
		if !summed.Different {
			p.Sums = append(p.Sums, summed.Scope)
			continue
		}
		domains := make([]*model.Domain, len(summed.Scope))
		for i, variable := range summed.Scope {
			domains[i] = p.Domains[variable]
			terms += len(domains[i].Values)
		}
		if terms > limits.Tuples {
			what := fmt.Sprintf("the variables of all_different constraints, up to %q, have too many values", summed.Name)
			return &model.InputError{Cause: limits.Exceeded(what, limits.Tuples).Error()}
		}
		for _, sum := range model.SumsOfDifferent(domains) {
			scope := make([]int32, len(sum.Scope))
			for i, column := range sum.Scope {
				scope[i] = summed.Scope[column]
			}
			p.Sums = append(p.Sums, scope)
		}
	}
	return nil
}
