package dcop

import (
	"errors"
	"fmt"

	"github.com/adopt/adopt/internal/problem/model"
)

// Term is something that a variable adds to a sum. Get one from Times or When.
type Term struct {
	variable string
	weight   float64
	// value counts only if byValue is set.
	value   any
	byValue bool
}

// Times returns the term that adds a weight times a variable's value, which must be a number. A bool counts 0 or 1.
func Times(weight float64, variable string) Term { return Term{variable: variable, weight: weight} }

// When returns the term that adds a weight if a variable has a value.
func When(variable string, value any, weight float64) Term {
	return Term{variable: variable, weight: weight, value: value, byValue: true}
}

// SumOption gives a sum a limit, or a penalty for going beyond one.
type SumOption func(*sumOptions)

type sumOptions struct{ atLeast, atMost, penaltyUnder, penaltyOver *float64 }

// AtLeast is the total that a sum must reach.
func AtLeast(total float64) SumOption { return func(o *sumOptions) { o.atLeast = &total } }

// AtMost is the total that a sum must not pass.
func AtMost(total float64) SumOption { return func(o *sumOptions) { o.atMost = &total } }

// Equals is AtLeast and AtMost together.
func Equals(total float64) SumOption {
	return func(o *sumOptions) { o.atLeast, o.atMost = &total, &total }
}

// PenaltyUnder allows a total below AtLeast, and makes the objective worse by so much for each 1 that is missing.
func PenaltyUnder(penalty float64) SumOption {
	return func(o *sumOptions) { o.penaltyUnder = &penalty }
}

// PenaltyOver allows a total above AtMost, and makes the objective worse by so much for each 1 too many.
func PenaltyOver(penalty float64) SumOption { return func(o *sumOptions) { o.penaltyOver = &penalty } }

// Sum adds a constraint that keeps the total of some terms within limits, such as a capacity or a budget. It needs
// a limit, and one without a penalty is hard. A variable may have several terms, and the sum takes only their room.
func (b *Builder) Sum(name string, terms []Term, options ...SumOption) {
	b.constrain(name, nil, func(constraint *model.Constraint) error {
		draft, err := draftSum(options)
		if err != nil {
			return err
		}
		for _, term := range terms {
			if err := b.addTerm(draft, term); err != nil {
				return fmt.Errorf("the term on %q: %w", term.variable, err)
			}
		}
		*constraint, err = draft.Constraint(&model.Problem{Variables: b.problem.Variables})
		constraint.Name = name
		if err == nil && len(terms) == 0 {
			b.fixedPenalties = append(b.fixedPenalties, len(b.problem.Constraints))
		}
		return err
	})
}

// AllDifferent adds a hard constraint that no two of some variables have the same value.
func (b *Builder) AllDifferent(name string, scope []string) {
	b.constrain(name, scope, func(constraint *model.Constraint) error {
		if len(scope) == 0 {
			return errors.New("it has no variables")
		}
		constraint.Different = true
		return nil
	})
}

func draftSum(options []SumOption) (*model.SumDraft, error) {
	var o sumOptions
	for _, option := range options {
		option(&o)
	}
	var failure error
	exact := func(number *float64) *model.Cost {
		if number == nil {
			return nil
		}
		cost, err := model.FloatCost(*number)
		if err != nil {
			failure = errors.New("a limit or a penalty is not a number")
		}
		return &cost
	}
	draft := &model.SumDraft{
		AtLeast: exact(o.atLeast), AtMost: exact(o.atMost), PenaltyUnder: exact(o.penaltyUnder), PenaltyOver: exact(o.penaltyOver),
	}
	return draft, failure
}

func (b *Builder) addTerm(draft *model.SumDraft, term Term) error {
	variable, known := b.variables[term.variable]
	if !known {
		return errors.New("unknown variable")
	}
	weight, err := model.FloatCost(term.weight)
	if err != nil || weight.IsForbidden() {
		return errors.New("the weight must be a finite number")
	}
	if !term.byValue {
		return draft.AddTimes(variable, b.problem.Variables[variable].Domain, weight)
	}
	value, err := b.domains[variable].indexOf(term.value)
	if err != nil {
		return err
	}
	draft.Add(variable, value, weight)
	return nil
}
