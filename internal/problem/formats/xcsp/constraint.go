package xcsp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/choice"
	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/python"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

func (r *reader) constraint(ctx context.Context, e *element) error {
	defer r.problem.Locate(len(r.problem.Constraints), r.file.Name, e.line)
	scope, err := r.scope(e)
	if err != nil {
		return err
	}
	reference := e.get("reference")
	constraint := model.Constraint{Name: cmp.Or(e.get("name"), "c"+strconv.Itoa(len(r.problem.Constraints))), Scope: scope}
	parameters := string(e.child("parameters").text)
	d := r.definitions[reference]
	switch global, isGlobal := strings.CutPrefix(strings.ToLower(reference), "global:"); {
	case d != nil && d.tag == "relation":
		constraint, err = r.applyRelation(ctx, d, constraint)
	case d != nil:
		return r.applyFormula(ctx, d, constraint, strings.Fields(parameters))
	case isGlobal && global == "alldifferent":
		return r.allDifferent(constraint, globalWords(parameters))
	case isGlobal && global == "weightedsum":
		return r.weightedSum(ctx, e, constraint, globalWords(parameters))
	case isGlobal:
		return fmt.Errorf("%s is not supported: of the global constraints, only allDifferent and weightedSum are", source.Quote(reference))
	default:
		return fmt.Errorf("it refers to %s, which is not a relation, predicate or function of the file", source.Quote(reference))
	}
	r.problem.Constraints = append(r.problem.Constraints, constraint)
	return err
}

func (r *reader) scope(e *element) (scope []int, err error) {
	text, given := e.lookUp("scope")
	if !given {
		return nil, errors.New("it has no scope")
	}
	for name := range strings.FieldsSeq(text) {
		index, declared := r.variables[name]
		if !declared {
			return nil, fmt.Errorf("unknown variable %s in its scope", source.Quote(name))
		}
		if scope = append(scope, index); len(scope) > limits.Arity {
			return nil, limits.Exceeded("too many variables in its scope", limits.Arity)
		}
	}
	return scope, nil
}

// argument is an actual parameter: a variable, or a constant.
type argument struct {
	variable int // -1 for a constant
	constant int64
}

func (r *reader) argument(word string) (argument, error) {
	if index, declared := r.variables[word]; declared {
		return argument{variable: index}, nil
	}
	if n, ok := literal(word); ok {
		return argument{-1, n}, nil
	}
	return argument{}, fmt.Errorf("the parameter %s is neither a variable nor a whole number", source.Quote(word))
}

func (r *reader) arguments(words []string, scope []int) (arguments []argument, err error) {
	if len(words) > limits.Arity {
		return nil, limits.Exceeded("too many parameters", limits.Arity)
	}
	if len(words) == 0 { // then the scope stands for them
		for _, variable := range scope {
			arguments = append(arguments, argument{variable: variable})
		}
	}
	for _, word := range words {
		a, err := r.argument(word)
		if err != nil {
			return nil, err
		}
		arguments = append(arguments, a)
	}
	return arguments, nil
}

// application is an expression with its arguments.
type application struct {
	// kind is the same for the same expression.
	kind      string
	line      int
	arguments []argument
	steps     int
	// cost takes the arguments' values. It may warn only while the file is being read.
	cost   func(values []int64, reading bool) (model.Cost, error)
	python func() (*python.Function, []int, error)
}

// apply adds a constraint on the variables among the arguments. Those of one kind with like arguments share a table.
func (r *reader) apply(ctx context.Context, name string, applied application) error {
	var variables, slots []int
	values, key := make([]int64, len(applied.arguments)), []byte(applied.kind)
	for i, a := range applied.arguments {
		if values[i] = a.constant; a.variable >= 0 {
			variables, slots = append(variables, a.variable), append(slots, i)
		} else {
			key = fmt.Appendf(key, "\x00%d=%d", i, a.constant)
		}
	}
	scope, place := tables.Distinct(variables)
	for _, at := range place {
		if r.domainOf[scope[at]].integers == nil {
			return fmt.Errorf("%s has decimal values, but expressions take whole numbers only: use a relation", r.problem.Variables[scope[at]].Name)
		}
		key = fmt.Appendf(key, "\x00%d:%s", at, r.domainOf[scope[at]].Name)
	}
	if table := r.tables[string(key)]; table != nil {
		r.problem.Constraints = append(r.problem.Constraints, model.Constraint{Name: name, Scope: scope, Table: table})
		return nil
	}
	tabulate := func(ctx context.Context, reading bool) (_ *model.Table, err error) {
		if r.tables[string(key)] != nil {
			return r.tables[string(key)], nil
		}
		r.tables[string(key)], err = tables.Compute(ctx, r.budget, r.problem, scope, tables.Formula{
			Steps: applied.steps + len(slots),
			Cost: func(tuple []int) (model.Cost, int, error) {
				for i, at := range place {
					values[slots[i]] = r.domainOf[scope[at]].integers[tuple[at]]
				}
				result, err := applied.cost(values, reading)
				return result, 0, err
			},
		})
		return r.tables[string(key)], err
	}
	warn := func(message string) { r.file.Warnf(applied.line, "the constraint %s: %s", source.Quote(name), message) }
	constraints, _, err := r.formulas.Read(ctx, choice.Source{Name: name, Scope: scope, Table: tabulate, Python: applied.python, Warn: warn})
	r.problem.Constraints = append(r.problem.Constraints, constraints...)
	return err
}

func (r *reader) applyFormula(ctx context.Context, d *definition, c model.Constraint, words []string) (err error) {
	if d.formula == nil {
		if d.formula, err = compile(d.element); err != nil {
			return r.locate(d.element, err)
		}
		r.warnIfMisnamed(d)
	}
	arguments, err := r.arguments(words, c.Scope)
	if err != nil {
		return err
	}
	name := d.get("name")
	if len(arguments) != d.formula.parameters {
		return fmt.Errorf("it gives %d parameters, but %s takes %d", len(arguments), source.Quote(name), d.formula.parameters)
	}
	var warned, marked bool
	cost := func(values []int64, reading bool) (model.Cost, error) {
		if !marked { // not before, as a shared table needs no evaluation
			d.formula.root.markFixed(arguments)
			marked = true
		}
		result, err := d.formula.root.eval(values)
		switch {
		case errors.Is(err, errUndefined):
			if !warned && reading {
				r.file.Warnf(d.line, "%s divides by zero for some values, which are read as forbidden", source.Quote(name))
			}
			warned = true
			return model.Forbidden(), nil
		case errors.Is(err, errInfinite):
			return model.Forbidden(), nil
		case !d.formula.hard:
			return model.IntCost(result), err
		}
		return required(result != 0), err
	}
	spell := func() (*python.Function, []int, error) { return d.formula.python(arguments) }
	return r.apply(ctx, c.Name, application{name, d.line, arguments, d.formula.steps, cost, spell})
}

func (r *reader) warnIfMisnamed(d *definition) {
	switch name := source.Quote(d.get("name")); {
	case d.formula.hard && d.tag == "function":
		r.file.Warnf(d.line, "the function %s gives a truth value, so it is a hard constraint, as in FRODO", name)
	case !d.formula.hard && d.tag == "predicate":
		r.file.Warnf(d.line, "the predicate %s gives a number, so it is a cost, as in FRODO", name)
	}
}

// required is the cost of a hard constraint.
func required(holds bool) model.Cost {
	if holds {
		return model.Cost{}
	}
	return model.Forbidden()
}
