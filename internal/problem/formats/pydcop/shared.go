package pydcop

import (
	"context"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

// share is one part's terms in a shared sum, and where they are written.
type share struct {
	model.SharedSum
	part *Part
	at   node
}

// isShared reports whether a definition is of a sum that names other parts.
func isShared(e entry, part *Part) bool {
	among := e.value.get("among")
	alone := part != nil && len(among.items()) == 1 && among.items()[0].Value == part.Name
	return !among.blank() && !alone
}

// defineShare reads a sum that has "among".
func (r *reader) defineShare(ctx context.Context, what string, e entry, part *Part) error {
	draft, err := r.draftSum(ctx, what, e)
	if err != nil {
		return err
	}
	among := e.value.get("among")
	switch {
	case part == nil:
		return among.errorf(`%s has "among", which is for part files: here the owners of its variables share it anyway`, what)
	case e.value.has("agent"):
		return among.errorf(`%s cannot be both shared "among" several and one "agent"'s alone`, what)
	}
	shared := share{part: part, at: e.key}
	for _, name := range among.items() {
		if name.blank() || name.Value == "" || slices.Contains(shared.Among, name.Value) {
			return among.errorf(`%s: "among" must list the names of parts, each once`, what)
		}
		shared.Among = append(shared.Among, name.Value)
	}
	slices.Sort(shared.Among)
	if !slices.Contains(shared.Among, part.Name) {
		return among.errorf(`%s: "among" must list this part, %s, too`, what, source.Quote(part.Name))
	}
	if foreign, found := r.foreignIn(draft.Scope(), part); found {
		return e.key.errorf("%s has a term on %s, which the part %s does not own: in a shared sum, each part lists only its own terms",
			what, source.Quote(foreign), source.Quote(part.Name))
	}
	if len(draft.Scope()) == 0 {
		if len(part.Owned) == 0 {
			return e.key.errorf("%s needs a term on one of the part's own variables", what)
		}
		draft.Mention(part.Owned[0])
	}
	draft.FoldConstants(r.problem)
	if shared.Constraint, err = draft.Constraint(r.problem); err != nil {
		return e.key.errorf("%s: %v", what, err)
	}
	shared.Name = e.key.Value
	r.shares = append(r.shares, shared)
	return nil
}

// joinShares adds each shared sum to the problem, with the terms of all its parts.
func (r *reader) joinShares() error {
	var names []string
	byName := map[string][]share{}
	for _, shared := range r.shares {
		if byName[shared.Name] == nil {
			names = append(names, shared.Name)
		}
		byName[shared.Name] = append(byName[shared.Name], shared)
	}
	for _, name := range names {
		shares := byName[name]
		if err := checkShares(shares); err != nil {
			return err
		}
		draft := shares[0].Sum.Limits().Draft(0)
		for _, shared := range shares {
			draft.AddTerms(shared.Constraint)
		}
		joined, err := draft.Constraint(r.problem)
		if err != nil {
			return shares[0].at.errorf("the sum %s: %v", source.Quote(name), err)
		}
		joined.Name = name
		r.problem.Constraints = append(r.problem.Constraints, joined)
		r.problem.Locate(len(r.problem.Constraints)-1, shares[0].at.file.Name, shares[0].at.Line)
	}
	return nil
}

func checkShares(shares []share) error {
	first := shares[0]
	name, limits := source.Quote(first.Name), first.Sum.Limits()
	for _, other := range shares[1:] {
		key := limits.Difference(other.Sum.Limits())
		if !slices.Equal(first.Among, other.Among) {
			key = "among"
		}
		if key != "" {
			return other.at.errorf("the parts %s and %s give the sum %s a different %q", source.Quote(first.part.Name), source.Quote(other.part.Name), name, key)
		}
	}
	for _, owner := range first.Among {
		if !slices.ContainsFunc(shares, func(shared share) bool { return shared.part.Name == owner }) {
			return first.at.errorf(`the sum %s is among %s, but no part %s has it with "among"`, name, strings.Join(first.Among, ", "), source.Quote(owner))
		}
	}
	return nil
}
