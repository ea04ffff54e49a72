package pydcop

import (
	"context"
	"strconv"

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
	// Problem has those variables, every constraint on any of them, and the other variables that these mention.
	Problem *model.Problem
}

// ReadPart parses a file that has a "part" key.
func ReadPart(ctx context.Context, file *source.File) (*Part, error) {
	r, err := read(ctx, []*source.File{file})
	if err != nil {
		return nil, err
	}
	if len(r.sections["part"]) != 1 {
		return nil, file.Errorf(0, `this is not a part file, which has one "part" key: adopt split makes them`)
	}
	return r.part(r.sections["part"][0])
}

func (r *reader) part(n node) (*Part, error) {
	keys, err := n.fields(`"part"`, []string{"name", "count", "variables"})
	if err != nil {
		return nil, err
	}
	if keys["name"].blank() || keys["variables"].Node == nil {
		return nil, n.errorf(`"part" needs a "name" and the "variables" that it owns`)
	}
	part := &Part{Name: keys["name"].Value, Problem: r.problem}
	if count := keys["count"]; !count.blank() {
		if part.Count, err = strconv.Atoi(count.Value); err != nil || part.Count < 1 {
			return nil, count.errorf(`"count" must be the number of parts, not %s`, source.Quote(count.Value))
		}
	}
	owned := map[int]bool{}
	for _, name := range keys["variables"].items() {
		index, declared := r.variables[name.Value]
		if !declared || owned[index] {
			return nil, name.errorf("the part owns %s, which is not a variable, or is listed twice", source.Quote(name.Value))
		}
		owned[index], part.Owned = true, append(part.Owned, index)
	}
	return part, nil
}

// joinParts makes each part the owner of its variables. It refuses parts that do not add up to their problem, whose
// optimum would be that of something else.
func (r *reader) joinParts() error {
	const advice = "give all the part files together, or serve each with adopt node --part"
	given := r.sections["part"]
	if given == nil {
		return nil
	}
	owned, names := make([]bool, len(r.declared)), map[string]bool{}
	for _, n := range given {
		part, err := r.part(n)
		switch {
		case err != nil:
			return err
		case names[part.Name]:
			return n.errorf("the part %s is given twice", source.Quote(part.Name))
		case part.Count == 0 && len(given) == 1:
			return n.errorf("this is only the part %s of a problem: %s", source.Quote(part.Name), advice)
		case part.Count != 0 && part.Count != len(given):
			return n.errorf("this is the part %s of a problem in %d parts, not %d: %s", source.Quote(part.Name), part.Count, len(given), advice)
		}
		names[part.Name] = true
		for _, index := range part.Owned {
			if owned[index] {
				return n.errorf("two parts own the variable %s", source.Quote(r.problem.Variables[index].Name))
			}
			owned[index] = true
			r.problem.Variables[index].Owner = part.Name
		}
	}
	r.problem.InParts = true
	for index, v := range r.declared {
		if !owned[index] {
			return v.definition.key.errorf("the part that owns %s is missing: %s", source.Quote(v.definition.key.Value), advice)
		}
	}
	return nil
}
