package pydcop

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/adopt/adopt/internal/problem/formats/python"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// binding ties a formula's free names to the problem.
type binding struct {
	scope      []int
	parameters []int  // for each variable of the scope, its place among the function's names
	key        []byte // equal for formulas whose tables are equal
}

func (r *reader) intention(ctx context.Context, what string, formula node) (model.Constraint, error) {
	if formula.Kind != yaml.ScalarNode {
		return model.Constraint{}, formula.errorf(`%s: YAML reads this formula as a list or a map: put it below "function: |"`, what)
	}
	function, err := python.Compile(formula.Value)
	if fault, ok := errors.AsType[*python.Error](err); ok {
		line := formula.Line
		if formula.Style&yaml.LiteralStyle != 0 {
			line += fault.Line
		}
		return model.Constraint{}, formula.file.Errorf(line, "%s: %v", what, err)
	}
	bound, err := r.bind(formula, function)
	if err != nil {
		return model.Constraint{}, formula.errorf("%s: %v", what, err)
	}
	table := r.tabulated[string(bound.key)]
	if table == nil {
		if table, err = r.tabulate(ctx, what, formula, function, bound); err != nil {
			return model.Constraint{}, formula.errorf("%s: %v", what, err)
		}
		r.tabulated[string(bound.key)] = table
	}
	return model.Constraint{Scope: bound.scope, Table: table}, nil
}

func (r *reader) bind(at node, function *python.Function) (binding, error) {
	bound := binding{key: []byte(function.Shape)}
	for i, name := range function.Names {
		var d *domain
		if index, isVariable := r.variables[name]; isVariable {
			d = r.declared[index].domain
			bound.scope, bound.parameters = append(bound.scope, index), append(bound.parameters, i)
		} else if held, isExternal := r.externals[name]; isExternal {
			d = held.domain
			function.Set(i, d.pythonValues()[held.index])
			bound.key = strconv.AppendInt(append(bound.key, " ="...), int64(held.index), 10)
		} else {
			return bound, unknownName(name)
		}
		bound.key = strconv.AppendInt(append(bound.key, ' '), int64(d.number), 10)
		if err := d.checkLiterals(at, name, function.Strings); err != nil {
			return bound, err
		}
	}
	return bound, nil
}

func unknownName(name string) error {
	advice := "a string needs quotes"
	switch name {
	case "inf", "infinity":
		advice = "write float('inf')"
	case "true", "false":
		advice = "write True or False"
	}
	return fmt.Errorf("unknown variable %s (%s)", source.Quote(name), advice)
}

func (r *reader) tabulate(ctx context.Context, what string, at node, function *python.Function, bound binding) (*model.Table, error) {
	arguments := make([][]python.Value, len(bound.scope))
	for i, variable := range bound.scope {
		arguments[i] = r.declared[variable].domain.pythonValues()
	}
	infinity, onlyTruths := 0, true
	table, err := tables.Compute(ctx, r.budget, r.problem, bound.scope, tables.Formula{
		Steps: function.Steps,
		Cost: func(tuple []int) (model.Cost, int, error) {
			// Tuples come in order, so all but the last few values are as they were.
			for i := len(tuple) - 1; i >= 0; i-- {
				if function.Set(bound.parameters[i], arguments[i][tuple[i]]); tuple[i] != 0 {
					break
				}
			}
			result, err := function.Call()
			onlyTruths = onlyTruths && result.IsTruth
			if result.Infinity != 0 && result.Infinity != infinity {
				infinity = result.Infinity
				r.checkInfinity(at, infinity < 0)
			}
			return result.Cost, result.ExtraSteps, err
		},
	})
	if err == nil && onlyTruths && !r.problem.Maximize {
		at.warnf(`%s gives only True or False, and True costs 1, so the best plans make it false: `+
			`if it is a rule to keep, write "0 if ... else float('inf')"`, what)
	}
	return table, err
}
