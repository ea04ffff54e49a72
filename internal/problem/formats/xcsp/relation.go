package xcsp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// relation lists tuples of values. It knows no domains, so each use of it has to look the values up.
type relation struct {
	arity    int // 0 if it lists no tuple
	fallback model.Cost
	values   []number
	costs    []model.Cost
	used     bool
}

func isInfinity(text string) bool {
	word := strings.TrimLeft(text, "+-")
	return strings.EqualFold(word, "infinity") || strings.EqualFold(word, "inf")
}

// cost reads a number. An infinity forbids, whatever its sign.
func (r *reader) cost(at *element, text string) (model.Cost, error) {
	if !isInfinity(text) {
		return model.ParseCost(text)
	}
	if (text[0] == '-') != r.problem.Maximize {
		r.file.Warnf(at.line, "%s has the wrong sign for the objective, and is read as forbidden", text)
	}
	return model.Forbidden(), nil
}

func (r *reader) parseRelation(ctx context.Context, e *element) (_ *relation, err error) {
	if err := checkSpelling(e, "defaultCost"); err != nil {
		return nil, err
	}
	if bytes.Count(e.text, []byte("|")) >= limits.Tuples {
		return nil, limits.Exceeded("too many tuples", limits.Tuples)
	}
	result := &relation{fallback: model.Forbidden()}
	var cost *model.Cost // of the next tuple
	semantics := strings.ToLower(e.get("semantics"))
	text, given := e.lookUp("defaultCost")
	if hasCosts := given || bytes.ContainsRune(e.text, ':'); semantics == "" && hasCosts {
		semantics = "soft"
	}
	switch {
	case semantics == "supports":
		cost = &model.Cost{}
	case semantics == "conflicts":
		result.fallback, cost = model.Cost{}, new(model.Forbidden())
	case semantics != "soft":
		return nil, fmt.Errorf("its semantics must be soft, supports or conflicts, not %s", source.Quote(semantics))
	case given:
		if result.fallback, err = r.cost(e, text); err != nil {
			return nil, fmt.Errorf("defaultCost: %w", err)
		}
	}
	var prefixed model.Cost
	for tuple := range strings.SplitSeq(string(e.text), "|") {
		if prefix, rest, found := strings.Cut(tuple, ":"); found {
			if semantics != "soft" {
				return nil, fmt.Errorf("it gives costs, so its semantics must be soft, not %s", semantics)
			}
			if prefixed, err = r.cost(e, strings.TrimSpace(prefix)); err != nil {
				return nil, err
			}
			cost, tuple = &prefixed, rest
		}
		if err := errors.Join(result.add(tuple, cost), limits.Poll(ctx, len(result.costs))); err != nil {
			return nil, err
		}
	}
	return result, nil
}

func (rel *relation) add(tuple string, cost *model.Cost) error {
	count := 0
	for word := range strings.FieldsSeq(tuple) {
		value, err := parseNumber(word)
		if err != nil {
			return err
		}
		if rel.values, count = append(rel.values, value), count+1; count > limits.Arity {
			return limits.Exceeded("too many values in a tuple", limits.Arity)
		}
	}
	switch {
	case count == 0:
		return nil
	case cost == nil:
		return errors.New(`its first tuple has no cost: write "cost: values"`)
	case rel.arity != 0 && count != rel.arity:
		return fmt.Errorf("the tuple %s has %d values, but those before it have %d", source.Quote(strings.TrimSpace(tuple)), count, rel.arity)
	}
	rel.arity, rel.costs = count, append(rel.costs, *cost)
	return nil
}

func (r *reader) applyRelation(ctx context.Context, d *definition, c model.Constraint) (_ model.Constraint, err error) {
	if d.relation == nil {
		if d.relation, err = r.parseRelation(ctx, d.element); err != nil {
			return c, r.locate(d.element, err)
		}
		d.text = nil
	}
	name := d.get("name")
	if arity := d.relation.arity; arity != 0 && arity != len(c.Scope) {
		return c, fmt.Errorf("its scope has %d variables, but the tuples of %s have %d values", len(c.Scope), source.Quote(name), arity)
	}
	key := []byte(name)
	for _, variable := range c.Scope {
		key = append(append(key, 0), r.domainOf[variable].Name...)
	}
	repeats := tables.HasRepeats(c.Scope)
	if c.Table = r.tables[string(key)]; d.relation.used && (c.Table == nil || repeats) {
		if err := r.budget.SpendCosts(len(d.relation.values)); err != nil {
			return c, err
		}
	}
	if d.relation.used = true; c.Table == nil {
		c.Table = r.relationTable(d, c.Scope)
		r.tables[string(key)] = c.Table
	}
	if repeats {
		c = tables.Diagonal(r.problem, c)
	}
	return c, nil
}

// relationTable leaves out tuples that lie outside the domains, as one relation often serves variables of several.
func (r *reader) relationTable(d *definition, scope []int) *model.Table {
	r.rows.Reset(d.relation.fallback)
	tuple := make([]int, len(scope))
	for row, cost := range d.relation.costs {
		inside := true
		for i := 0; i < len(scope) && inside; i++ {
			value := d.relation.values[row*len(scope)+i]
			if tuple[i], inside = r.domainOf[scope[i]].find(value); !inside && len(r.rows.Costs) == row {
				r.file.Warnf(d.line, "the relation %s has the value %s, which is not in the domain of %s: such tuples cannot occur",
					source.Quote(d.get("name")), value.value().Text, r.problem.Variables[scope[i]].Name)
			}
		}
		if inside {
			r.rows.Add(tuple, cost)
		}
	}
	return r.rows.Table(r.problem.Sizes(scope))
}
