package pydcop

import (
	"context"
	"errors"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

// Part is one owner's share of a problem.
type Part struct {
	Name string
	// Count is how many parts the whole problem has, or 0 if that is not known. Without it, a missing part
	// is noticed only if it shares a constraint with one that is present.
	Count int
	// Owned lists the part's own variables, as indexes into Problem.Variables.
	Owned []int
	// Problem has those variables, every constraint on any of them that is not another agent's alone, those that are the
	// part's alone, and the other variables that all these mention. It lacks the shared sums.
	Problem *model.Problem
	Shared  []model.SharedSum
}

// ReadPart parses a file that has a "part" key.
func ReadPart(ctx context.Context, file *source.File) (*Part, error) {
	r, err := read(ctx, []*source.File{file})
	if err != nil {
		return nil, err
	}
	if len(r.parts) != 1 {
		return nil, file.Errorf(0, `this is not a part file, which has one "part" key: adopt split makes them`)
	}
	return r.lonePart(), nil
}

// ReadAny parses either one part of several, or a whole problem, which it returns as a part without a name.
func ReadAny(ctx context.Context, files []*source.File) (*Part, error) {
	r, err := read(ctx, files)
	if err != nil {
		return nil, err
	}
	if len(r.parts) == 1 && r.parts[0].Count != 1 {
		return r.lonePart(), nil
	}
	return &Part{Problem: r.problem}, r.joinParts()
}

func (r *reader) lonePart() *Part {
	part := r.parts[0]
	for _, shared := range r.shares {
		part.Shared = append(part.Shared, shared.SharedSum)
	}
	return part
}

// defineParts reads each "part" key, and who holds which variable.
func (r *reader) defineParts() error {
	for _, n := range r.sections["part"] {
		keys, err := n.fields(`"part"`, []string{"name", "count", "variables"})
		if err != nil {
			return err
		}
		if keys["name"].blank() || keys["variables"].Node == nil {
			return n.errorf(`"part" needs a "name" and the "variables" that it owns`)
		}
		part := &Part{Name: keys["name"].Value, Problem: r.problem}
		if count := keys["count"]; !count.blank() {
			if part.Count, err = strconv.Atoi(count.Value); err != nil || part.Count < 1 {
				return count.errorf(`"count" must be the number of parts, not %s`, source.Quote(count.Value))
			}
		}
		for _, earlier := range r.parts {
			if earlier.Name == part.Name {
				return n.errorf("the part %s is given twice", source.Quote(part.Name))
			}
		}
		if err := r.hold(part, keys["variables"].items()); err != nil {
			return err
		}
		r.parts = append(r.parts, part)
	}
	return nil
}

func (r *reader) hold(part *Part, names []node) error {
	for _, name := range names {
		index, declared := r.variables[name.Value]
		switch {
		case !declared || r.declared[index].holder == part:
			return name.errorf("the part owns %s, which is not a variable, or is listed twice", source.Quote(name.Value))
		case r.declared[index].holder != nil:
			return name.errorf("two parts own the variable %s", source.Quote(name.Value))
		}
		r.declared[index].holder, part.Owned = part, append(part.Owned, index)
	}
	return nil
}

// partAt returns the part that something is written in, or nil. Of several in one file, that is the last before it.
func (r *reader) partAt(at node) (part *Part) {
	for i, n := range r.sections["part"] {
		if n.file == at.file && (part == nil || n.Line <= at.Line) {
			part = r.parts[i]
		}
	}
	return part
}

// foreignIn names a variable of a scope that a part does not own.
func (r *reader) foreignIn(scope []int, part *Part) (name string, found bool) {
	for _, variable := range scope {
		if r.declared[variable].holder != part {
			return r.problem.Variables[variable].Name, true
		}
	}
	return "", false
}

// agentOf returns the owner whose alone a constraint is, if that does not follow from its variables. part may be nil.
func (r *reader) agentOf(what string, e entry, constraint model.Constraint, part *Part) (string, error) {
	switch agent := e.value.get("agent"); {
	case agent.blank():
	case !agent.is(yaml.ScalarNode):
		return "", agent.errorf(`%s: "agent" must be the name of one owner`, what)
	case part != nil && agent.Value != part.Name:
		return "", agent.errorf("%s is the agent %s's alone, so the part %s must not list it", what, source.Quote(agent.Value), source.Quote(part.Name))
	default:
		return agent.Value, nil
	}
	if part == nil || !isSum(e) {
		return "", nil
	}
	foreign, found := r.foreignIn(constraint.Scope, part)
	if found {
		e.key.warnf(`%s has a term on %s but no "among", so it is this part's alone, as with "agent"`, what, source.Quote(foreign))
	}
	if found || len(constraint.Scope) == 0 {
		return part.Name, nil
	}
	return "", nil
}

// joinParts makes each part the owner of its variables. It refuses parts that do not add up to their problem, whose
// optimum would be that of something else.
func (r *reader) joinParts() error {
	const advice = "give all the part files together, or serve each with adopt node --part"
	if r.parts == nil {
		return nil
	}
	for i, part := range r.parts {
		switch n, given := r.sections["part"][i], len(r.parts); {
		case part.Count == 0 && given == 1:
			return n.errorf("this is only the part %s of a problem: %s", source.Quote(part.Name), advice)
		case part.Count != 0 && part.Count != given:
			return n.errorf("this is the part %s of a problem in %d parts, not %d: %s", source.Quote(part.Name), part.Count, given, advice)
		}
	}
	for index, v := range r.declared {
		if v.holder == nil {
			return v.definition.key.errorf("the part that owns %s is missing: %s", source.Quote(v.definition.key.Value), advice)
		}
		r.problem.Variables[index].Owner = v.holder.Name
	}
	r.problem.InParts = true
	return r.joinShares()
}

// admitIn returns nil outside a part. A node holds its part for any solve, and a constraint that it shares must be the
// same in each part. So only a formula on its own variables may be split, and only if that changes no worst cost.
func (r *reader) admitIn(part *Part) func(*model.Formula) error {
	if part == nil {
		return nil
	}
	return func(f *model.Formula) error {
		if _, isShared := r.foreignIn(f.Scope, part); isShared {
			return errors.New(`it has variables of several parts, so each must list its own terms, in a sum with "among"`)
		}
		if f.NeedsSum {
			return errors.New("in a part, only one sum or hard rules can take a formula's place")
		}
		return nil
	}
}
