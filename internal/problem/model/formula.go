package model

import (
	"context"
	"fmt"
	"math/big"
)

// Formula is a constraint of a file that was read as pieces that add up to it. Each piece points to it.
type Formula struct {
	Name  string
	Scope []int
	// Tabulate makes its one table, or fails if that is too large.
	Tabulate func(ctx context.Context) (*Table, error)
	// NeedsSum says that its pieces mean something else unless costs are added up.
	NeedsSum bool
	// Margin is set if a fixed penalty became a hard rule. Where the formula charges that penalty, it is at least so much
	// worse than its pieces' finite costs can be.
	Margin *big.Rat
}

// Rejoined returns the problem with each formula that fits in one table as that table. Unless costs are summed, it
// refuses any other whose pieces would mean something else.
func (p *Problem) Rejoined(ctx context.Context, summed bool) (*Problem, error) {
	if p.formula(func(*Formula) bool { return true }) == nil {
		return p, nil
	}
	whole, tables := *p, map[*Formula]*Table{}
	whole.Constraints = nil
	for _, c := range p.Constraints {
		f := c.Formula
		table, tried := tables[f]
		if f != nil && !tried {
			var err error
			if table, err = f.Tabulate(ctx); ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if err != nil && f.NeedsSum && !summed {
				return nil, &InputError{Cause: fmt.Sprintf("the constraint %q adds up terms, and so needs the aggregate sum, or else a table: %v", f.Name, err)}
			}
			if tables[f] = table; table != nil {
				whole.Constraints = append(whole.Constraints, Constraint{Name: f.Name, Agent: c.Agent, Scope: f.Scope, Table: table})
			}
		}
		if table == nil {
			whole.Constraints = append(whole.Constraints, c)
		}
	}
	return &whole, nil
}

func (p *Problem) formula(wanted func(*Formula) bool) *Formula {
	for i := range p.Constraints {
		if f := p.Constraints[i].Formula; f != nil && wanted(f) {
			return f
		}
	}
	return nil
}

// SplitFormula returns a formula whose pieces need their costs to be summed, or nil.
func (p *Problem) SplitFormula() *Formula {
	return p.formula(func(f *Formula) bool { return f.NeedsSum })
}

// CheckPenalties takes a bound on the optimum from the better side, or nil if there is no plan. It fails if a plan that
// pays a fixed penalty, which was read as a hard rule, may be better than that. Otherwise the bound holds for the formulas too.
func (p *Problem) CheckPenalties(bound *big.Rat) error {
	if p.formula(func(f *Formula) bool { return f.Margin != nil }) == nil {
		return nil
	}
	var lead *big.Rat // of the best conceivable total over the bound
	if best, _ := p.extremes(); bound != nil {
		if lead = best.Sub(bound, best); p.Maximize {
			lead.Neg(lead)
		}
	}
	f := p.formula(func(f *Formula) bool { return f.Margin != nil && (lead == nil || f.Margin.Cmp(lead) < 0) })
	if f == nil {
		return nil
	}
	return &InputError{Cause: fmt.Sprintf("the constraint %q is too large for a table, and its fixed penalty cannot be a hard rule, as the "+
		"best plan may pay it: charge for each unit beyond the limit, as in 50 * max(0, total - limit), or forbid with float('inf')", f.Name)}
}

// CheckStorable is CheckPenalties for whatever optimum the problem has, since a file forgets that its rules were penalties.
func (p *Problem) CheckStorable() error {
	_, worst := p.extremes()
	return p.CheckPenalties(worst)
}

// extremes encloses the finite totals of a tabulated problem.
func (p *Problem) extremes() (best, worst *big.Rat) {
	var least, greatest Adder
	for i := range p.Constraints {
		low, high := p.Span(&p.Constraints[i])
		least.Add(low)
		greatest.Add(high)
	}
	if p.Maximize {
		return greatest.Rat(), least.Rat()
	}
	return least.Rat(), greatest.Rat()
}
