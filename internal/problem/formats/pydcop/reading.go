package pydcop

import (
	"context"
	"slices"

	"github.com/adopt/adopt/internal/problem/formats/choice"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// Reading is a whole problem with its form, and what it takes to read a changed constraint without the rest.
// Its Form and Problem never change, but only one goroutine at a time may call Patched on it or its successors.
type Reading struct {
	Form    *Form
	Problem *model.Problem

	// known has read the domains and variables. It is nil unless the problem's last constraints are the form's, one for one.
	known *reader
}

// NewReading parses a file that is one whole problem.
func NewReading(ctx context.Context, file *source.File) (*Reading, error) {
	roots, err := documents(ctx, file)
	if err != nil {
		return nil, err
	}
	r, err := readRoots(ctx, []*source.File{file}, roots, len(file.Text))
	if err != nil {
		return nil, err
	}
	form, err := formOf(roots)
	if err != nil {
		return nil, err
	}
	return r.reading(form)
}

// Read parses a form that is one whole problem. The file gives messages a name, and takes the warnings.
func (f *Form) Read(ctx context.Context, file *source.File) (*Reading, error) {
	r, err := readRoots(ctx, []*source.File{file}, []node{{f.root(), file}}, f.Size())
	if err != nil {
		return nil, err
	}
	return r.reading(f)
}

func (r *reader) reading(form *Form) (*Reading, error) {
	if err := r.joinParts(); err != nil {
		return nil, err
	}
	reading := &Reading{Form: form, Problem: r.problem}
	inPieces := slices.ContainsFunc(r.problem.Constraints, func(c model.Constraint) bool { return c.Formula != nil })
	if r.parts != nil || inPieces {
		return reading, nil
	}
	r.sections, r.constraint, r.tabulated = nil, nil, nil
	for i := range r.declared {
		r.declared[i].definition, r.declared[i].costFunction = entry{}, node{}
	}
	reading.known = r
	return reading, nil
}

// Patched applies a JSON merge patch. If that changes only constraints, the new problem has the same slice of variables,
// and the same tables for the others.
func (before *Reading) Patched(ctx context.Context, patch []byte, file *source.File) (*Reading, error) {
	form, err := before.Form.Patched(patch)
	if err != nil {
		return nil, err
	}
	if before.known != nil && slices.Equal(form.sections, before.Form.sections) {
		if after := before.withConstraints(ctx, form, file); after != nil {
			return after, nil
		}
	}
	return form.Read(ctx, file)
}

// withConstraints returns nil if only reading the whole form can decide, or say what is wrong.
func (before *Reading) withConstraints(ctx context.Context, form *Form, file *source.File) *Reading {
	problem, r := *before.Problem, *before.known
	// The budget goes on from what has been spent, so that no series of patches makes what could not be read at once.
	r.problem, r.budget = &problem, new(*r.budget)
	r.tabulated, r.rows, r.formulas = map[string]*model.Table{}, tables.Rows{}, choice.NewReader(r.problem, r.budget)

	old := before.Form.constraints
	first := len(problem.Constraints) - len(old) // the variables' own costs come before
	kept := problem.Constraints[first:]
	problem.Constraints = append(make([]model.Constraint, 0, first+len(form.constraints)), problem.Constraints[:first]...)
	at := 0
	for _, f := range form.constraints {
		// A patch keeps the order and adds at the end, so whatever this skips has been removed.
		for at < len(old) && old[at] != f && old[at].name != f.name {
			at++
		}
		if at < len(old) && old[at] == f {
			problem.Constraints = append(problem.Constraints, kept[at])
			continue
		}
		count := len(problem.Constraints)
		_, err := r.addConstraint(ctx, "the constraint "+source.Quote(f.name), f.entry(file), nil)
		if err != nil || problem.Constraints[count].Formula != nil {
			return nil
		}
	}
	return &Reading{Form: form, Problem: &problem, known: &r}
}
