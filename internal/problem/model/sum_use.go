package model

// Use is a sum's total under an assignment, and its limits, as their author writes them.
type Use struct {
	Total           Cost
	AtLeast, AtMost *Cost
}

// Use takes a constraint that is a sum, and a value index for every variable.
func (c *Constraint) Use(assignment []int) Use {
	return c.Sum.UseAt(c.Sum.Total(c.TupleOf(assignment)))
}

// UseAt takes a total in the sum's units.
func (s *Sum) UseAt(total int64) Use {
	use := Use{Total: s.Amount(total)}
	if s.Under != nil {
		use.AtLeast = new(s.Amount(s.Under.Total))
	}
	if s.Over != nil {
		use.AtMost = new(s.Amount(s.Over.Total))
	}
	return use
}

// Limits spells them for people, as in "at most 120".
func (u Use) Limits() string {
	switch {
	case u.AtLeast == nil:
		return "at most " + u.AtMost.String()
	case u.AtMost == nil:
		return "at least " + u.AtLeast.String()
	case *u.AtLeast == *u.AtMost:
		return "exactly " + u.AtMost.String()
	}
	return "from " + u.AtLeast.String() + " to " + u.AtMost.String()
}

// Breach returns "under" or "over" for a total beyond a limit, and otherwise "".
func (u Use) Breach() string {
	switch {
	case u.AtLeast != nil && u.Total.Compare(*u.AtLeast) < 0:
		return "under"
	case u.AtMost != nil && u.Total.Compare(*u.AtMost) > 0:
		return "over"
	}
	return ""
}
