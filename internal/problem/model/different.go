package model

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
)

// different is the rule that no two variables have the same value. It follows from their domains, so it holds nothing.
type different struct{}

// sameness returns one spelling for values that count as the same, as 2 and 2.0 do.
func (v Value) sameness() Value {
	if v.Kind != KindFloat {
		return v
	}
	if f, _ := v.Go().(float64); f == math.Trunc(f) && math.Abs(f) < 1<<63 {
		return Int(int64(f))
	}
	return v
}

func (different) cost(p *Problem, scope, tuple []int) Cost {
	taken := make(map[Value]bool, len(scope))
	for column, variable := range scope {
		value := p.Variables[variable].Domain.Values[tuple[column]].sameness()
		if taken[value] {
			return Forbidden()
		}
		taken[value] = true
	}
	return Cost{}
}

// Clashing returns those variables of a scope that have the same value as another of them, under an assignment of all.
func (p *Problem) Clashing(scope, assignment []int) []int {
	valueOf := func(variable int) Value { return p.Variables[variable].Domain.Values[assignment[variable]].sameness() }
	takers := map[Value]int{}
	for _, variable := range scope {
		takers[valueOf(variable)]++
	}
	return slices.DeleteFunc(slices.Clone(scope), func(variable int) bool { return takers[valueOf(variable)] == 1 })
}

func (different) span(*Problem, []int) (least, greatest Cost) { return Cost{}, Cost{} }

func (different) forbids(_ *Problem, scope []int) bool { return len(scope) > 1 }

// restricted keeps the variables that have one value, since the others must still avoid it.
func (different) restricted(_ *restriction, scope []int) Constraint {
	return Constraint{Scope: scope, Different: true}
}

// Domains returns the domain of each variable of a scope.
func (p *Problem) Domains(scope []int) []*Domain {
	domains := make([]*Domain, len(scope))
	for i, variable := range scope {
		domains[i] = p.Variables[variable].Domain
	}
	return domains
}

// SumsOfDifferent spells out that variables with these domains all differ: for each value that two of them have, at most
// one takes it. The scopes index domains. The order of the sums follows from the values alone, so that all who hold the
// constraint number them alike.
func SumsOfDifferent(domains []*Domain) []Constraint {
	atMostOne, one := &Limit{Total: 1, Penalty: Forbidden()}, []int64{1}
	byValue := map[Value]*Constraint{}
	var indexes []int32 // 0, 1, 2, ..., of which each term takes a slice
	for column, domain := range domains {
		for len(indexes) < len(domain.Values) {
			indexes = append(indexes, int32(len(indexes)))
		}
		for index, value := range domain.Values {
			c := byValue[value.sameness()]
			if c == nil {
				c = &Constraint{Sum: &Sum{Over: atMostOne}}
				byValue[value.sameness()] = c
			}
			if last := len(c.Scope) - 1; last >= 0 && c.Scope[last] == column { // the domain has both 2 and 2.0
				term := &c.Sum.Terms[last]
				term.Values, term.Weights = append(term.Values, int32(index)), append(term.Weights, 1)
				continue
			}
			c.Scope = append(c.Scope, column)
			c.Sum.Terms = append(c.Sum.Terms, Term{Values: indexes[index : index+1 : index+1], Weights: one})
		}
	}
	var sums []Constraint
	order := func(a, b Value) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(len(a.Text), len(b.Text)), strings.Compare(a.Text, b.Text))
	}
	for _, value := range slices.SortedFunc(maps.Keys(byValue), order) {
		if c := byValue[value]; len(c.Scope) > 1 {
			sums = append(sums, *c)
		}
	}
	return sums
}

// unequal returns the table that forbids two variables to have the same value.
func unequal(first, second *Domain) *Table {
	var tuples []int32
	var costs []Cost
	for _, clash := range SumsOfDifferent([]*Domain{first, second}) {
		for _, a := range clash.Sum.Terms[0].Values {
			for _, b := range clash.Sum.Terms[1].Values {
				tuples, costs = append(tuples, a, b), append(costs, Forbidden())
			}
		}
	}
	return NewSparse(2, Cost{}, tuples, costs)
}
