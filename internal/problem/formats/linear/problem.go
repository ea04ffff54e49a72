package linear

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// owner has all the columns. A file is one party's model, and so its agents may pool their work.
const owner = "model"

// reading is a programme on its way to a problem.
type reading struct {
	*Program
	file    *source.File
	budget  *limits.Budget
	problem *model.Problem
	// variables has each integer column's, and rowsOf the number of rows that each column is in.
	variables, rowsOf []int
	domains           map[[2]float64]*model.Domain
}

// Problem makes a variable of each integer column, and sums of the rows. A continuous column must be fixed, or be in at
// most one row, whose penalty it becomes. It uses the programme up.
func (p *Program) Problem(ctx context.Context, file *source.File) (*model.Problem, error) {
	r := reading{
		Program: p, file: file, budget: limits.NewBudget(len(file.Text)), problem: &model.Problem{Name: p.Name, Maximize: p.Maximize, InColumns: true},
		variables: make([]int, len(p.Columns)), rowsOf: make([]int, len(p.Columns)), domains: map[[2]float64]*model.Domain{},
	}
	p.Objective = cmp.Or(p.Objective, "objective")
	p.Rows = slices.DeleteFunc(p.Rows, func(row Row) bool { return math.IsInf(row.Lower, -1) && math.IsInf(row.Upper, 1) })
	for i := range p.Rows {
		p.Rows[i].Entries = merged(p.Rows[i].Entries)
	}
	p.joinRanges()
	for _, row := range p.Rows {
		for _, entry := range row.Entries {
			r.rowsOf[entry.Column]++
		}
	}
	for i := range p.Columns {
		if err := r.declare(i); err != nil {
			return nil, file.Errorf(p.Columns[i].Line, "the column %s %v", source.Quote(p.Columns[i].Name), err)
		}
	}
	if len(r.problem.Variables) == 0 {
		return nil, file.Errorf(0, "%v", Unsupported("no column is an integer, so the programme is continuous"))
	}
	for i, row := range p.Rows {
		if err := limits.Poll(ctx, i); err != nil {
			return nil, err
		}
		first := len(r.problem.Constraints)
		if err := r.addRow(row); err != nil {
			return nil, file.Errorf(row.Line, "the row %s: %v", source.Quote(row.Name), err)
		}
		r.problem.Locate(first, file.Name, row.Line)
	}
	return r.problem, r.addObjective()
}

// merged has each column once, and no weight of 0.
func merged(entries []Entry) []Entry {
	slices.SortStableFunc(entries, func(a, b Entry) int { return a.Column - b.Column })
	kept := entries[:0]
	for _, entry := range entries {
		if last := len(kept) - 1; last >= 0 && kept[last].Column == entry.Column {
			kept[last].Weight = Add(kept[last].Weight, entry.Weight)
		} else {
			kept = append(kept, entry)
		}
	}
	return slices.DeleteFunc(kept, func(entry Entry) bool { return entry.Weight == 0 })
}

// joinRanges makes one row of two in succession that limit the same total, as CBC writes a range. It does so only where
// they have a slack, which must be in one row.
func (p *Program) joinRanges() {
	isSlack := func(entry Entry) bool {
		c := &p.Columns[entry.Column]
		return !c.Integer && c.Lower < c.Upper
	}
	kept := p.Rows[:0]
	for _, row := range p.Rows {
		last := len(kept) - 1
		if last < 0 || !slices.Equal(kept[last].Entries, row.Entries) || !slices.ContainsFunc(row.Entries, isSlack) {
			kept = append(kept, row)
			continue
		}
		joined := &kept[last]
		joined.Lower, joined.Upper = max(joined.Lower, row.Lower), min(joined.Upper, row.Upper)
		if row.Name != joined.Name+"_low" {
			joined.Name += "&" + row.Name
		}
	}
	p.Rows = kept
}

// declare's errors go on from the column's name.
func (r *reading) declare(index int) error {
	c := &r.Columns[index]
	switch {
	case c.Lower > c.Upper || math.IsInf(c.Lower, 1) || math.IsInf(c.Upper, -1):
		return fmt.Errorf("has no value from its lower bound, %v, to its upper bound, %v", c.Lower, c.Upper)
	case c.Integer:
		return r.declareInteger(index)
	case c.Lower < c.Upper && r.rowsOf[index] > 1:
		return fmt.Errorf("is continuous, and is in %d rows: make it a bounded integer, as only one row's slack may be continuous", r.rowsOf[index])
	case c.Cost == 0 || c.Lower < c.Upper && r.rowsOf[index] == 1:
		return nil
	}
	best := c.Lower
	if (c.Cost > 0) == r.Maximize {
		best = c.Upper
	}
	if math.IsInf(best, 0) {
		return errors.New("is continuous and unbounded, and improves the objective without end")
	}
	r.Constant = Add(r.Constant, nearest(product(exactly(c.Cost), exactly(best))))
	return nil
}

func (r *reading) declareInteger(index int) error {
	c := &r.Columns[index]
	low, high := math.Ceil(c.Lower), math.Floor(c.Upper)
	switch {
	case math.IsInf(low, 0):
		return errors.New("is unbounded: give it a lower bound")
	case math.IsInf(high, 0):
		return errors.New("is unbounded: give it an upper bound")
	case low > high:
		return fmt.Errorf("has no whole value from %v to %v", c.Lower, c.Upper)
	case max(-low, high) >= tables.ExactInDouble || high-low >= limits.DomainSize:
		return fmt.Errorf("needs tighter bounds: %w", limits.Exceeded("too many values", limits.DomainSize))
	case len(r.problem.Variables) == limits.Variables:
		return fmt.Errorf("is one too many: %w", limits.Exceeded("too many variables", limits.Variables))
	}
	ends := [2]float64{low, high}
	if r.domains[ends] == nil {
		// Owners' parts that are made of several files then agree on what a domain's name means.
		domain := tables.NewDomain("from" + Spell(low) + "to" + Spell(high))
		if err := domain.AddRange(r.budget, int64(low), int64(high)); err != nil {
			return fmt.Errorf("needs tighter bounds: %w", err)
		}
		r.domains[ends] = domain.Domain
	}
	r.variables[index] = len(r.problem.Variables)
	r.problem.Variables = append(r.problem.Variables, model.Variable{Name: c.Name, Owner: owner, Domain: r.domains[ends]})
	return nil
}

// minimised turns a cost to the sign of a minimisation, and back.
func (r *reading) minimised(cost float64) float64 {
	if r.Maximize {
		return -cost
	}
	return cost
}

// addRow gives the row's name to every constraint that comes of it.
func (r *reading) addRow(row Row) error {
	if row.Lower > row.Upper || math.IsInf(row.Lower, 1) || math.IsInf(row.Upper, -1) {
		return fmt.Errorf("no total lies from its lower limit, %v, to its upper limit, %v", row.Lower, row.Upper)
	}
	stretches := []stretch{{exactly(row.Lower), exactly(row.Upper), new(big.Rat)}}
	var integers []Entry
	for _, entry := range row.Entries {
		switch c := &r.Columns[entry.Column]; {
		case c.Integer:
			integers = append(integers, entry)
		case c.Lower == c.Upper: // its cost is in the constant
			stretches = append(stretches, slackStretch(c, entry.Weight, 0))
		default:
			stretches = append(stretches, slackStretch(c, entry.Weight, r.minimised(c.Cost)))
		}
	}
	t, err := tariffOf(stretches)
	if err != nil {
		return err
	}
	if err := r.charge(row.Name, integers, t); err != nil {
		return err
	}
	for i := range max(len(t.under), len(t.over)) {
		var draft model.SumDraft
		var underErr, overErr error
		draft.AtLeast, draft.PenaltyUnder, underErr = side(t.under, i)
		draft.AtMost, draft.PenaltyOver, overErr = side(t.over, i)
		if err := cmp.Or(underErr, overErr, r.addSum(row.Name, integers, &draft)); err != nil {
			return err
		}
	}
	return nil
}

func decimal(amount *big.Rat) (*model.Cost, error) {
	if amount == nil {
		return nil, nil
	}
	cost, exact := decimalOf(amount)
	if !exact {
		return nil, fmt.Errorf("its continuous columns lead to the number %s, which is no short decimal: give them the weight 1 or -1",
			strconv.FormatFloat(nearest(amount), 'g', -1, 64))
	}
	return &cost, nil
}

func side(steps []step, i int) (limit, penalty *model.Cost, err error) {
	if i >= len(steps) {
		return nil, nil, nil
	}
	if limit, err = decimal(steps[i].limit); err != nil {
		return nil, nil, err
	}
	penalty, err = decimal(steps[i].penalty)
	return limit, penalty, err
}

// charge adds the part of a tariff that is no penalty.
func (r *reading) charge(name string, integers []Entry, t tariff) error {
	sign := exactly(r.minimised(1))
	if t.fixed.Sign() != 0 {
		fixed, err := decimal(product(t.fixed, sign))
		if err != nil {
			return err
		}
		r.addConstant(name, *fixed)
	}
	if t.slope.Sign() == 0 {
		return nil
	}
	for _, entry := range integers {
		cost, err := decimal(product(product(t.slope, sign), exactly(entry.Weight)))
		if err != nil {
			return err
		}
		r.Columns[entry.Column].Cost = Add(r.Columns[entry.Column].Cost, cost.Float())
	}
	return nil
}

func (r *reading) addSum(name string, integers []Entry, draft *model.SumDraft) error {
	if len(integers) > limits.SumArity {
		return limits.Exceeded("too many columns", limits.SumArity)
	}
	for _, entry := range integers {
		variable := r.variables[entry.Column]
		domain := r.problem.Variables[variable].Domain
		if err := r.budget.SpendCosts(len(domain.Values)); err != nil {
			return err
		}
		if err := draft.AddTimes(variable, domain, costOf(entry.Weight)); err != nil {
			return err
		}
	}
	constraint, err := draft.Constraint(r.problem)
	constraint.Name = name
	r.problem.Constraints = append(r.problem.Constraints, constraint)
	return err
}

func (r *reading) addConstant(name string, cost model.Cost) {
	r.problem.Constraints = append(r.problem.Constraints, model.Constraint{Name: name, Table: model.NewDense([]model.Cost{cost})})
}

func (r *reading) addObjective() error {
	if r.Constant != 0 {
		r.addConstant(r.Objective, costOf(r.Constant))
	}
	for index, c := range r.Columns {
		if !c.Integer || c.Cost == 0 {
			continue
		}
		variable := r.variables[index]
		values := r.problem.Variables[variable].Domain.Values
		if err := r.budget.SpendCosts(len(values)); err != nil {
			return r.file.Errorf(c.Line, "the column %s: %v", source.Quote(c.Name), err)
		}
		factor, costs := costOf(c.Cost), make([]model.Cost, len(values))
		for i, value := range values {
			var err error
			if costs[i], err = value.Times(factor); err != nil { // more digits than a cost has
				costs[i] = costOf(c.Cost * (math.Ceil(c.Lower) + float64(i)))
			}
		}
		name := fmt.Sprintf("%s(%s)", r.Objective, c.Name)
		r.problem.Constraints = append(r.problem.Constraints, model.Constraint{Name: name, Scope: []int{variable}, Table: model.NewDense(costs)})
	}
	return nil
}
