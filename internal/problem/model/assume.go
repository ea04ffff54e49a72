package model

import "slices"

// HardPart returns a tabulated constraint that forbids the same and charges nothing, or false if it is not hard.
// A sum counts as hard by its limits alone, so that all who share one agree.
func (p *Problem) HardPart(c Constraint) (hard Constraint, isHard bool) {
	c.Formula = nil
	switch {
	case c.Different:
		return c, true
	case c.Sum != nil:
		c.Sum = &Sum{Terms: c.Sum.Terms, Decimals: c.Sum.Decimals, Under: c.Sum.Under.ifHard(), Over: c.Sum.Over.ifHard()}
		return c, c.Sum.Under != nil || c.Sum.Over != nil
	case !p.IsHard(&c):
		return c, false
	}
	table := *c.Table
	table.Default, table.Costs = Cost{forbidden: table.Default.forbidden}, make([]Cost, len(table.Costs))
	for i, cost := range c.Table.Costs {
		table.Costs[i].forbidden = cost.forbidden
	}
	c.Table = &table
	return c, true
}

func (l *Limit) ifHard() *Limit {
	if l == nil || !l.Penalty.IsForbidden() {
		return nil
	}
	return l
}

// Shifted returns a sum whose limits are higher by an amount.
func (p *Problem) Shifted(c Constraint, amount Cost) (_ Constraint, err error) {
	draft := c.Sum.Limits().Draft(c.Sum.Decimals)
	draft.AddTerms(c)
	draft.AddConstant(amount.Negated())
	c.Sum, err = draft.Sum(p)
	return c, err
}

// WithoutIdle returns the problem without the variables that no constraint mentions.
func (p *Problem) WithoutIdle() *Problem {
	busy := *p
	busy.Variables, busy.Constraints = nil, slices.Clone(p.Constraints)
	indexes := map[int]int{}
	for i, constraint := range p.Constraints {
		scope := make([]int, len(constraint.Scope))
		for column, variable := range constraint.Scope {
			if _, known := indexes[variable]; !known {
				indexes[variable] = len(busy.Variables)
				busy.Variables = append(busy.Variables, p.Variables[variable])
			}
			scope[column] = indexes[variable]
		}
		busy.Constraints[i].Scope = scope
	}
	return &busy
}

// WrittenName returns the name under which its author knows a constraint, which may be a piece of a formula.
func (c *Constraint) WrittenName() string {
	if c.Formula != nil {
		return c.Formula.Name
	}
	return c.Name
}
