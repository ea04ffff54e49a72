package pydcop

import (
	"context"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

type variable struct {
	definition   entry
	domain       *domain
	costFunction node
	// holder is the part that owns it, if any.
	holder *Part
}

// declaration reads what variables and external variables have in common.
func (r *reader) declaration(e entry, known ...string) (fields, *domain, error) {
	what := "the variable " + source.Quote(e.key.Value)
	if _, isExternal := r.externals[e.key.Value]; isExternal {
		return nil, nil, e.key.errorf("%s is already an external variable", what)
	}
	keys, err := e.value.fields(what, append(known, "domain"), "initial_value", "type")
	if err != nil {
		return nil, nil, err
	}
	if keys["domain"].blank() {
		return nil, nil, e.key.errorf(`%s has no "domain"`, what)
	}
	d, err := r.domainNamed(keys["domain"])
	return keys, d, err
}

func (r *reader) defineExternal(_ context.Context, e entry) error {
	keys, d, err := r.declaration(e, "initial_value")
	if err != nil {
		return err
	}
	initial := keys["initial_value"]
	if initial.blank() {
		return e.key.errorf(`the external variable %s needs an "initial_value", at which it is held`, source.Quote(e.key.Value))
	}
	index, found := d.lookUp(initial.Value, !initial.plain())
	if !found {
		return initial.errorf("the value %s is not in the domain %s", source.Quote(initial.Value), source.Quote(d.Name))
	}
	r.externals[e.key.Value] = external{d, index}
	return nil
}

// external is a variable that is held at one value.
type external struct {
	domain *domain
	index  int
}

func (r *reader) defineVariable(ctx context.Context, e entry) error {
	keys, d, err := r.declaration(e, "cost_function", "noise_level", "agent")
	if err != nil {
		return err
	}
	index, seen := r.variables[e.key.Value]
	if !seen {
		if index = len(r.declared); index == limits.Variables {
			return e.key.errorf("%v", limits.Exceeded("too many variables", limits.Variables))
		}
		r.variables[e.key.Value] = index
		r.declared = append(r.declared, variable{definition: e, domain: d})
		r.problem.Variables = append(r.problem.Variables, model.Variable{Name: e.key.Value, Domain: d.Domain.Domain})
	} else if first := r.declared[index]; !slices.Equal(first.domain.Values, d.Values) {
		return redefined("variable", first.definition, e)
	}
	if noise := keys["noise_level"]; !noise.blank() {
		noise.warnf(`"noise_level" only breaks ties at random, and is ignored`)
	}
	if owner := keys["agent"]; owner.is(yaml.ScalarNode) && !owner.blank() {
		r.own(owner.Value, e.key)
	}
	if formula := keys["cost_function"]; !formula.blank() {
		return r.costFunction(ctx, e, index, formula)
	}
	return nil
}

func (r *reader) costFunction(ctx context.Context, e entry, index int, formula node) error {
	if first := r.declared[index]; !first.costFunction.blank() {
		if !first.costFunction.sameAs(formula) {
			return redefined("variable", first.definition, e)
		}
		return nil
	}
	r.declared[index].costFunction = formula
	what := "the cost_function of " + source.Quote(e.key.Value)
	constraints, err := r.intention(ctx, e.key.Value+"_cost", what, formula)
	if err != nil {
		return err
	}
	if c := constraints[0]; c.Formula != nil || slices.ContainsFunc(c.Scope, func(other int) bool { return other != index }) {
		return formula.errorf(`%s uses another variable: move it to "constraints"`, what)
	}
	r.problem.Constraints = append(r.problem.Constraints, constraints...)
	return nil
}
