package pydcop

import (
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

func (w *writer) summed(name string, constraint model.Constraint) {
	if constraint.Different {
		w.printf("  %s:\n    type: all_different\n    variables: %s\n", scalar(name), w.variableList(constraint.Scope))
		return
	}
	sum := constraint.Sum
	w.printf("  %s:\n    type: sum\n", scalar(name))
	w.sumLimits(sum)
	w.printf("    terms:\n")
	for column, index := range constraint.Scope {
		variable := w.problem.Variables[index]
		w.printf("      %s: %s\n", scalar(variable.Name), termText(sum, sum.Terms[column], variable.Domain))
	}
}

func (w *writer) sumLimits(sum *model.Sum) {
	number := func(key string, amount model.Cost) { w.printf("    %s: %s\n", key, tables.CostText(amount)) }
	under, over := sum.Under, sum.Over
	equal := under != nil && over != nil && under.Total == over.Total
	if equal {
		number("equals", sum.Amount(under.Total))
	}
	side := func(limit *model.Limit, key, penaltyKey string) {
		if limit == nil {
			return
		}
		if !equal {
			number(key, sum.Amount(limit.Total))
		}
		if !limit.Penalty.IsForbidden() {
			number(penaltyKey, sum.WrittenPenalty(limit))
		}
	}
	side(under, "at_least", "penalty_under")
	side(over, "at_most", "penalty_over")
}

func termText(sum *model.Sum, term model.Term, domain *model.Domain) string {
	if factor, found := factorOf(sum, term, domain); found {
		return tables.CostText(factor)
	}
	weights := make([]string, len(term.Values))
	for at, value := range term.Values {
		weights[at] = valueScalar(domain.Values[value]) + ": " + tables.CostText(sum.Amount(term.Weights[at]))
	}
	return "{" + strings.Join(weights, ", ") + "}"
}

// factorOf finds the number that a term multiplies its variable's whole values by, if there is one.
func factorOf(sum *model.Sum, term model.Term, domain *model.Domain) (factor model.Cost, found bool) {
	if len(term.Values) == 0 {
		return factor, false
	}
	first, isWhole := domain.Values[term.Values[0]].Go().(int)
	if !isWhole || first == 0 {
		return factor, false
	}
	factor = sum.Amount(term.Weights[0] / int64(first))
	for index, value := range domain.Values {
		if weight, err := value.Times(factor); err != nil || weight != sum.Amount(term.Weight(index)) {
			return factor, false
		}
	}
	return factor, true
}
