package model

import "slices"

// Restricted returns a tabulated problem with only some values of each variable, given as ascending indexes, or as nil
// for all. Every constraint keeps its place, and every assignment that is left its total. Variables with one value leave
// all scopes, and a constraint that has come to cost the same everywhere becomes a constant,
// so the graph may be much narrower.
func (p *Problem) Restricted(kept [][]int32) *Problem {
	r := p.restrictionTo(kept)
	for _, c := range p.Constraints {
		left := c.rule().restricted(r, c.Scope)
		left.Name = c.Name
		r.left.Constraints = append(r.left.Constraints, left)
	}
	return r.left
}

// Within is Restricted, but every constraint keeps its scope and kind. So parts still agree on who holds it.
func (p *Problem) Within(kept [][]int32) *Problem {
	r := p.restrictionTo(kept)
	r.left.Constraints = slices.Clone(p.Constraints)
	for i, c := range p.Constraints {
		left := &r.left.Constraints[i]
		left.Formula = nil // its table would have all the values
		switch {
		case c.Different || !slices.ContainsFunc(c.Scope, func(variable int) bool { return kept[variable] != nil }):
		case c.Sum != nil:
			left.Sum = &Sum{Decimals: c.Sum.Decimals, Under: c.Sum.Under, Over: c.Sum.Over}
			for column, variable := range c.Scope {
				left.Sum.Terms = append(left.Sum.Terms, c.Sum.Terms[column].renumbered(r.renumbered[variable]))
			}
		case c.Table.Sparse:
			left.Table = c.restrictSparse(r.renumbered, func(int) bool { return false }, len(c.Scope))
		default:
			left.Table = c.restrictDense(kept, p.Sizes(c.Scope), r.left.Sizes(c.Scope))
		}
	}
	return r.left
}

// restrictionTo returns one whose problem has no constraints yet.
func (p *Problem) restrictionTo(kept [][]int32) *restriction {
	restricted := &Problem{Name: p.Name, Maximize: p.Maximize, Limit: p.Limit, Variables: slices.Clone(p.Variables)}
	// renumbered gives each value its new index, or -1.
	renumbered := make([][]int32, len(kept))
	for variable, values := range kept {
		if values == nil {
			continue
		}
		whole := p.Variables[variable].Domain
		renumbered[variable] = slices.Repeat([]int32{-1}, len(whole.Values))
		for index, value := range values {
			renumbered[variable][value] = int32(index)
		}
		restricted.Variables[variable].Domain = whole.Only(values)
	}
	return &restriction{whole: p, left: restricted, kept: kept, renumbered: renumbered}
}

// Only returns the domain of the values at these indexes.
func (d *Domain) Only(indexes []int32) *Domain {
	left := &Domain{Name: d.Name, Values: make([]Value, len(indexes))}
	for i, index := range indexes {
		left.Values[i] = d.Values[index]
	}
	return left
}

// restriction is the step from a problem to the one on fewer values.
type restriction struct {
	whole, left      *Problem
	kept, renumbered [][]int32
}

func (r *restriction) size(variable int) int { return len(r.left.Variables[variable].Domain.Values) }

func (r *restriction) isFixed(variable int) bool { return r.size(variable) == 1 }

func (t *Table) restricted(r *restriction, scope []int) Constraint {
	whole := Constraint{Scope: scope, Table: t}
	left := Constraint{Scope: slices.DeleteFunc(slices.Clone(scope), r.isFixed), Table: t}
	switch {
	case !slices.ContainsFunc(scope, func(variable int) bool { return r.kept[variable] != nil || r.isFixed(variable) }):
	case t.Sparse:
		left.Table = whole.restrictSparse(r.renumbered, r.isFixed, len(left.Scope))
	default:
		left.Table = whole.restrictDense(r.kept, r.whole.Sizes(scope), r.left.Sizes(scope))
	}
	if cost, isConstant := left.Table.constant(r.left.Sizes(left.Scope)); isConstant {
		return constant(cost)
	}
	return left
}

func (c Constraint) restrictDense(kept [][]int32, wholeSizes, sizes []int) *Table {
	costs := make([]Cost, TupleCount(sizes))
	tuple, whole := make([]int, len(sizes)), make([]int, len(sizes))
	for i := range costs {
		for column, variable := range c.Scope {
			whole[column] = tuple[column]
			if kept[variable] != nil {
				whole[column] = int(kept[variable][tuple[column]])
			}
		}
		costs[i] = c.Table.At(wholeSizes, whole)
		NextTuple(tuple, sizes)
	}
	return NewDense(costs)
}

func (c Constraint) restrictSparse(renumbered [][]int32, isFixed func(variable int) bool, arity int) *Table {
	var tuples []int32
	var costs []Cost
	for row, cost := range c.Table.Costs {
		start, left := len(tuples), true
		for column, value := range c.Table.Row(row) {
			variable := c.Scope[column]
			if renumbered[variable] != nil {
				value = renumbered[variable][value]
			}
			left = left && value >= 0
			if !isFixed(variable) {
				tuples = append(tuples, value)
			}
		}
		if left {
			costs = append(costs, cost)
		} else {
			tuples = tuples[:start]
		}
	}
	return NewSparse(arity, c.Table.Default, tuples, costs)
}

// constant returns the cost of a table that has only one.
func (t *Table) constant(sizes []int) (cost Cost, constant bool) {
	cost = t.Default
	if !t.UsesDefault(sizes) {
		cost = t.Costs[0]
	}
	return cost, !slices.ContainsFunc(t.Costs, func(other Cost) bool { return other.Compare(cost) != 0 })
}
