// Package pydcop reads and writes pyDCOP's YAML format, which is also the one for writing problems by hand.
package pydcop

import (
	"context"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/choice"
	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

type reader struct {
	files    []*source.File
	sections map[string][]node // each top-level key's values, over all files
	problem  *model.Problem
	budget   *limits.Budget
	formulas *choice.Reader

	domains    map[domainKey]*domain
	variables  map[string]int
	declared   []variable // beside problem.Variables
	externals  map[string]external
	tabulated  map[string]*model.Table // by a formula's shape and arguments
	rows       tables.Rows
	constraint map[string][]definition // those so far: several only if they are in different parts

	parts  []*Part // beside sections["part"]
	shares []share
}

// Read parses files that together are one whole problem.
func Read(ctx context.Context, files []*source.File) (*model.Problem, error) {
	r, err := read(ctx, files)
	if err != nil {
		return nil, err
	}
	if err := r.joinParts(); err != nil {
		return nil, err
	}
	return r.problem, nil
}

func read(ctx context.Context, files []*source.File) (*reader, error) {
	var roots []node
	size := 0
	for _, file := range files {
		own, err := documents(ctx, file)
		if err != nil {
			return nil, err
		}
		roots, size = append(roots, own...), size+len(file.Text)
	}
	return readRoots(ctx, files, roots, size)
}

// readRoots takes the documents of files of so many bytes.
func readRoots(ctx context.Context, files []*source.File, roots []node, size int) (*reader, error) {
	r := &reader{
		files: files, sections: map[string][]node{}, problem: &model.Problem{}, budget: limits.NewBudget(size),
		domains: map[domainKey]*domain{}, variables: map[string]int{}, externals: map[string]external{},
		tabulated: map[string]*model.Table{}, constraint: map[string][]definition{},
	}
	r.formulas = choice.NewReader(r.problem, r.budget)
	if err := r.gatherSections(roots); err != nil {
		return nil, err
	}
	if err := r.header(); err != nil {
		return nil, err
	}
	for _, step := range []struct {
		section string
		define  func(context.Context, entry) error
	}{
		{"domains", r.defineDomain},
		{"external_variables", r.defineExternal},
		{"variables", r.defineVariable},
	} {
		if err := r.each(ctx, step.section, step.define); err != nil {
			return nil, err
		}
	}
	if err := r.defineParts(); err != nil {
		return nil, err
	}
	if err := r.each(ctx, "constraints", r.defineConstraint); err != nil {
		return nil, err
	}
	if len(r.declared) == 0 {
		return nil, files[0].Errorf(0, `the problem has no "variables"`)
	}
	return r, r.assignOwners()
}

// The top-level keys: those that decide the answer, and the others.
var (
	decisiveSections = []string{"objective", "domains", "variables", "external_variables", "constraints", "cost_limit"}
	otherSections    = []string{"name", "description", "agents", "distribution", "distribution_hints", "hosting_costs", "routes", "part"}
)

func (r *reader) gatherSections(roots []node) error {
	var unknown []entry
	for _, root := range roots {
		entries, err := root.entries("a problem file")
		if err != nil {
			return err
		}
		for _, e := range entries {
			if key := strings.ToLower(e.key.Value); slices.Contains(decisiveSections, key) || slices.Contains(otherSections, key) {
				r.sections[key] = append(r.sections[key], e.value)
			} else {
				unknown = append(unknown, e)
			}
		}
	}
	for _, e := range unknown {
		// A misspelt section is refused even beside the real one, as sections add up.
		if err := e.ignore("the problem", decisiveSections, func(string) bool { return false }); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) each(ctx context.Context, section string, visit func(context.Context, entry) error) error {
	for _, n := range r.sections[section] {
		entries, err := n.entries(source.Quote(section))
		if err != nil {
			return err
		}
		for _, e := range entries {
			if err := ctx.Err(); err != nil {
				return err
			}
			first := len(r.problem.Constraints)
			if err := visit(ctx, e); err != nil {
				return err
			}
			r.problem.Locate(first, e.key.file.Name, e.key.Line)
		}
	}
	return nil
}

func (r *reader) header() error {
	if names := r.sections["name"]; names != nil {
		r.problem.Name = names[0].Value
	}
	if r.sections["objective"] == nil {
		return r.files[0].Errorf(0, `the problem needs "objective: min" or "objective: max", as pyDCOP's format does`)
	}
	for i, n := range r.sections["objective"] {
		goal := strings.ToLower(n.Value)
		maximize := goal == "max" || goal == "maximize" || goal == "maximise"
		if !maximize && goal != "min" && goal != "minimize" && goal != "minimise" {
			return n.errorf("the objective must be min or max, not %s", source.Quote(n.Value))
		}
		if i > 0 && maximize != r.problem.Maximize {
			return n.errorf("the objective is given as both min and max")
		}
		r.problem.Maximize = maximize
	}
	return r.costLimit()
}

func (r *reader) costLimit() error {
	for _, n := range r.sections["cost_limit"] {
		limit, err := r.cost(n)
		switch {
		case err != nil:
			return err
		case r.problem.Maximize || limit.IsForbidden():
			return n.errorf(`"cost_limit" must be a finite number, and needs "objective: min"`)
		case r.problem.Limit != nil && *r.problem.Limit != limit:
			return n.errorf(`"cost_limit" is given twice, with different values`)
		}
		r.problem.Limit = &limit
	}
	return nil
}

// redefined refuses a second, different definition. pyDCOP keeps only the last, which authors seldom mean.
func redefined(what string, first, second entry) error {
	return second.key.errorf("the %s %s is already defined differently at %s:%d: rename or remove one",
		what, source.Quote(second.key.Value), first.key.file.Name, first.key.Line)
}
