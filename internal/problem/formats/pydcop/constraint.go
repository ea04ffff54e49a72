package pydcop

import (
	"context"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

// definition is where a constraint is written.
type definition struct {
	entry
	part *Part
	// scope is sorted, and set only in a part.
	scope []int
	// common says that another part may list the same constraint.
	common bool
}

func (r *reader) defineConstraint(ctx context.Context, e entry) error {
	what, part := "the constraint "+source.Quote(e.key.Value), r.partAt(e.key)
	// Other parts are free to use the name of one that is this part's alone, or that has only its terms.
	defined := definition{entry: e, part: part, common: part == nil || !isSum(e) && e.value.get("agent").blank()}
	rivals := slices.DeleteFunc(slices.Clone(r.constraint[e.key.Value]), func(first definition) bool {
		return first.part != part && (!first.common || !defined.common)
	})
	for _, first := range rivals {
		switch {
		case first.value.sameAs(e.value):
			if r.parts == nil {
				e.key.warnf("%s is given twice, and counts once", what)
			}
			return nil
		case first.part == part || first.part == nil || part == nil:
			return redefined("constraint", first.entry, e)
		}
	}
	var err error
	if isSum(e) && isShared(e, part) {
		err = r.defineShare(ctx, what, e, part)
	} else {
		defined.scope, err = r.addConstraint(ctx, what, e, part)
	}
	if err != nil {
		return err
	}
	for _, first := range rivals {
		if slices.Equal(first.scope, defined.scope) {
			return redefined("constraint", first.entry, e)
		}
	}
	r.constraint[e.key.Value] = append(r.constraint[e.key.Value], defined)
	return nil
}

// addConstraint returns the sorted scope if the constraint is in a part.
func (r *reader) addConstraint(ctx context.Context, what string, e entry, part *Part) ([]int, error) {
	constraint, err := r.constraintOf(ctx, what, e)
	if err != nil {
		return nil, err
	}
	constraint.Name = e.key.Value
	constraint.Agent, err = r.agentOf(what, e, constraint, part)
	r.problem.Constraints = append(r.problem.Constraints, constraint)
	if part == nil {
		return nil, err
	}
	return slices.Sorted(slices.Values(constraint.Scope)), err
}

func isSum(e entry) bool { return hasType(e, "sum") }

func hasType(e entry, kind string) bool {
	given := e.value.get("type")
	return !given.blank() && strings.EqualFold(given.Value, kind)
}

func (r *reader) constraintOf(ctx context.Context, what string, e entry) (model.Constraint, error) {
	switch {
	case isSum(e):
		return r.sum(ctx, what, e)
	case hasType(e, "all_different"):
		return r.allDifferent(what, e)
	case e.value.has("among"):
		return model.Constraint{}, e.key.errorf(`%s has "among", so it needs "type: sum"`, what)
	}
	if e.value.has("terms") {
		return model.Constraint{}, e.key.errorf(`%s has "terms", so it needs "type: sum"`, what)
	}
	keys, err := e.value.fields(what, []string{"type", "function", "variables", "values", "default", "source", "partial", "agent"})
	if err != nil {
		return model.Constraint{}, err
	}
	switch listed, err := isListed(e.key, what, keys); {
	case err != nil:
		return model.Constraint{}, err
	case listed:
		return r.extensional(ctx, what, keys)
	}
	return r.intention(ctx, what, keys["function"])
}

// isListed tells a table from a formula, and refuses a constraint that is neither, or both.
func isListed(at node, what string, keys fields) (bool, error) {
	if n := keys["source"]; !n.blank() {
		return false, n.errorf(`%s: "source" names Python code outside the problem, which is never run: put its body in "function"`, what)
	}
	if n := keys["partial"]; !n.blank() {
		return false, n.errorf(`%s: "partial" is not supported: write the fixed values into "function"`, what)
	}
	hasFormula, hasTable := !keys["function"].blank(), !keys["values"].blank() || !keys["default"].blank()
	listed := !hasFormula
	if kind := keys["type"]; !kind.blank() {
		switch strings.ToLower(kind.Value) {
		case "extensional", "extension":
			listed = true
		case "intention", "intentional", "intension", "intensional":
			listed = false
		default:
			return false, kind.errorf("%s has the type %s: use intention, extensional, sum or all_different", what, source.Quote(kind.Value))
		}
	}
	switch {
	case listed && hasFormula:
		return false, at.errorf(`%s is extensional but has a "function": use "type: intention", or list its "values"`, what)
	case listed && (!hasTable || keys["variables"].Node == nil):
		return false, at.errorf(`%s needs "variables" and "values", or "type: intention" and a "function"`, what)
	case !listed && (!hasFormula || !keys["values"].blank()):
		return false, at.errorf(`%s has the type intention, so it needs a "function" and no "values"`, what)
	case !listed && hasTable:
		at.warnf(`%s has a "function", so its "default" is ignored`, what)
	}
	return listed, nil
}
