package job

import (
	"fmt"
	"slices"

	"github.com/adopt/adopt/internal/cost/valuation"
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
}

func (o *Outline) sizesOf(s Summed) []int {
	sizes := make([]int, len(s.Scope))
	for i, variable := range s.Scope {
		sizes[i] = int(o.Graph.Sizes[variable])
	}
	return sizes
}

// planSums decides whether the agents get sums, or tables in their place.
func (p *Plan) planSums() error {
	if len(p.Summed) == 0 {
		return nil
	}
	var room model.TableRoom
	var tooLarge error
	allTiny := true
	for _, summed := range p.Summed {
		sizes := p.sizesOf(summed)
		allTiny = allTiny && len(sizes) <= tinyArity && model.TupleCount(sizes) <= tinyEntries
		if tooLarge == nil {
			tooLarge = room.Take(summed.Name, sizes, summed.Different)
		}
	}
	takesSums := p.Algorithm.Sums && p.Operator.Name == valuation.SumName
	switch {
	case tooLarge == nil && (allTiny || !takesSums):
		p.tabulateSums()
		return nil
	case takesSums:
		return p.numberSums()
	case p.Operator.Name != valuation.SumName:
		return &model.InputError{Cause: fmt.Sprintf("%v, which the aggregate %s needs: use the aggregate sum", tooLarge, p.Operator.Name)}
	}
	return &model.InputError{Cause: fmt.Sprintf("%v, and the algorithm %s takes only tables: use the default, adopt-tree", tooLarge, p.Algorithm.Name)}
}

// tabulateSums adds the scopes of model.Tabulator's tables to a copy of the outline.
func (p *Plan) tabulateSums() {
	outline := *p.Outline
	scopes := slices.Clone(outline.Graph.Scopes)
	for _, summed := range p.Summed {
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
	outline.Graph.Scopes = scopes
	p.Outline = &outline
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
