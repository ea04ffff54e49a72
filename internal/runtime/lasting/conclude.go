package lasting

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms/tree/dpop"
	"github.com/adopt/adopt/internal/plan/job"
)

// conclude recomputes the cost from all the constraints, and fails unless that is the optimum which the agents have proved.
func (c *crew) conclude() (*dcop.Result, error) {
	var units int64
	values := make([]int, len(c.seats))
	for i := range c.seats {
		units, values[i] = algorithm.Add(units, c.seats[i].share), int(c.seats[i].value)
	}
	if units >= top {
		return nil, nil
	}
	optimum := new(big.Rat).Add(&c.least, c.amount(units))
	if c.problem.Maximize {
		optimum.Sub(&c.greatest, c.amount(units))
	}
	cost := (*dcop.Number)(optimum)
	result := &dcop.Result{Status: dcop.Optimal, Cost: cost, LowerBound: cost, UpperBound: cost, Algorithm: dpop.Algorithm().Name, Metrics: c.spent}
	total := c.problem.Total(values)
	if total != nil && c.changeCost != nil {
		c.annotate(result, values)
		total.Add(total, (*big.Rat)(result.ChangeCost))
	}
	if total == nil || total.Cmp(optimum) != 0 {
		return nil, fmt.Errorf("the agents have proved %v, but their assignment costs %v: this is a bug", cost, (*dcop.Number)(total))
	}
	c.remember(values)
	result.Assignment, c.spent = c.last, dcop.Metrics{}
	return result, nil
}

func (b *books) annotate(result *dcop.Result, values []int) {
	result.Changed = []string{}
	for variable, start := range b.start {
		if start != job.New && int(start) != values[variable] {
			result.Changed = append(result.Changed, b.names[variable])
		}
	}
	count := big.NewRat(int64(len(result.Changed)), 1)
	result.ChangeCost = (*dcop.Number)(count.Mul(count, b.changeCost.Rat()))
}

// remember makes the assignment, of which most is as it was.
func (b *books) remember(values []int) {
	if b.last == nil {
		b.last, b.lastValues = make(dcop.Assignment, len(values)), slices.Repeat([]int32{job.New}, len(values))
	}
	b.last = slices.Clone(b.last)
	for variable, value := range values {
		if int(b.lastValues[variable]) != value {
			b.lastValues[variable] = int32(value)
			b.last[variable] = dcop.Binding{Variable: b.names[variable], Value: b.domains[variable].Values[value].Go()}
		}
	}
}
