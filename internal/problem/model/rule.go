package model

import "slices"

// rule is what gives a constraint its costs: a table, a sum, or that its variables differ.
// Each method takes the constraint's problem and scope.
type rule interface {
	// cost takes a value index for each variable of the scope.
	cost(p *Problem, scope, tuple []int) Cost
	// span encloses the finite costs.
	span(p *Problem, scope []int) (least, greatest Cost)
	// bestByValue is as Problem.BestByValue.
	bestByValue(p *Problem, scope []int) [][]Cost
	// forbids may be true of a rule that forbids nothing, where finding that out would take a search.
	forbids(p *Problem, scope []int) bool
	// restricted returns the constraint on the values that are left, without its name.
	restricted(r *restriction, scope []int) Constraint
}

func (c *Constraint) rule() rule {
	switch {
	case c.Sum != nil:
		return c.Sum
	case c.Different:
		return different{}
	}
	return c.Table
}

// IsSummed reports whether a constraint is a sum or an all-different, which is one sum for each value.
func (c *Constraint) IsSummed() bool { return c.Sum != nil || c.Different }

// HasSums reports whether some constraint IsSummed.
func (p *Problem) HasSums() bool {
	return slices.ContainsFunc(p.Constraints, func(c Constraint) bool { return c.IsSummed() })
}

// CostOf returns what one tabulated constraint costs under an assignment of a value index to every variable.
func (p *Problem) CostOf(constraint *Constraint, assignment []int) Cost {
	return constraint.rule().cost(p, constraint.Scope, constraint.TupleOf(assignment))
}

// TupleOf picks the scope's values from an assignment of all variables.
func (c *Constraint) TupleOf(assignment []int) []int {
	tuple := make([]int, len(c.Scope))
	for i, variable := range c.Scope {
		tuple[i] = assignment[variable]
	}
	return tuple
}

// Span encloses the finite costs of a tabulated constraint. A table reaches both ends. Both are 0 if it has no such cost.
func (p *Problem) Span(constraint *Constraint) (least, greatest Cost) {
	return constraint.rule().span(p, constraint.Scope)
}

// IsHard reports whether a tabulated constraint may forbid something.
func (p *Problem) IsHard(constraint *Constraint) bool {
	return constraint.rule().forbids(p, constraint.Scope)
}

func (t *Table) cost(p *Problem, scope, tuple []int) Cost { return t.At(p.Sizes(scope), tuple) }

func (t *Table) forbids(p *Problem, scope []int) bool { return t.IsHard(p.Sizes(scope)) }

func (t *Table) span(p *Problem, scope []int) (least, greatest Cost) { return t.Span(p.Sizes(scope)) }
