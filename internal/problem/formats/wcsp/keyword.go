package wcsp

import (
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

// keywordFunction reads a function that is given by name, and adds it.
func (r *reader) keywordFunction(c model.Constraint) {
	keyword := r.word()
	switch strings.ToLower(string(keyword)) {
	case "salldiff":
		r.allDifferent(c)
	case "knapsack":
		r.knapsack(c, r.itemWeight)
	case "knapsackp":
		r.knapsack(c, r.valueWeights)
	default:
		r.fail("the keyword function %s is not supported: give it as a table, as knapsack or as knapsackp", source.Quote(keyword))
	}
}

// allDifferent reads the forms that forbid, or equal a cost for each pair.
func (r *reader) allDifferent(c model.Constraint) {
	measure := strings.ToLower(string(r.word()))
	cost := r.cost(r.number("the cost of salldiff"))
	if measure != "dec" && measure != "decbi" && (measure != "var" || !cost.IsForbidden()) {
		r.fail("the keyword function salldiff is supported only as dec, as decbi, or as var with a cost that forbids")
	} else if err := r.differences.Add(r.problem, c.Name, c.Scope, cost); err != nil {
		r.fail("%v", err)
	}
}

// knapsack reads a capacity, which the total must reach, and then each variable's weights.
func (r *reader) knapsack(c model.Constraint, weights func(sum *model.SumDraft, variable int)) {
	sum := model.SumDraft{AtLeast: new(r.number("the capacity of a knapsack"))}
	for _, variable := range c.Scope {
		weights(&sum, variable)
	}
	constraint, err := sum.Constraint(r.problem)
	if err != nil {
		r.fail("a knapsack: %v", err)
	}
	constraint.Name = c.Name
	r.problem.Constraints = append(r.problem.Constraints, constraint)
}

func (r *reader) itemWeight(sum *model.SumDraft, variable int) {
	weight := r.number("a weight of a knapsack")
	switch size := r.domainSizes[variable]; {
	case size == 2:
		sum.Add(variable, 1, weight)
	case size > 2:
		r.fail("knapsack takes variables with the values 0 and 1, but x%d has %d values: use knapsackp", variable, size)
	}
}

func (r *reader) valueWeights(sum *model.SumDraft, variable int) {
	seen := map[int64]bool{}
	for count := r.natural("the number of values with a weight"); count > 0 && r.err == nil; count-- {
		value := r.natural("a value of a knapsack")
		if size := r.domainSizes[variable]; value >= int64(size) || seen[value] {
			r.fail("the value %d is given twice, or is out of range: x%d has the values 0 to %d", value, variable, size-1)
			return
		}
		seen[value] = true
		sum.Add(variable, int(value), r.number("a weight of a knapsack"))
	}
}
