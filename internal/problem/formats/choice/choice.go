// Package choice decides for each formula of a file between one table and its pieces, which are small tables and sums.
package choice

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/python"
	"github.com/adopt/adopt/internal/problem/model"
)

const (
	// smallTable is the most tuples of a formula that is always a table. Tables give the strongest bounds, but a larger one
	// takes long to compute, and makes the problem wide.
	smallTable = 1 << 16
	// tinyTable takes its place in a file whose tables have passed the limits.
	tinyTable = 1 << 8
	// fewVariables is the most on which a table is better than a sum, however many values they have.
	fewVariables = 4
)

// Source is a formula on some variables.
type Source struct {
	Name  string
	Scope []int
	// Table computes its costs. It may warn only while the file is being read.
	Table func(ctx context.Context, reading bool) (*model.Table, error)
	// Python returns the formula, and the variable of each of its names.
	Python func() (*python.Function, []int, error)
	// Admit, if set, can refuse pieces, and makes them the last resort.
	Admit func(*model.Formula) error
	Warn  func(message string)
}

// Reader reads the formulas of one problem.
type Reader struct {
	problem *model.Problem
	// Splitting has its own budget, so that a try that fails takes nothing from the tables.
	tables, splits *limits.Budget
	// outgrown is set once a table has passed a limit, and pieces have taken its place.
	outgrown bool
	// late lets one solve at a time make tables after the file is read.
	late sync.Mutex
}

// NewReader takes the budget that the sources' tables are charged to.
func NewReader(p *model.Problem, tables *limits.Budget) *Reader {
	return &Reader{problem: p, tables: tables, splits: new(*tables)}
}

// Read returns constraints that add up to a formula. The pieces are nil if that is one table.
func (r *Reader) Read(ctx context.Context, s Source) ([]model.Constraint, *python.Pieces, error) {
	split := sync.OnceValues(func() (*python.Pieces, error) { return r.split(ctx, s) })
	count := model.TupleCount(r.problem.Sizes(s.Scope))
	if len(s.Scope) > 1 && (count > smallTable && s.Admit == nil || count > tinyTable && r.outgrown) {
		if pieces, err := split(); err == nil && r.prefers(pieces, s, count) {
			return r.accept(s, pieces), pieces, nil
		}
	}
	table, err := s.Table(ctx, true)
	if !errors.Is(err, limits.ErrExceeded) || len(s.Scope) < 2 {
		return []model.Constraint{{Name: s.Name, Scope: s.Scope, Table: table}}, nil, err
	}
	pieces, obstacle := split()
	switch {
	case ctx.Err() != nil:
		return nil, nil, ctx.Err()
	case obstacle != nil:
		return nil, nil, fmt.Errorf("%w, and it cannot be split: %w. %s", err, obstacle, r.advice(s))
	case !r.outgrown:
		r.outgrown = true
		r.tables.Renew()
	}
	return r.accept(s, pieces), pieces, nil
}

// prefers keeps a table while the pieces would differ from it in any way, and the limits allow.
func (r *Reader) prefers(pieces *python.Pieces, s Source, count int) bool {
	if r.outgrown {
		return count > smallTable || pieces.Margin == nil
	}
	hasSum := slices.ContainsFunc(pieces.Constraints, func(c model.Constraint) bool { return c.IsSummed() })
	return !pieces.HasFloats && pieces.Margin == nil && (!hasSum || len(s.Scope) > fewVariables)
}

func (r *Reader) split(ctx context.Context, s Source) (*python.Pieces, error) {
	if err := r.splits.SpendSteps(0); err != nil {
		return nil, err
	}
	function, variables, err := s.Python()
	if err != nil {
		return nil, err
	}
	pieces, steps, err := function.Split(ctx, r.problem, variables)
	_ = r.splits.SpendSteps(steps) // the next formula finds out
	if err != nil {
		return nil, err
	}
	whole := &model.Formula{Name: s.Name, Scope: s.Scope, Margin: pieces.Margin, Tabulate: func(ctx context.Context) (*model.Table, error) {
		r.late.Lock()
		defer r.late.Unlock()
		return s.Table(ctx, false)
	}}
	whole.NeedsSum = pieces.Margin != nil || len(pieces.Constraints) > 1 && slices.ContainsFunc(pieces.Constraints, r.charges)
	for i, piece := range pieces.Constraints {
		piece.Name, piece.Formula = r.nameOf(s, &pieces, i), whole
		pieces.Constraints[i] = piece.Anchored(s.Scope[0])
	}
	if s.Admit != nil {
		err = s.Admit(whole)
	}
	return &pieces, err
}

func (r *Reader) charges(c model.Constraint) bool {
	least, greatest := r.problem.Span(&c)
	return least != model.Cost{} || greatest != model.Cost{}
}

// nameOf adds a table's variables to the formula's name, or a sum's number.
func (r *Reader) nameOf(s Source, pieces *python.Pieces, at int) string {
	piece := pieces.Constraints[at]
	switch {
	case len(pieces.Constraints) == 1:
		return s.Name
	case piece.IsSummed():
		return fmt.Sprintf("%s#%d", s.Name, at+1)
	}
	names := make([]string, len(piece.Scope))
	for i, variable := range piece.Scope {
		names[i] = r.problem.Variables[variable].Name
	}
	return s.Name + "(" + strings.Join(names, ",") + ")"
}

func (r *Reader) accept(s Source, pieces *python.Pieces) []model.Constraint {
	if pieces.Margin != nil {
		s.Warn("it is too large for a table, so its fixed penalty is read as a hard rule; a solve fails if the best plan may pay it")
	}
	return pieces.Constraints
}

// advice spells out a sum on the formula's own variables.
func (r *Reader) advice(s Source) string {
	first, second := r.problem.Variables[s.Scope[0]], r.problem.Variables[s.Scope[1]]
	term := func(v model.Variable, weight int) string {
		if value := v.Domain.Values[0]; value.Kind == model.KindString {
			return fmt.Sprintf("%s: {%s: %d}", v.Name, value.Text, weight)
		}
		return fmt.Sprintf("%s: %d", v.Name, weight)
	}
	return fmt.Sprintf("Split it into constraints on fewer variables, or write a limit on a total as a sum, in YAML:\n"+
		"%s: {type: sum, terms: {%s, %s, ...}, at_most: 10, penalty_over: 50}", s.Name, term(first, 2), term(second, 3))
}
