package model

import (
	"fmt"
	"slices"
)

const (
	// mostSumEntries is the largest table that stands in for one sum. More would take over 16 MB, for each of them.
	mostSumEntries = 1 << 20
	// mostEntriesOfSums bounds all such tables of a problem together, and so the memory that a short file can ask for.
	mostEntriesOfSums = 1 << 24
	// entriesPerPair is roughly the memory of a constraint on two variables, counted in entries.
	entriesPerPair = 20
)

// TableRoom decides from their shape alone whether sums are small enough to become tables. The zero value is empty.
type TableRoom struct{ used int }

// Take makes room for a sum, or an all-different, on variables with so many values. It returns why it cannot.
func (r *TableRoom) Take(name string, sizes []int, different bool) error {
	entries := TupleCount(sizes)
	if different {
		pairs := len(sizes) * (len(sizes) - 1) / 2
		entries = TupleCount([]int{pairs, entriesPerPair + slices.Max(sizes)})
	}
	switch {
	case different && entries > mostEntriesOfSums:
		return fmt.Errorf("the all_different %q, on %d variables, is too large for a table on each pair", name, len(sizes))
	case !different && entries > mostSumEntries:
		return fmt.Errorf("the sum %q, on %d variables, is too large for a table", name, len(sizes))
	}
	r.used += entries
	if r.used > mostEntriesOfSums {
		return fmt.Errorf("the sums up to %q are together too large for tables", name)
	}
	return nil
}

// Tabulator turns a problem's sums into tables.
type Tabulator struct {
	problem *Problem
	unequal map[[2]*Domain]*Table
}

// NewTabulator returns one that shares the tables of pairs with the same domains.
func NewTabulator(p *Problem) *Tabulator { return &Tabulator{p, map[[2]*Domain]*Table{}} }

// Tables returns one table for a sum, and one for each pair of an all-different. A TableRoom must have taken it.
func (t *Tabulator) Tables(c Constraint) (tables []Constraint) {
	if c.Sum != nil {
		return []Constraint{{Name: c.Name, Scope: c.Scope, Table: t.ofSum(c.Sum, t.problem.Sizes(c.Scope))}}
	}
	for i, first := range c.Scope {
		for _, second := range c.Scope[i+1:] {
			domains := [2]*Domain{t.problem.Variables[first].Domain, t.problem.Variables[second].Domain}
			if t.unequal[domains] == nil {
				t.unequal[domains] = unequal(domains[0], domains[1])
			}
			tables = append(tables, Constraint{Name: c.Name, Scope: []int{first, second}, Table: t.unequal[domains]})
		}
	}
	return tables
}

func (t *Tabulator) ofSum(sum *Sum, sizes []int) *Table {
	totals := []int64{0}
	for column, term := range sum.Terms {
		longer := make([]int64, 0, len(totals)*sizes[column])
		for _, total := range totals {
			for value := range sizes[column] {
				longer = append(longer, total+term.Weight(value))
			}
		}
		totals = longer
	}
	costs := make([]Cost, len(totals))
	for i, total := range totals {
		costs[i] = sum.CostAt(total, t.problem.Maximize)
	}
	return NewDense(costs)
}

// WithoutSums returns the problem with tables in place of its sums, or names one that is too large for that.
func (p *Problem) WithoutSums() (*Problem, error) {
	if !p.HasSums() {
		return p, nil
	}
	var room TableRoom
	for _, c := range p.Constraints {
		if !c.IsSummed() {
			continue
		}
		if err := room.Take(c.Name, p.Sizes(c.Scope), c.Different); err != nil {
			return nil, err
		}
	}
	plain, tabulator := *p, NewTabulator(p)
	plain.Constraints = nil
	for _, c := range p.Constraints {
		if c.IsSummed() {
			plain.Constraints = append(plain.Constraints, tabulator.Tables(c)...)
		} else {
			plain.Constraints = append(plain.Constraints, c)
		}
	}
	return &plain, nil
}
