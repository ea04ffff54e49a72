package questions

import (
	"context"
	"encoding/json"
	"math/big"
	"slices"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// Plan is the one that an explanation is about.
type Plan struct {
	// Status is dcop.Optimal only if all of the explanation is proved.
	Status dcop.Status `json:"status"`
	// Cost is nil if no plan was found. There is then nothing to explain, but there may be a Conflict.
	Cost       *dcop.Number    `json:"cost"`
	Assignment dcop.Assignment `json:"assignment"`
	Conflict   *dcop.Conflict  `json:"conflict,omitempty"`
}

// Outcome is the best plan under some other assumption, beside the one that is explained.
type Outcome struct {
	Status dcop.Status `json:"status"`
	// Cost is nil if no plan was found. Difference is Cost less that of the explained plan.
	Cost       *dcop.Number `json:"cost"`
	Difference *dcop.Number `json:"difference"`
	// Changed names the other variables that move, and Moves has their new values.
	Changed []string        `json:"changed"`
	Moves   dcop.Assignment `json:"moves,omitempty"`
	// Conflict is set if there is no such plan. It takes the assumption as given.
	Conflict *dcop.Conflict `json:"conflict,omitempty"`
}

// VariableExplanation says why a variable has its value. Its JSON form is that of "adopt explain --variable".
type VariableExplanation struct {
	Variable string `json:"variable"`
	Value    any    `json:"value"`
	Plan
	// Alternatives has one for each other value that the question allows.
	Alternatives []Alternative `json:"alternatives"`
}

// Alternative is the best plan in which a variable has another value.
type Alternative struct {
	Value any `json:"value"`
	Outcome
	// Constraints lists those that cost something else there: first the worse, and each kind by its amount.
	Constraints []Difference `json:"constraints,omitempty"`
}

// Difference is a constraint that costs something else in another plan.
type Difference struct {
	dcop.Source
	Worse bool `json:"worse"`
	// Amount is its cost there less that in the explained plan. On the nodes' parts it stays with the owners, and is nil.
	Amount *dcop.Number `json:"amount,omitempty"`
}

// ExplainVariable finds the best plan, and the best with each other value of a variable.
func ExplainVariable(ctx context.Context, problem *dcop.Problem, settings config.Settings, variable string, question Question,
	extras ...actors.Option,
) (*VariableExplanation, error) {
	ctx, cancel := withTimeout(ctx, settings)
	defer cancel()
	q := &inquiry{Question: question, problem: problem, settings: settings, extras: extras}
	e := &VariableExplanation{Variable: variable, Alternatives: []Alternative{}}
	if err := e.settle(ctx, q.explainVariable(ctx, e)); err != nil {
		return nil, err
	}
	return e, nil
}

func (q *inquiry) explainVariable(ctx context.Context, e *VariableExplanation) error {
	const purpose = "why a variable has its value"
	if err := q.begin(ctx); err != nil {
		return err
	}
	variable, err := q.variable(e.Variable)
	if err != nil {
		return err
	}
	if err := q.findPlan(ctx, purpose, &e.Plan); err != nil || e.Cost == nil {
		return err
	}
	values := q.valuesOf(e.Assignment)
	e.Value = e.Assignment[variable].Value
	for _, value := range without(q.left(q.given, variable), values[variable]) {
		other := Alternative{Value: q.domains[variable].Values[value].Go()}
		kept, start := q.copyOf(q.given), slices.Clone(e.Assignment)
		kept[variable], start[variable].Value = []int32{value}, other.Value
		found, err := q.vary(ctx, &e.Plan, assumptions{purpose: purpose, kept: kept}, start, &other.Outcome)
		if err == nil && found != nil {
			other.Constraints, err = q.holders.differences(ctx, values, q.valuesOf(found))
		}
		if err := e.settle(ctx, err); err != nil {
			return err
		}
		slices.SortStableFunc(other.Constraints, worstFirst)
		e.Alternatives = append(e.Alternatives, other)
	}
	return nil
}

func (q *inquiry) findPlan(ctx context.Context, purpose string, plan *Plan) error {
	result, err := q.solveFirst(ctx, purpose)
	if err == nil {
		*plan = Plan{Status: result.Status, Cost: result.Cost, Assignment: result.Assignment, Conflict: result.Conflict}
	}
	return err
}

// vary solves under other assumptions than a plan's, and returns the assignment if it finds one. Changes count from the start.
func (q *inquiry) vary(ctx context.Context, plan *Plan, assumed assumptions, start dcop.Assignment, outcome *Outcome) (dcop.Assignment, error) {
	result, err := q.solveFurther(ctx, assumed, start)
	if err != nil {
		return nil, err
	}
	if result.Conflict != nil {
		q.minimise(ctx, result, &assumed)
	}
	plan.Status = weaker(plan.Status, result.Status)
	*outcome = Outcome{Status: result.Status, Cost: result.Cost, Changed: []string{}, Conflict: result.Conflict}
	if result.Cost == nil {
		return nil, nil
	}
	outcome.Difference = (*dcop.Number)(new(big.Rat).Sub((*big.Rat)(result.Cost), (*big.Rat)(plan.Cost)))
	for variable, binding := range result.Assignment {
		if binding != start[variable] {
			outcome.Changed, outcome.Moves = append(outcome.Changed, binding.Variable), append(outcome.Moves, binding)
		}
	}
	return result.Assignment, nil
}

// settle turns the end of ctx into a status, and passes on any other error.
func (p *Plan) settle(ctx context.Context, err error) error {
	if !stopped(ctx, err) {
		return err
	}
	p.Status = stoppedBy(ctx)
	return nil
}

func worstFirst(a, b Difference) int {
	switch {
	case a.Worse && !b.Worse:
		return -1
	case b.Worse && !a.Worse:
		return 1
	case a.Amount == nil:
		return 0
	}
	return new(big.Rat).Abs((*big.Rat)(b.Amount)).Cmp(new(big.Rat).Abs((*big.Rat)(a.Amount)))
}

// MarshalJSON spells the value as an assignment does.
func (e VariableExplanation) MarshalJSON() ([]byte, error) {
	type fields VariableExplanation
	return json.Marshal(struct {
		Variable string `json:"variable"`
		Value    any    `json:"value"`
		fields
	}{e.Variable, spelt(e.Value), fields(e)})
}

// MarshalJSON spells the value as an assignment does.
func (a Alternative) MarshalJSON() ([]byte, error) {
	type fields Alternative
	return json.Marshal(struct {
		Value any `json:"value"`
		fields
	}{spelt(a.Value), fields(a)})
}

// spelt keeps 1.0 apart from 1, and allows an infinity.
func spelt(value any) any {
	if decimal, ok := value.(float64); ok {
		return model.Float(decimal)
	}
	return value
}
