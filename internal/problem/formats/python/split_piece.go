package python

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/adopt/adopt/internal/problem/formats/piecewise"
	"github.com/adopt/adopt/internal/problem/model"
)

// penaltyDigits is what a penalty such as a third is rounded to. More would overflow when multiplied by a total.
const penaltyDigits = 12

// table gathers the pieces on one scope.
type table struct {
	scope     []int
	costs     []big.Rat
	forbidden []bool
}

// limitedTotal is a total with a limit on one side or on both.
type limitedTotal struct {
	*total
	under, over *piecewise.Limit
}

func (s *splitter) tableFor(v Value) *table {
	var scope []int
	if v.isUnknown() {
		scope = v.unknown.scope
	}
	key := fmt.Sprint(scope)
	if s.byKey[key] == nil {
		count := len(v.listed())
		s.spend(fractionSteps * count)
		s.byKey[key] = &table{scope, make([]big.Rat, count), make([]bool, count)}
		s.tables = append(s.tables, s.byKey[key])
	}
	return s.byKey[key]
}

// addTable charges a factor times a narrow value.
func (s *splitter) addTable(v Value, factor *big.Rat) {
	t := s.tableFor(v)
	var greatest *big.Rat
	for i, value := range v.listed() {
		cost := new(big.Rat)
		if value.infinity() != 0 {
			s.noteInfinity(value.infinity() * factor.Sign())
			t.forbidden[i] = true
		} else {
			cost.Mul(s.number(value), factor)
		}
		if t.costs[i].Add(&t.costs[i], cost); greatest == nil || cost.Cmp(greatest) > 0 {
			greatest = cost
		}
	}
	s.greatest.Add(s.greatest, greatest)
}

// forbid forbids the tuples at which a narrow literal holds.
func (s *splitter) forbid(l literal) {
	t := s.tableFor(l.value)
	for i, value := range l.value.listed() {
		t.forbidden[i] = value.truth() == l.truth || t.forbidden[i]
	}
}

// addLimit takes one of the two limits. It shares a sum with the last one if that has room for it.
func (s *splitter) addLimit(t *total, under, over *piecewise.Limit) {
	if under != nil && under.Penalty != nil {
		s.greatest.Add(s.greatest, new(big.Rat).Mul(under.Penalty, big.NewRat(under.At-t.least, 1)))
	}
	if over != nil && over.Penalty != nil {
		s.greatest.Add(s.greatest, new(big.Rat).Mul(over.Penalty, big.NewRat(t.greatest-over.At, 1)))
	}
	if len(s.sums) > 0 && s.sums[len(s.sums)-1].key == t.key {
		switch last := s.sums[len(s.sums)-1]; {
		case over != nil && last.over == nil && last.under.At <= over.At:
			last.over = over
			return
		case under != nil && last.under == nil && under.At <= last.over.At:
			last.under = under
			return
		}
	}
	for _, row := range t.weights {
		s.spend(fractionSteps * len(row))
	}
	s.sums = append(s.sums, &limitedTotal{t, under, over})
}

// finish makes the constraints, in the sign of the objective.
func (s *splitter) finish() {
	for _, sum := range s.sums {
		s.Constraints = append(s.Constraints, sum.constraint(s.trace.problem))
	}
	for _, t := range s.tables {
		costs := make([]model.Cost, len(t.costs))
		for i := range costs {
			costs[i] = costOf(t.costs[i].Mul(&t.costs[i], s.worse), floatDigits)
		}
		if s.Margin != nil { // it counts from the least cost of any tuple, also of one that a hardened rule forbids
			s.addCosts(t.scope, costs)
			costs = make([]model.Cost, len(costs))
		}
		for i, forbidden := range t.forbidden {
			if forbidden {
				costs[i] = model.Forbidden()
			}
		}
		s.addCosts(t.scope, costs)
	}
	if len(s.Constraints) == 0 {
		s.Constraints = []model.Constraint{{Table: model.NewDense([]model.Cost{{}})}}
	}
}

func (s *splitter) addCosts(scope []int, costs []model.Cost) {
	if slices.ContainsFunc(costs, func(cost model.Cost) bool { return cost != model.Cost{} }) {
		s.Constraints = append(s.Constraints, model.Constraint{Scope: scope, Table: model.NewDense(costs)})
	}
}

// fitsOwnUnit reports whether decimals can spell all weights, limits and penalties in the formula's own unit.
func (l *limitedTotal) fitsOwnUnit() bool {
	for _, limit := range []*piecewise.Limit{l.under, l.over} {
		if limit == nil || limit.Penalty == nil {
			continue
		}
		if penalty := new(big.Rat).Quo(limit.Penalty, l.unit); costOf(penalty, penaltyDigits).Rat().Cmp(penalty) != 0 {
			return false
		}
	}
	decimals, isDecimal := l.unit.FloatPrec()
	largest := new(big.Rat).Mul(l.unit, model.PowerOfTen(decimals))
	largest.Mul(largest, big.NewRat(l.span(), 1))
	return isDecimal && largest.Cmp(model.PowerOfTen(floatDigits)) < 0
}

func (l *limitedTotal) constraint(p *model.Problem) model.Constraint {
	unit := one()
	if l.fitsOwnUnit() {
		unit = l.unit
	}
	amount := func(units int64) *model.Cost {
		if unit.IsInt() {
			return new(model.IntCost(units * unit.Num().Int64()))
		}
		return new(costOf(new(big.Rat).Mul(unit, big.NewRat(units, 1)), floatDigits))
	}
	side := func(limit *piecewise.Limit) (at, penalty *model.Cost) {
		switch {
		case limit == nil:
			return nil, nil
		case limit.Penalty == nil:
			return amount(limit.At), nil
		}
		return amount(limit.At), new(costOf(new(big.Rat).Quo(limit.Penalty, unit), penaltyDigits))
	}
	var draft model.SumDraft
	draft.AtLeast, draft.PenaltyUnder = side(l.under)
	draft.AtMost, draft.PenaltyOver = side(l.over)
	for column, variable := range l.scope {
		for value, weight := range l.weights[column] {
			draft.Add(variable, value, *amount(weight))
		}
	}
	constraint, err := draft.Constraint(p)
	if err != nil {
		fail("%v", err)
	}
	return constraint
}

// span is at least the size of every weight and total.
func (t *total) span() int64 {
	span := max(t.greatest, -t.least)
	for _, row := range t.weights {
		span = max(span, slices.Max(row), -slices.Min(row))
	}
	return span
}

// costOf keeps a whole number exact, and rounds any other to so many digits.
func costOf(number *big.Rat, digits int) model.Cost {
	text := number.Num().String()
	if !number.IsInt() {
		nearest, _ := number.Float64()
		text = strconv.FormatFloat(nearest, 'e', digits-1, 64)
	}
	cost, err := model.ParseCost(text)
	if err != nil {
		fail("%v", err)
	}
	return cost
}
