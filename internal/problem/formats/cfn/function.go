package cfn

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

const functionPrefix = "f"

// function is one of the file's, with its keys.
type function struct {
	model.Constraint
	at   node
	keys map[string]node
}

func (f function) has(key string) bool { return f.keys[key].line > 0 }

func (r *reader) functions(ctx context.Context, group node) error {
	var all []function
	byName := map[string]function{}
	err := r.eachNamed(group, functionPrefix, func(name string, n node) error {
		if err := limits.Poll(ctx, len(all)); err != nil {
			return err
		}
		f, err := r.function(name, n)
		all, byName[name] = append(all, f), f
		return err
	})
	if err != nil {
		return err
	}
	var globals []function
	for _, f := range all {
		if f.has("type") {
			globals = append(globals, f)
		} else if err := r.addTable(f, byName); err != nil {
			return err
		}
	}
	r.roomByTables = r.room()
	for _, f := range globals {
		first := len(r.problem.Constraints)
		if err := r.global(f); err != nil {
			return err
		}
		r.problem.Locate(first, r.file.Name, int(f.at.line))
	}
	return nil
}

func (r *reader) function(name string, n node) (f function, err error) {
	f.Name, f.at = name, n
	what := "the function " + source.Quote(name)
	if f.keys, err = r.fields(n, what, []string{"scope"}, "costs", "defaultcost", "type", "params"); err != nil {
		return f, err
	}
	if f.Scope, err = r.scope(f.keys["scope"]); err != nil {
		return f, err
	}
	switch costs := f.keys["costs"]; {
	case f.has("type") == f.has("costs"):
		err = r.errorf(n, `%s needs either "costs" or a "type"`, what)
	case costs.isGroup && f.has("defaultcost"):
		f.Table, err = r.sparse(f)
	case costs.isGroup:
		f.Table, err = r.dense(f)
	case f.has("defaultcost"):
		err = r.errorf(n, `%s has a "defaultcost", so it needs a list of tuples as its "costs"`, what)
	}
	return f, err
}

func (r *reader) scope(n node) (scope []int, err error) {
	if !n.isGroup || len(n.items) > limits.Arity {
		return nil, r.errorf(n, "a scope must be a list of at most %d variables", limits.Arity)
	}
	for _, item := range n.items {
		variable, err := r.variableAt(item)
		if err != nil {
			return nil, err
		}
		scope = append(scope, variable)
	}
	return scope, nil
}

// variableAt and valueAt take a name, or a place counted from 0.
func (r *reader) variableAt(n node) (int, error) {
	if variable, named := r.variables[n.text]; named {
		return variable, nil
	}
	if place, err := strconv.Atoi(n.text); err == nil && 0 <= place && place < len(r.domains) {
		return place, nil
	}
	return 0, r.errorf(n, "unknown variable %s", source.Quote(n.text))
}

func (r *reader) valueAt(n node, variable int) (int, error) {
	domain := r.domains[variable]
	place, err := strconv.Atoi(n.text)
	isPlace := err == nil && 0 <= place && place < len(domain.Values)
	switch value, named := domain.Find(model.String(n.text)); {
	case named && isPlace && value != place:
		return 0, r.errorf(n, "%s is the name of one value of %s and the place of another: start names with a letter",
			source.Quote(n.text), source.Quote(r.problem.Variables[variable].Name))
	case named && !n.isGroup:
		return value, nil
	case isPlace:
		return place, nil
	}
	return 0, r.errorf(n, "the variable %s has no value %s", source.Quote(r.problem.Variables[variable].Name), source.Quote(n.text))
}

func (r *reader) dense(f function) (_ *model.Table, err error) {
	listed := f.keys["costs"]
	if tuples := model.TupleCount(r.problem.Sizes(f.Scope)); len(listed.items) != tuples {
		return nil, r.errorf(listed, `the function %s has %d costs for %d tuples: list them all, or give a "defaultcost"`, source.Quote(f.Name), len(listed.items), tuples)
	}
	costs := make([]model.Cost, len(listed.items))
	for i, item := range listed.items {
		if costs[i], err = r.cost(item); err != nil {
			return nil, err
		}
	}
	return model.NewDense(costs), nil
}

func (r *reader) sparse(f function) (_ *model.Table, err error) {
	var rows tables.Rows
	if rows.Default, err = r.cost(f.keys["defaultcost"]); err != nil {
		return nil, err
	}
	listed, tuple := f.keys["costs"], make([]int, len(f.Scope))
	if len(listed.items)%(len(tuple)+1) != 0 {
		return nil, r.errorf(listed, "each tuple of the function %s needs %d values and a cost", source.Quote(f.Name), len(tuple))
	}
	for row := range slices.Chunk(listed.items, len(tuple)+1) {
		for place, variable := range f.Scope {
			if tuple[place], err = r.valueAt(row[place], variable); err != nil {
				return nil, err
			}
		}
		cost, err := r.cost(row[len(tuple)])
		if err != nil {
			return nil, err
		}
		rows.Add(tuple, cost)
	}
	return rows.Table(r.problem.Sizes(f.Scope)), nil
}

// addTable looks a shared table up by the name of the function that lists it.
func (r *reader) addTable(f function, byName map[string]function) error {
	if f.Table == nil {
		name := f.keys["costs"].text
		shared := byName[name]
		if shared.Table == nil || !slices.Equal(r.problem.Sizes(shared.Scope), r.problem.Sizes(f.Scope)) {
			return r.errorf(f.at, "the function %s shares the table of %s, but no such function lists one on domains of the same sizes",
				source.Quote(f.Name), source.Quote(name))
		}
		f.Table = shared.Table
	}
	if tables.HasRepeats(f.Scope) {
		if err := r.budget.SpendCosts(len(f.Table.Costs)); err != nil {
			return r.errorf(f.at, "%v", err)
		}
		f.Constraint = tables.Diagonal(r.problem, f.Constraint)
	}
	r.problem.Constraints = append(r.problem.Constraints, f.Constraint)
	r.problem.Locate(len(r.problem.Constraints)-1, r.file.Name, int(f.at.line))
	return nil
}

// cost rounds to the file's precision, a half away from 0.
func (r *reader) cost(n node) (model.Cost, error) {
	if strings.EqualFold(strings.TrimLeft(n.text, "+-"), "inf") {
		return model.Forbidden(), nil
	}
	cost, err := model.ParseCost(n.text)
	if err != nil {
		return cost, r.errorf(n, "expected a cost: %v", err)
	}
	if _, exponent := cost.Parts(); -exponent <= r.decimals {
		return cost, nil
	}
	r.file.Warnf(int(n.line), `the cost %s is rounded to the %d decimals of "mustbe", as toulbar2 does`, n.text, r.decimals)
	return model.ParseCost(cost.Rat().FloatString(r.decimals))
}
