package job

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/problem/model"
)

// These stand in Start.Values for a variable that has no value to start from.
const (
	// New marks one that the earlier assignment lacks. Whatever value it gets is no change.
	New = -1
	// Lost marks one whose value has left its domain, so that it must change.
	Lost = -2
)

// Start is an earlier assignment that a solve begins with.
type Start struct {
	// Values has an index for each variable, or New or Lost.
	Values []int32
	// ChangeCost, if set, is what each variable that leaves its value adds to the total. It is not negative.
	ChangeCost *model.Cost
}

// StartValues finds an earlier assignment's values in some domains. It also returns the names that are no variable.
func StartValues(earlier dcop.Assignment, names []string, domains []*model.Domain) (values []int32, unknown []string) {
	variables := make(map[string]int, len(names))
	for variable, name := range names {
		variables[name] = variable
	}
	values = slices.Repeat([]int32{New}, len(names))
	for _, binding := range earlier {
		variable, known := variables[binding.Variable]
		if !known {
			unknown = append(unknown, binding.Variable)
			continue
		}
		values[variable] = Lost
		if index := domains[variable].Index(binding.Value); index >= 0 {
			values[variable] = int32(index)
		}
	}
	return values, unknown
}

// Changing is the source of a problem to whose total the changes from a start add their cost.
// The supervisor knows those constraints already, so it deals and totals them itself, whoever holds the rest.
type Changing struct {
	Source
	start   Start
	outline Outline
	// changes has a unary constraint for each variable that can change, and no other.
	changes model.Problem
}

// NewChanging takes a start that has a ChangeCost.
func NewChanging(source Source, start Start) *Changing {
	c := &Changing{Source: source, start: start, outline: *source.Outline()}
	cost := *start.ChangeCost
	if c.outline.Maximize {
		cost, _ = model.FloatCost(-cost.Float())
	}
	for variable, value := range start.Values[:c.outline.originals()] {
		c.changes.Variables = append(c.changes.Variables, model.Variable{Domain: c.outline.Domains[variable]})
		if value != New {
			c.changes.Constraints = append(c.changes.Constraints, Stay(variable, value, cost))
		}
	}
	c.outline.Survey = c.outline.Survey.Merge(scale.Take(&c.changes, c.changes.Constraints))
	// The problem's limit is on its own total, which the agents do not see apart. Conclude checks it.
	c.outline.Limit = nil
	return c
}

// Stay returns the constraint that charges a variable for leaving a value, which may be Lost.
func Stay(variable int, value int32, cost model.Cost) model.Constraint {
	if value == Lost {
		return model.Constraint{Scope: []int{variable}, Table: model.NewSparse(1, cost, nil, nil)}
	}
	return model.Constraint{Scope: []int{variable}, Table: model.NewSparse(1, cost, []int32{value}, []model.Cost{{}})}
}

// Outline implements Source.
func (c *Changing) Outline() *Outline { return &c.outline }

// Total implements Source, for a sum.
func (c *Changing) Total(ctx context.Context, values []int, operator valuation.Operator) (*big.Rat, error) {
	total, err := c.Source.Total(ctx, values, operator)
	if total == nil {
		return nil, err
	}
	return total.Add(total, c.changes.Total(values)), nil
}

// Annotate adds to a result that has an assignment which variables have changed, and what that adds to its cost.
func (c *Changing) Annotate(result *dcop.Result) {
	values := make([]int, len(result.Assignment))
	result.Changed = []string{}
	for variable, binding := range result.Assignment[:c.outline.originals()] {
		values[variable] = c.outline.Domains[variable].Index(binding.Value)
		if start := c.start.Values[variable]; start != New && int(start) != values[variable] {
			result.Changed = append(result.Changed, binding.Variable)
		}
	}
	result.ChangeCost = (*dcop.Number)(c.changes.Total(values))
}

// StartFrom makes a plan that has not been ordered begin with some values, as in Start. If they are a whole assignment
// that is allowed, that is the best known from now on.
func (p *Plan) StartFrom(ctx context.Context, source Source, values []int32) error {
	p.start = values
	p.changing, _ = source.(*Changing)
	if p.earlier.Status != "" || len(values) == 0 || slices.Min(values) < 0 {
		return nil // a refinement has the start among its earlier results
	}
	indexes := make([]int, len(values))
	for variable, value := range values {
		indexes[variable] = int(value)
	}
	total, err := source.Total(ctx, indexes, p.Operator)
	if total != nil {
		p.earlier.Cost, p.earlier.Assignment = (*dcop.Number)(total), p.assignment(indexes)
	}
	return err
}

// overLimit deals with agents whose assignment the source forbids, if changes cost something and the problem has a limit.
// Their lower bound still holds, but if that assignment was their last word, the optimum is unknown.
func (p *Plan) overLimit(standing *Standing) error {
	if p.changing == nil || p.changing.Source.Outline().Limit == nil || standing.Upper >= p.Job.Top {
		return nil
	}
	if standing.Proved {
		return &model.InputError{Cause: fmt.Sprintf("with this change cost, the best assignment reaches the problem's limit of %s on its own total: "+
			"lower the change cost, or raise the limit", p.changing.Source.Outline().Limit)}
	}
	standing.Upper = p.Job.Top
	return nil
}
