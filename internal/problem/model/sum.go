package model

import "slices"

// Sum keeps a weighted total of its variables within limits. SumDraft makes one, and it is immutable from then on.
//
// Invariant: the largest weights of all terms and either limit, without their signs, add up to less than 2^62. So no
// partial total overflows, nor its distance from a limit. The greatest penalty is a Cost too.
type Sum struct {
	// Terms has one for each variable of the scope, which is not empty.
	Terms []Term
	// Weights, limits and totals count units of 10^-Decimals.
	Decimals int
	// Under is the limit that the total should reach, and Over the one that it should not pass. Either may be nil.
	Under, Over *Limit
}

// Term is what one variable adds to a sum. Terms may share their slices.
type Term struct {
	// Values lists the indexes that count, in ascending order, and Weights what each adds, which is never 0.
	Values  []int32
	Weights []int64
}

// Limit is one side of a sum.
type Limit struct {
	Total int64
	// Penalty is what each unit beyond Total makes the objective worse by, or Forbidden. It is not negative.
	Penalty Cost
}

// Weight returns what a value adds.
func (t Term) Weight(value int) int64 {
	if at, found := slices.BinarySearch(t.Values, int32(value)); found {
		return t.Weights[at]
	}
	return 0
}

// reach returns the least and the most that a variable with so many values adds.
func (t Term) reach(size int) (least, most int64) {
	if len(t.Weights) == 0 {
		return 0, 0
	}
	least, most = slices.Min(t.Weights), slices.Max(t.Weights)
	if len(t.Weights) < size {
		return min(least, 0), max(most, 0)
	}
	return least, most
}

// Total adds up the weights of a value index for each variable of the scope.
func (s *Sum) Total(tuple []int) (total int64) {
	for column, value := range tuple {
		total += s.Terms[column].Weight(value)
	}
	return total
}

// Reach returns the least and the greatest total.
func (s *Sum) Reach(sizes []int) (least, greatest int64) {
	for column, term := range s.Terms {
		low, high := term.reach(sizes[column])
		least, greatest = least+low, greatest+high
	}
	return least, greatest
}

// Amount returns a weight, limit or total as its author writes it.
func (s *Sum) Amount(units int64) Cost { return decimal(units, -s.Decimals) }

// WrittenPenalty returns a limit's penalty as its author writes it: for each 1 beyond the limit, not each unit.
func (s *Sum) WrittenPenalty(limit *Limit) Cost {
	if limit.Penalty.IsForbidden() {
		return limit.Penalty
	}
	return decimal(limit.Penalty.units, int(limit.Penalty.exponent)+s.Decimals)
}

// beyond returns the limit that a total is beyond, and by how many units. Within both it returns nil.
func (s *Sum) beyond(total int64) (*Limit, int64) {
	switch {
	case s.Under != nil && total < s.Under.Total:
		return s.Under, s.Under.Total - total
	case s.Over != nil && total > s.Over.Total:
		return s.Over, total - s.Over.Total
	}
	return nil, 0
}

// MostPenalized returns the most units by which a total can be beyond a limit that has a penalty.
func (s *Sum) MostPenalized(sizes []int) (most int64) {
	least, greatest := s.Reach(sizes)
	for _, total := range []int64{least, greatest} {
		if limit, excess := s.beyond(total); limit != nil && !limit.Penalty.IsForbidden() {
			most = max(most, excess)
		}
	}
	return most
}

// CostAt returns the cost of a total, in the sign of the objective.
func (s *Sum) CostAt(total int64, maximize bool) Cost {
	limit, excess := s.beyond(total)
	switch {
	case limit == nil:
		return Cost{}
	case limit.Penalty.IsForbidden():
		return limit.Penalty
	case maximize:
		excess = -excess
	}
	return decimal(limit.Penalty.units*excess, int(limit.Penalty.exponent))
}

func (s *Sum) cost(p *Problem, _, tuple []int) Cost { return s.CostAt(s.Total(tuple), p.Maximize) }

// span always includes 0. A penalty grows towards its end of the reach, so the ends have the worst.
func (s *Sum) span(p *Problem, scope []int) (least, greatest Cost) {
	low, high := s.Reach(p.Sizes(scope))
	costs := []Cost{{}, s.CostAt(low, p.Maximize), s.CostAt(high, p.Maximize)}
	costs = slices.DeleteFunc(costs, Cost.IsForbidden)
	return slices.MinFunc(costs, Cost.Compare), slices.MaxFunc(costs, Cost.Compare)
}

func (s *Sum) forbids(p *Problem, scope []int) bool {
	least, greatest := s.Reach(p.Sizes(scope))
	return s.CostAt(least, false).IsForbidden() || s.CostAt(greatest, false).IsForbidden()
}

// restricted moves each term that has become a constant into the limits.
func (s *Sum) restricted(r *restriction, scope []int) Constraint {
	left := Constraint{Sum: &Sum{Decimals: s.Decimals}}
	var settled int64
	for column, variable := range scope {
		term := s.Terms[column].renumbered(r.renumbered[variable])
		if least, most := term.reach(r.size(variable)); least == most {
			settled += least
			continue
		}
		left.Scope = append(left.Scope, variable)
		left.Sum.Terms = append(left.Sum.Terms, term)
	}
	least, greatest := left.Sum.Reach(r.left.Sizes(left.Scope))
	neverCharges := s.CostAt(settled+least, false) == Cost{} && s.CostAt(settled+greatest, false) == Cost{}
	if len(left.Scope) == 0 || neverCharges {
		return constant(s.CostAt(settled+least, r.left.Maximize))
	}
	left.Sum.Under, left.Sum.Over = s.Under.less(settled), s.Over.less(settled)
	return left
}

// renumbered takes each value's new index, or -1. Nil leaves all as they are.
func (t Term) renumbered(indexes []int32) (left Term) {
	if indexes == nil {
		return t
	}
	for at, value := range t.Values {
		if indexes[value] >= 0 {
			left.Values = append(left.Values, indexes[value])
			left.Weights = append(left.Weights, t.Weights[at])
		}
	}
	return left
}

func (l *Limit) less(settled int64) *Limit {
	if l == nil {
		return nil
	}
	return &Limit{Total: l.Total - settled, Penalty: l.Penalty}
}
