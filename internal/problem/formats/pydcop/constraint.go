package pydcop

import (
	"context"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

func (r *reader) defineConstraint(ctx context.Context, e entry) error {
	what := "the constraint " + source.Quote(e.key.Value)
	if first, seen := r.constraint[e.key.Value]; seen {
		if !first.value.sameAs(e.value) {
			return redefined("constraint", first, e)
		}
		if r.sections["part"] == nil {
			e.key.warnf("%s is given twice, and counts once", what)
		}
		return nil
	}
	r.constraint[e.key.Value] = e

	constraint, err := r.constraintOf(ctx, what, e)
	constraint.Name = e.key.Value
	r.problem.Constraints = append(r.problem.Constraints, constraint)
	return err
}

func (r *reader) constraintOf(ctx context.Context, what string, e entry) (model.Constraint, error) {
	if kind := e.value.get("type"); !kind.blank() {
		switch strings.ToLower(kind.Value) {
		case "sum":
			return r.sum(ctx, what, e)
		case "all_different":
			return r.allDifferent(what, e)
		}
	}
	if e.value.has("terms") {
		return model.Constraint{}, e.key.errorf(`%s has "terms", so it needs "type: sum"`, what)
	}
	keys, err := e.value.fields(what, []string{"type", "function", "variables", "values", "default", "source", "partial"})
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
