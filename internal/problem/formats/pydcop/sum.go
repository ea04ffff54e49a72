package pydcop

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

// strictFields is fields for a map in which every key matters, so that an unknown one is an error.
func (n node) strictFields(what string, known ...string) (fields, error) {
	entries, err := n.entries(what)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		key := strings.ToLower(e.key.Value)
		if !slices.Contains(known, key) && key != "description" {
			return nil, e.key.errorf("%s has the unknown key %s: it takes %s", what, source.Quote(e.key.Value), strings.Join(known, ", "))
		}
	}
	return n.fields(what, known)
}

func (r *reader) sum(ctx context.Context, what string, e entry) (constraint model.Constraint, err error) {
	draft, err := r.draftSum(ctx, what, e)
	if err != nil {
		return constraint, err
	}
	if constraint, err = draft.Constraint(r.problem); err != nil {
		return constraint, e.key.errorf("%s: %v", what, err)
	}
	return constraint, nil
}

func (r *reader) draftSum(ctx context.Context, what string, e entry) (*model.SumDraft, error) {
	keys, err := e.value.strictFields(what, "type", "terms", "at_least", "at_most", "equals", "penalty_under", "penalty_over", "among", "agent")
	if err != nil {
		return nil, err
	}
	if keys["terms"].Node == nil {
		return nil, e.key.errorf(`%s needs "terms", such as {a: 2, b: {red: 1}}`, what)
	}
	draft := &model.SumDraft{}
	if err := r.sumLimits(what, keys, draft); err != nil {
		return nil, err
	}
	return draft, r.terms(ctx, what, keys["terms"], draft)
}

func (r *reader) sumLimits(what string, keys fields, draft *model.SumDraft) error {
	if n := keys["equals"]; n.Node != nil && (keys["at_least"].Node != nil || keys["at_most"].Node != nil) {
		return n.errorf(`%s has "equals", so it takes neither "at_least" nor "at_most"`, what)
	}
	var equals *model.Cost
	for _, field := range []struct {
		key  string
		into **model.Cost
	}{
		{"at_least", &draft.AtLeast}, {"at_most", &draft.AtMost}, {"equals", &equals},
		{"penalty_under", &draft.PenaltyUnder}, {"penalty_over", &draft.PenaltyOver},
	} {
		n := keys[field.key]
		if n.Node == nil {
			continue
		}
		number, err := n.number()
		if err != nil {
			return n.errorf("%s: %q must be a number: %v", what, field.key, err)
		}
		*field.into = &number
	}
	if equals != nil {
		draft.AtLeast, draft.AtMost = equals, equals
	}
	return nil
}

func (r *reader) terms(ctx context.Context, what string, terms node, draft *model.SumDraft) error {
	entries, err := terms.entries(`"terms" of ` + what)
	if err != nil {
		return err
	}
	if len(entries) > limits.SumArity {
		return terms.errorf("%v", limits.Exceeded("too many variables in "+what, limits.SumArity))
	}
	seen := make(map[string]bool, len(entries))
	for round, e := range entries {
		if err := limits.Poll(ctx, round+1); err != nil {
			return err
		}
		if seen[e.key.Value] {
			return e.key.errorf("%s has two terms on %s: join them", what, source.Quote(e.key.Value))
		}
		seen[e.key.Value] = true
		if err := r.term(e, draft); err != nil {
			return e.key.errorf("%s: the term on %s: %v", what, source.Quote(e.key.Value), err)
		}
	}
	return nil
}

func (r *reader) term(e entry, draft *model.SumDraft) error {
	if variable, known := r.variables[e.key.Value]; known {
		draft.Mention(variable)
		return r.weights(e.value, r.declared[variable].domain, func(value int, weight model.Cost) { draft.Add(variable, value, weight) })
	}
	held, known := r.externals[e.key.Value]
	if !known {
		return fmt.Errorf("unknown variable %s", source.Quote(e.key.Value))
	}
	return r.weights(e.value, held.domain, func(value int, weight model.Cost) {
		if value == held.index {
			draft.AddConstant(weight)
		}
	})
}

// weights reads a term: a factor for the variable's value, or a weight for each of some values.
func (r *reader) weights(term node, d *domain, add func(value int, weight model.Cost)) error {
	if !term.is(yaml.MappingNode) {
		return r.multiples(term, d, add)
	}
	entries, err := term.entries("a term")
	if err != nil {
		return err
	}
	seen := make(map[int]bool, len(entries))
	for _, e := range entries {
		value, found := d.lookUp(e.key.Value, !e.key.plain())
		if !found {
			return fmt.Errorf("the value %s is not in its domain", source.Quote(e.key.Value))
		}
		if seen[value] {
			return fmt.Errorf("the value %s is given twice", source.Quote(e.key.Value))
		}
		seen[value] = true
		weight, err := e.value.weight()
		if err != nil {
			return err
		}
		add(value, weight)
	}
	return nil
}

func (r *reader) multiples(term node, d *domain, add func(value int, weight model.Cost)) error {
	factor, err := term.weight()
	if err != nil {
		return err
	}
	if err := r.budget.SpendCosts(len(d.Values)); err != nil {
		return err
	}
	for index, value := range d.Values {
		weight, err := value.Times(factor)
		if err != nil {
			return err
		}
		add(index, weight)
	}
	return nil
}

func (n node) weight() (model.Cost, error) {
	weight, err := n.number()
	if err != nil || weight.IsForbidden() {
		return weight, fmt.Errorf("expected a finite number, or one for each value as in {red: 2}, but found %s", source.Quote(n.Value))
	}
	return weight, nil
}

func (r *reader) allDifferent(what string, e entry) (constraint model.Constraint, err error) {
	keys, err := e.value.strictFields(what, "type", "variables", "agent")
	if err != nil {
		return constraint, err
	}
	names := keys["variables"].items()
	switch {
	case len(names) == 0:
		return constraint, e.key.errorf(`%s needs "variables", such as [a, b, c]`, what)
	case len(names) > limits.SumArity:
		return constraint, e.key.errorf("%v", limits.Exceeded("too many variables in "+what, limits.SumArity))
	}
	constraint.Different = true
	seen := make(map[int]bool, len(names))
	for _, name := range names {
		variable, known := r.variables[name.Value]
		_, isExternal := r.externals[name.Value]
		switch {
		case isExternal:
			return constraint, name.errorf("%s: %s is external: make it a variable with one value", what, source.Quote(name.Value))
		case !known:
			return constraint, name.errorf("%s: unknown variable %s", what, source.Quote(name.Value))
		case seen[variable]:
			return constraint, name.errorf("%s lists %s twice, so it could never hold", what, source.Quote(name.Value))
		}
		seen[variable] = true
		constraint.Scope = append(constraint.Scope, variable)
	}
	return constraint, nil
}
