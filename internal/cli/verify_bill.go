package cli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// bill is what an assignment costs. A nil cost means forbidden, in the total and in a charge.
type bill struct {
	Feasible bool         `json:"feasible"`
	Cost     *dcop.Number `json:"cost"`
	// Charges lists the constraints that do not cost 0: those that forbid, then the others by size.
	Charges []charge `json:"constraints"`
	// Shared is set for one part.
	Shared []ownTotal `json:"shared,omitempty"`
	// Sums lists all of them, in the problem's order.
	Sums []usage `json:"sums,omitempty"`
}

// usage is a sum's total against its limits.
type usage struct {
	Name    string       `json:"name"`
	Total   *dcop.Number `json:"total"`
	AtLeast *dcop.Number `json:"at_least"`
	AtMost  *dcop.Number `json:"at_most"`
	Cost    *dcop.Number `json:"cost"`

	use model.Use
}

type charge struct {
	Name   string          `json:"name"`
	Cost   *dcop.Number    `json:"cost"`
	Values dcop.Assignment `json:"values"`
	// Common marks one that other parts hold too, in the bill of one part. It is not in that bill's cost.
	Common bool `json:"common,omitempty"`

	size float64
	// reason stands in the text for the values of a sum, which may be thousands.
	reason string
}

// numberOf returns nil for a cost that is absent or forbidden.
func numberOf(cost *model.Cost) *dcop.Number {
	if cost == nil || cost.IsForbidden() {
		return nil
	}
	return (*dcop.Number)(cost.Rat())
}

func newBill(p *model.Problem, values []int, total *big.Rat) bill {
	b := bill{Feasible: total != nil, Cost: (*dcop.Number)(total), Charges: []charge{}}
	for i, constraint := range p.Constraints {
		cost := p.CostOf(&p.Constraints[i], values)
		if cost != (model.Cost{}) {
			b.Charges = append(b.Charges, newCharge(p, constraint, values, cost))
		}
		if constraint.Sum != nil {
			use := constraint.Use(values)
			b.Sums = append(b.Sums, usage{
				Name: constraint.Name, Total: numberOf(&use.Total), AtLeast: numberOf(use.AtLeast), AtMost: numberOf(use.AtMost),
				Cost: numberOf(&cost), use: use,
			})
		}
	}
	slices.SortStableFunc(b.Charges, func(x, y charge) int { return cmp.Compare(y.size, x.size) })
	return b
}

func newCharge(p *model.Problem, constraint model.Constraint, values []int, cost model.Cost) charge {
	c := charge{Name: constraint.Name, Cost: numberOf(&cost), Values: dcop.Assignment{}, size: math.Abs(cost.Float())}
	involved := constraint.Scope
	if constraint.Different {
		involved = p.Clashing(involved, values)
	}
	if constraint.Sum != nil {
		use := constraint.Use(values)
		c.reason = fmt.Sprintf("the total is %s, not %s", use.Total, use.Limits())
	}
	for _, index := range involved {
		variable := p.Variables[index]
		c.Values = append(c.Values, dcop.Binding{Variable: variable.Name, Value: variable.Domain.Values[values[index]].Go()})
	}
	return c
}

func (b bill) breaksConstraint() bool { return len(b.Charges) > 0 && b.Charges[0].Cost == nil }

func (b bill) write(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if b.Feasible {
		_, _ = fmt.Fprintln(table, "feasible: cost", b.Cost)
	} else {
		_, _ = fmt.Fprintln(table, "forbidden")
	}
	for _, c := range b.Charges {
		cost, values := "forbidden", make([]string, len(c.Values))
		if c.Cost != nil {
			cost = c.Cost.String()
		}
		for i, binding := range c.Values {
			values[i] = terminalText(binding.Variable) + " = " + terminalText(fmt.Sprint(binding.Value))
		}
		if c.Common {
			cost += " in common"
		}
		_, _ = fmt.Fprintf(table, "  %s\t%s\t%s\n", cost, terminalText(c.Name), cmp.Or(c.reason, strings.Join(values, ", ")))
	}
	if len(b.Sums) > 0 {
		_, _ = fmt.Fprintln(table, "sums:")
	}
	for _, sum := range b.Sums {
		limits := sum.use.Limits()
		if breach := sum.use.Breach(); breach != "" {
			limits += ": " + breach
		}
		_, _ = fmt.Fprintf(table, "  %s\t%s\t%s\n", terminalText(sum.Name), sum.use.Total, limits)
	}
	for _, shared := range b.Shared {
		_, _ = fmt.Fprintf(table, "own total in %s: %s\n", terminalText(shared.Name), shared.Total)
	}
	return table.Flush()
}
