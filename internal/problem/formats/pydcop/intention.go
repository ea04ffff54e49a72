package pydcop

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/adopt/adopt/internal/problem/formats/choice"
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

// intention returns a formula as one table, or as pieces that add up to it.
func (r *reader) intention(ctx context.Context, name, what string, text node) ([]model.Constraint, error) {
	function, err := compile(what, text)
	if err != nil {
		return nil, err
	}
	bound, err := r.bind(text, function)
	if err != nil {
		return nil, text.errorf("%s: %v", what, err)
	}
	if table := r.tabulated[string(bound.key)]; table != nil {
		return []model.Constraint{{Name: name, Scope: bound.scope, Table: table}}, nil
	}
	constraints, pieces, err := r.formulas.Read(ctx, choice.Source{
		Name: name, Scope: bound.scope, Admit: r.admitIn(r.partAt(text)),
		Table: func(ctx context.Context, reading bool) (*model.Table, error) {
			return r.tabulate(ctx, what, text, function, bound, reading)
		},
		Python: func() (*python.Function, []int, error) { return function, bound.variables(function), nil },
		Warn:   func(message string) { text.warnf("%s: %s", what, message) },
	})
	if err != nil {
		return nil, text.errorf("%s: %v", what, err)
	}
	if pieces != nil && pieces.WrongInfinity {
		r.checkInfinity(text, !r.problem.Maximize)
	}
	return constraints, nil
}

func compile(what string, text node) (*python.Function, error) {
	if text.Kind != yaml.ScalarNode {
		return nil, text.errorf(`%s: YAML reads this formula as a list or a map: put it below "function: |"`, what)
	}
	function, err := python.Compile(text.Value)
	if fault, ok := errors.AsType[*python.Error](err); ok {
		line := text.Line
		if text.Style&yaml.LiteralStyle != 0 {
			line += fault.Line
		}
		return nil, text.file.Errorf(line, "%s: %v", what, err)
	}
	return function, nil
}

// variables returns the variable of each of a function's names.
func (b binding) variables(function *python.Function) []int {
	variables := slices.Repeat([]int{python.Held}, len(function.Names))
	for i, place := range b.parameters {
		variables[place] = b.scope[i]
	}
	return variables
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

func (r *reader) tabulate(ctx context.Context, what string, at node, function *python.Function, bound binding, warns bool) (*model.Table, error) {
	if table := r.tabulated[string(bound.key)]; table != nil {
		return table, nil
	}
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
			if warns && result.Infinity != 0 && result.Infinity != infinity {
				infinity = result.Infinity
				r.checkInfinity(at, infinity < 0)
			}
			return result.Cost, result.ExtraSteps, err
		},
	})
	if err != nil {
		return nil, err
	}
	if warns && onlyTruths && !r.problem.Maximize {
		at.warnf(`%s gives only True or False, and True costs 1, so the best plans make it false: `+
			`if it is a rule to keep, write "0 if ... else float('inf')"`, what)
	}
	r.tabulated[string(bound.key)] = table
	return table, nil
}
