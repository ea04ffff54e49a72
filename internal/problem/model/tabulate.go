package model

import (
	"context"
	"fmt"
	"slices"
)

const (
	// MostFunctionTuples is the most combinations of values for which a function is called.
	MostFunctionTuples = 1 << 24
	// functionAttempts is how often a function is tried on one tuple before its failure counts as lasting.
	functionAttempts = 10
)

// FunctionError reports a constraint's function that fails every time.
type FunctionError struct {
	// Variable is the last of the constraint's scope.
	Variable, Constraint, Cause string
}

// Error names the variable and the cause.
func (e *FunctionError) Error() string {
	return fmt.Sprintf("the constraint %q of variable %q keeps failing: %s", e.Constraint, e.Variable, e.Cause)
}

// Tabulated returns the problem with a table in place of each function. It leaves p as it is.
func (p *Problem) Tabulated(ctx context.Context) (*Problem, error) {
	if !slices.ContainsFunc(p.Constraints, func(c Constraint) bool { return c.Function != nil }) {
		return p, nil
	}
	tabulated := *p
	tabulated.Constraints = slices.Clone(p.Constraints)
	for i := range tabulated.Constraints {
		if constraint := &tabulated.Constraints[i]; constraint.Function != nil {
			table, err := p.tabulate(ctx, constraint)
			if err != nil {
				return nil, err
			}
			constraint.Table, constraint.Function = table, nil
		}
	}
	return &tabulated, nil
}

func (p *Problem) tabulate(ctx context.Context, constraint *Constraint) (*Table, error) {
	sizes := p.Sizes(constraint.Scope)
	count := TupleCount(sizes)
	if count > MostFunctionTuples {
		return nil, &InputError{Cause: fmt.Sprintf("the function of constraint %q has more than %d combinations of values: "+
			"split it, or give it as a default with exceptions", constraint.Name, MostFunctionTuples)}
	}
	costs, tuple := make([]Cost, count), make([]int, len(sizes))
	for i := range costs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var err error
		for range functionAttempts {
			if costs[i], err = call(constraint.Function, tuple); err == nil {
				break
			}
		}
		if err != nil {
			failure := &FunctionError{Constraint: constraint.Name, Cause: err.Error()}
			if len(constraint.Scope) > 0 {
				failure.Variable = p.Variables[constraint.Scope[len(constraint.Scope)-1]].Name
			}
			return nil, failure
		}
		NextTuple(tuple, sizes)
	}
	return NewDense(costs), nil
}

func call(function func([]int) (Cost, error), tuple []int) (cost Cost, err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("panic: %v", reason)
		}
	}()
	return function(tuple)
}
