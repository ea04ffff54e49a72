package tables

import (
	"fmt"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
)

// costsPerConstraint is roughly the work and memory of a constraint and its name, counted in table entries.
const costsPerConstraint = 20

// mostInPairs is the most variables that must differ as a table on each pair. More make the problem too wide to prove.
const mostInPairs = 10

// Clash returns the table that charges for two variables taking the same value.
func Clash(first, second *model.Domain, cost model.Cost) *model.Table {
	indexes := make(map[model.Value]int, len(second.Values))
	for j, value := range second.Values {
		indexes[value] = j
	}
	var rows Rows
	for i, value := range first.Values {
		if j, found := indexes[value]; found {
			rows.Add([]int{i, j}, cost)
		}
	}
	return rows.Table([]int{len(first.Values), len(second.Values)})
}

// Differences splits all-different constraints into pairs, and shares tables among them.
type Differences struct {
	Budget *limits.Budget
	tables map[clash]*model.Table
}

type clash struct {
	first, second *model.Domain
	cost          model.Cost
}

// Add charges for each pair of the scope with equal values. A hard rule on many variables stays one constraint.
func (d *Differences) Add(p *model.Problem, name string, scope []int, cost model.Cost) error {
	if cost.IsForbidden() && len(scope) > mostInPairs && !HasRepeats(scope) {
		p.Constraints = append(p.Constraints, model.Constraint{Name: name, Scope: scope, Different: true})
		values := 0
		for _, size := range p.Sizes(scope) {
			values += size
		}
		return d.Budget.SpendCosts(values)
	}
	if err := d.Budget.SpendCosts(len(scope) * (len(scope) - 1) / 2 * costsPerConstraint); err != nil {
		return err
	}
	for i, first := range scope {
		for _, second := range scope[i+1:] {
			a, b := p.Variables[first], p.Variables[second]
			table, err := d.table(clash{a.Domain, b.Domain, cost})
			if err != nil {
				return err
			}
			pair := model.Constraint{Name: name, Scope: []int{first, second}, Table: table}
			if len(scope) > 2 {
				pair.Name = fmt.Sprintf("%s(%s,%s)", name, a.Name, b.Name)
			}
			if first == second {
				pair.Scope, pair.Table = nil, model.NewDense([]model.Cost{cost})
			}
			p.Constraints = append(p.Constraints, pair)
		}
	}
	return nil
}

func (d *Differences) table(key clash) (*model.Table, error) {
	if d.tables == nil {
		d.tables = map[clash]*model.Table{}
	}
	if d.tables[key] == nil {
		if err := d.Budget.SpendCosts(len(key.first.Values) + len(key.second.Values)); err != nil {
			return nil, err
		}
		d.tables[key] = Clash(key.first, key.second, key.cost)
	}
	return d.tables[key], nil
}
