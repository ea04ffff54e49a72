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
	pieces, err := r.constraintsOf(ctx, what, e)
	if err != nil {
		return nil, err
	}
	agent, err := r.agentOf(what, e, pieces[0], part)
	for _, piece := range pieces {
		piece.Agent = agent
		r.problem.Constraints = append(r.problem.Constraints, piece)
	}
	if part == nil {
		return nil, err
	}
	scope := pieces[0].Scope
	if formula := pieces[0].Formula; formula != nil {
		scope = formula.Scope
	}
	return slices.Sorted(slices.Values(scope)), err
}

func isSum(e entry) bool { return hasType(e, "sum") }

func hasType(e entry, kind string) bool {
	given := e.value.get("type")
	return !given.blank() && strings.EqualFold(given.Value, kind)
}

// constraintsOf returns one, or the pieces of a formula.
func (r *reader) constraintsOf(ctx context.Context, what string, e entry) ([]model.Constraint, error) {
	named := func(c model.Constraint, err error) ([]model.Constraint, error) {
		c.Name = e.key.Value
		return []model.Constraint{c}, err
	}
	switch {
	case isSum(e):
		return named(r.sum(ctx, what, e))
	case hasType(e, "all_different"):
		return named(r.allDifferent(what, e))
	case e.value.has("among"):
		return nil, e.key.errorf(`%s has "among", so it needs "type: sum"`, what)
	}
	if e.value.has("terms") {
		return nil, e.key.errorf(`%s has "terms", so it needs "type: sum"`, what)
	}
	keys, err := e.value.fields(what, []string{"type", "function", "variables", "values", "default", "source", "partial", "agent"})
	if err != nil {
		return nil, err
	}
	switch listed, err := isListed(e.key, what, keys); {
	case err != nil:
		return nil, err
	case listed:
		return named(r.extensional(ctx, what, keys))
	}
	return r.intention(ctx, e.key.Value, what, keys["function"])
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
