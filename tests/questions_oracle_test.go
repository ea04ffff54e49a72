package tests

// This file checks the answers to questions against enumeration, which knows nothing of assumptions.

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/questions"
)

// hearing puts questions about a problem whose constraints have distinct names.
type hearing struct {
	*testing.T
	whole *model.Problem
	// asked is nil if the nodes hold the problem.
	asked    *dcop.Problem
	settings config.Settings
	question questions.Question
	// allowed tells whether the question leaves an assignment.
	allowed func(values []int) bool
}

func named(p *model.Problem) *model.Problem {
	for i := range p.Constraints {
		p.Constraints[i].Name = fmt.Sprint("rule", i)
	}
	return p
}

// askAll puts all five questions, with and without values that are fixed and forbidden.
func (h hearing) askAll(random *rand.Rand) {
	h.question.ConflictTime, h.allowed = time.Hour, func([]int) bool { return true }
	h.checkSolutions(0)
	h.checkSolutions(1 + random.IntN(5))
	for turn, variable := range random.Perm(len(h.whole.Variables)) {
		values, earlier := h.whole.Variables[variable].Domain.Values, h.allowed
		if turn > 1 || len(values) == 1 || random.IntN(2) == 0 {
			continue
		}
		value, fixes := random.IntN(len(values)), turn == 0
		binding := []dcop.Binding{{Variable: h.whole.Variables[variable].Name, Value: values[value].Go()}}
		if fixes {
			h.question.Fix = binding
		} else {
			h.question.Forbid = binding
		}
		h.allowed = func(values []int) bool { return earlier(values) && (values[variable] == value) == fixes }
		h.checkSolutions(3 * turn)
	}
	h.checkVariable(random.IntN(len(h.whole.Variables)))
	for _, sum := range random.Perm(len(h.whole.Constraints)) {
		if h.whole.Constraints[sum].Sum != nil {
			h.checkSum(sum)
			break
		}
	}
}

func (h hearing) each(visit func(values []int)) {
	sizes := make([]int, len(h.whole.Variables))
	for i, variable := range h.whole.Variables {
		sizes[i] = len(variable.Domain.Values)
	}
	for values, more := make([]int, len(sizes)), true; more; more = model.NextTuple(values, sizes) {
		if h.allowed(values) {
			visit(values)
		}
	}
}

func (h hearing) total(values []int) *big.Rat {
	if h.settings.Aggregate == "max" {
		return h.whole.Worst(values)
	}
	return h.whole.Total(values)
}

// ranking returns the cost of every plan, the best first.
func (h hearing) ranking() (totals []*big.Rat) {
	h.each(func(values []int) {
		if total := h.total(values); total != nil {
			totals = append(totals, total)
		}
	})
	slices.SortFunc(totals, (*big.Rat).Cmp)
	if h.whole.Maximize {
		slices.Reverse(totals)
	}
	return totals
}

func (h hearing) valuesOf(assignment dcop.Assignment) (values []int) {
	byName := assignment.Map()
	for _, variable := range h.whole.Variables {
		values = append(values, variable.Domain.Index(byName[variable.Name]))
	}
	return values
}

func sameNumber(got *dcop.Number, want *big.Rat) bool {
	return got != nil && want != nil && (*big.Rat)(got).Cmp(want) == 0
}

// checkBest reports whether there is a plan.
func (h hearing) checkBest(status dcop.Status, cost *dcop.Number, plan dcop.Assignment, conflict *dcop.Conflict) bool {
	h.Helper()
	ranking := h.ranking()
	if len(ranking) == 0 {
		if status != dcop.Infeasible || cost != nil || conflict == nil {
			h.Fatalf("%+v: there is no plan, but the answer is %s at %s", h.question, status, cost)
		}
		h.checkConflict(conflict)
		return false
	}
	values := h.valuesOf(plan)
	if status != dcop.Optimal || !sameNumber(cost, ranking[0]) || !h.allowed(values) || !sameNumber(cost, h.total(values)) {
		h.Fatalf("%+v: the best costs %s, but the answer is %s at %s: %v", h.question, ranking[0], status, cost, plan)
	}
	return true
}

func (h hearing) canHold(names []string) (can bool) {
	h.each(func(values []int) {
		can = can || !slices.ContainsFunc(h.whole.Constraints, func(c model.Constraint) bool {
			return (names == nil || slices.Contains(names, c.Name)) && h.whole.CostOf(&c, values).IsForbidden()
		})
	})
	return can
}

func (h hearing) checkConflict(conflict *dcop.Conflict) {
	h.Helper()
	if h.canHold(nil) { // only the limit on the total is in the way
		if conflict.Minimal != (len(conflict.Constraints) == 0) || conflict.Note == "" {
			h.Fatalf("the hard constraints can hold, but the conflict is %+v", conflict)
		}
		return
	}
	if !conflict.Minimal || h.canHold(conflict.Constraints) || len(conflict.Sources) != len(conflict.Constraints) {
		h.Fatalf("%+v is no minimal conflict", conflict)
	}
	for i := range conflict.Constraints {
		if !h.canHold(slices.Delete(slices.Clone(conflict.Constraints), i, i+1)) {
			h.Fatalf("%+v does not need its constraint %d", conflict, i)
		}
	}
}

func (h hearing) checkSolutions(count int) {
	h.Helper()
	h.question.Solutions = count
	result, err := questions.Solve(h.Context(), h.asked, h.settings, h.question)
	if err != nil {
		h.Fatal(err)
	}
	h.checkBest(result.Status, result.Cost, result.Assignment, result.Conflict)
	ranking, seen := h.ranking(), map[string]bool{}
	if len(result.Solutions) != min(count, len(ranking)) {
		h.Fatalf("%d of %d plans were asked for, and %d are given", count, len(ranking), len(result.Solutions))
	}
	for i, solution := range result.Solutions {
		values := h.valuesOf(solution.Assignment)
		if seen[fmt.Sprint(values)] || !h.allowed(values) || !sameNumber(solution.Cost, ranking[i]) || !sameNumber(solution.Cost, h.total(values)) {
			h.Fatalf("plan %d costs %s, but the answer is %v", i, ranking[i], result.Solutions)
		}
		seen[fmt.Sprint(values)] = true
	}
}

// checkOutcome returns the values of its plan, or nil.
func (h hearing) checkOutcome(outcome questions.Outcome, from questions.Plan, assumed ...dcop.Binding) []int {
	h.Helper()
	plan := slices.Concat(from.Assignment, assumed, outcome.Moves) // the last value of a variable counts
	if !h.checkBest(outcome.Status, outcome.Cost, plan, outcome.Conflict) {
		return nil
	}
	if !sameNumber(outcome.Difference, new(big.Rat).Sub((*big.Rat)(outcome.Cost), (*big.Rat)(from.Cost))) {
		h.Fatalf("%+v is not so far from %s", outcome, from.Cost)
	}
	moved := func(name string, move dcop.Binding) bool {
		return name == move.Variable && from.Assignment.Map()[name] != move.Value
	}
	if !slices.EqualFunc(outcome.Changed, outcome.Moves, moved) {
		h.Fatalf("%+v has not changed from %v", outcome, from.Assignment)
	}
	return h.valuesOf(plan)
}

func (h hearing) checkVariable(variable int) {
	h.Helper()
	name, domain := h.whole.Variables[variable].Name, h.whole.Variables[variable].Domain
	e, err := questions.ExplainVariable(h.Context(), h.asked, h.settings, name, h.question)
	if err != nil {
		h.Fatal(err)
	}
	if !h.checkBest(e.Status, e.Cost, e.Assignment, e.Conflict) {
		return
	}
	best, left := h.valuesOf(e.Assignment), map[int]bool{}
	h.each(func(values []int) { left[values[variable]] = true })
	if domain.Index(e.Value) != best[variable] || len(e.Alternatives) != len(left)-1 {
		h.Fatalf("%s has %d values, and the answer is %+v", name, len(left), e)
	}
	for _, other := range e.Alternatives {
		assuming := h
		assuming.allowed = func(values []int) bool { return h.allowed(values) && values[variable] == domain.Index(other.Value) }
		if values := assuming.checkOutcome(other.Outcome, e.Plan, dcop.Binding{Variable: name, Value: other.Value}); values != nil {
			h.checkDifferences(other.Constraints, best, values)
		}
	}
}

func (h hearing) checkDifferences(differences []questions.Difference, before, after []int) {
	h.Helper()
	for _, c := range h.whole.Constraints {
		rise := new(big.Rat).Sub(h.whole.CostOf(&c, after).Rat(), h.whole.CostOf(&c, before).Rat())
		at := slices.IndexFunc(differences, func(d questions.Difference) bool { return d.Name == c.Name })
		if at < 0 && rise.Sign() == 0 {
			continue
		}
		if at < 0 || rise.Sign() == 0 || differences[at].Worse != (rise.Sign() > 0 != h.whole.Maximize) {
			h.Fatalf("%s rises by %s, but the answer is %+v", c.Name, rise, differences)
		}
		if amount := differences[at].Amount; h.asked == nil && amount != nil || h.asked != nil && !sameNumber(amount, rise) {
			h.Fatalf("%s rises by %s, and the answer says %s", c.Name, rise, amount)
		}
	}
}

func (h hearing) checkSum(index int) {
	h.Helper()
	c := h.whole.Constraints[index]
	e, err := questions.ExplainSum(h.Context(), h.asked, h.settings, c.Name, h.question)
	if err != nil {
		h.Fatal(err)
	}
	if !h.checkBest(e.Status, e.Cost, e.Assignment, e.Conflict) {
		return
	}
	values := h.valuesOf(e.Assignment)
	if use := c.Use(values); !sameNumber(e.Total, use.Total.Rat()) {
		h.Fatalf("%s totals %s, not %s", c.Name, use.Total, e.Total)
	}
	for _, share := range e.Shares {
		var units int64
		for column, variable := range c.Scope {
			if v := h.whole.Variables[variable]; v.Owner == share.Owner || v.Name == share.Owner || h.asked == nil && c.Agent == share.Owner {
				units += c.Sum.Terms[column].Weight(values[variable])
			}
		}
		if !sameNumber(share.Total, c.Sum.Amount(units).Rat()) {
			h.Fatalf("%s has %s of %s, not %s", share.Owner, c.Sum.Amount(units), c.Name, share.Total)
		}
	}
	one := model.PowerOfTen(c.Sum.Decimals).Num().Int64()
	for shift, outcome := range map[int64]*questions.Outcome{one: e.More, -one: e.Less} {
		problem, sum, shifted := *h.whole, *c.Sum, h
		for _, limit := range []**model.Limit{&sum.Under, &sum.Over} {
			if *limit != nil {
				*limit = &model.Limit{Total: (*limit).Total + shift, Penalty: (*limit).Penalty}
			}
		}
		problem.Constraints = slices.Clone(problem.Constraints)
		problem.Constraints[index].Sum, shifted.whole = &sum, &problem
		shifted.checkOutcome(*outcome, e.Plan)
	}
}
