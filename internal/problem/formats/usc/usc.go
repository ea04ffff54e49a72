// Package usc reads the problem files of the original Adopt, from the University of Southern California.
package usc

import (
	"context"
	"errors"
	"fmt"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

type reader struct {
	file      *source.File
	problem   *model.Problem
	variables map[int]int // from the file's number to an index
	ranges    tables.Ranges
	names     tables.Namer

	pairs    map[[2]int32]int // the line of each pair's first CONSTRAINT
	sawCosts bool

	// The constraint that NOGOOD or F lines are being added to.
	line   int
	priced bool // its lines are F lines
	scope  []int
	weight model.Cost
	rows   tables.Rows
}

// Read parses a USC file.
func Read(ctx context.Context, file *source.File) (*model.Problem, error) {
	r := reader{file: file, problem: &model.Problem{}, variables: map[int]int{}, pairs: map[[2]int32]int{}}
	if err := file.EachRecord(ctx, r.record); err != nil {
		return nil, err
	}
	if len(r.variables) == 0 {
		return nil, file.Errorf(0, "there is no VARIABLE line")
	}
	r.finishConstraint()
	return r.problem, nil
}

func (r *reader) record(line int, record source.Record) error {
	switch {
	case record.Is("NOGOOD"):
		return r.nogood(record)
	case record.Is("CONSTRAINT"):
		return r.constraint(line, record)
	case record.Is("VARIABLE"):
		return r.variable(record)
	case record.Is("AGENT"):
		if len(record) < 2 {
			return errors.New(`expected "AGENT id"`)
		}
		return nil
	case record.Is("F"):
		return r.price(line, record)
	case record.Is("G"), record.Is("GCONSTRAINT"):
		return errors.New(`"G" lines give each variable a budget, which is not supported: remove them to solve without budgets`)
	}
	return fmt.Errorf("expected AGENT, VARIABLE, CONSTRAINT, NOGOOD or F, but found %s", source.Quote(record[0]))
}

func (r *reader) variable(record source.Record) error {
	if len(record) != 4 && len(record) != 5 {
		return errors.New(`expected "VARIABLE id agent domain_size"`)
	}
	if len(record) == 5 { // a threshold for the search, or a budget that only G lines would use
		if _, err := model.ParseCost(string(record[4])); err != nil {
			return fmt.Errorf("expected a number or nothing after the domain size, but found %s", source.Quote(record[4]))
		}
	}
	id, err := record.Int(1, "a variable's id")
	if err != nil {
		return err
	}
	size, err := record.Int(3, "a domain size")
	switch _, declared := r.variables[id]; {
	case err != nil:
		return err
	case declared:
		return fmt.Errorf("variable %d is declared twice", id)
	case size == 0:
		return fmt.Errorf("variable %d has an empty domain", id)
	case size > limits.DomainSize:
		return limits.Exceeded("too many values in a domain", limits.DomainSize)
	case len(r.variables) == limits.Variables:
		return limits.Exceeded("too many variables", limits.Variables)
	}
	r.variables[id] = len(r.problem.Variables)
	r.problem.Variables = append(r.problem.Variables,
		model.Variable{Name: r.names.Name('x', id), Owner: "a" + string(record[2]), Domain: r.ranges.Of(size)})
	return nil
}

func (r *reader) constraint(line int, record source.Record) (err error) {
	if len(record) != 3 && len(record) != 4 {
		return errors.New(`expected "CONSTRAINT variable variable [weight]"`)
	}
	r.finishConstraint()
	r.line = line
	r.scope = make([]int, 2)
	r.weight = model.IntCost(1)
	for i := range r.scope {
		id, err := record.Int(i+1, "a variable's id")
		if err != nil {
			return err
		}
		var declared bool
		if r.scope[i], declared = r.variables[id]; !declared {
			return fmt.Errorf("unknown variable %d: no VARIABLE line above declares it", id)
		}
	}
	r.notePair(record)
	if len(record) == 4 {
		r.weight, err = model.ParseCost(string(record[3]))
	}
	return err
}

func (r *reader) notePair(record source.Record) {
	pair := [2]int32{int32(min(r.scope[0], r.scope[1])), int32(max(r.scope[0], r.scope[1]))}
	first, repeated := r.pairs[pair]
	if !repeated {
		r.pairs[pair] = r.line
		return
	}
	r.file.Warnf(r.line, "the variables %s and %s have a CONSTRAINT on line %d too: the blocks add up here, but the original Adopt keeps only the last",
		record[1], record[2], first)
}

func (r *reader) nogood(record source.Record) error {
	if r.scope == nil {
		return errors.New("a NOGOOD comes before any CONSTRAINT")
	}
	if len(record) != 3 {
		return errors.New(`expected "NOGOOD value value"`)
	}
	return r.addTuple(record, r.weight)
}

// price reads an F line. The third number of its CONSTRAINT is then a threshold for the search, and no weight.
func (r *reader) price(line int, record source.Record) error {
	if r.scope == nil {
		return errors.New("an F line comes before any CONSTRAINT")
	}
	if len(record) != 4 {
		return errors.New(`expected "F value value cost"`)
	}
	cost, err := model.ParseCost(string(record[3]))
	if err != nil {
		return err
	}
	if !r.sawCosts {
		r.sawCosts = true
		r.file.Warnf(line, "the file states no objective: the numbers of its F lines are taken as costs, to be minimised")
	}
	return r.addTuple(record, cost)
}

func (r *reader) addTuple(record source.Record, cost model.Cost) (err error) {
	if len(r.rows.Costs) > 0 && r.priced != record.Is("F") {
		return errors.New("one CONSTRAINT has both NOGOOD and F lines: give each kind a block of its own")
	}
	r.priced = record.Is("F")
	var tuple [2]int
	for i := range tuple {
		if tuple[i], err = record.Int(i+1, "a value"); err != nil {
			return err
		}
		if variable := r.problem.Variables[r.scope[i]]; tuple[i] >= len(variable.Domain.Values) {
			return fmt.Errorf("the value %d is out of range: %s has the values 0 to %d", tuple[i], variable.Name, len(variable.Domain.Values)-1)
		}
	}
	if len(r.rows.Costs) == limits.Tuples {
		return limits.Exceeded("too many tuples in a constraint", limits.Tuples)
	}
	r.rows.Add(tuple[:], cost)
	return nil
}

func (r *reader) finishConstraint() {
	if r.scope == nil {
		return
	}
	sizes := r.problem.Sizes(r.scope)
	// F tables are published whole, so a gap may mean that the file is cut short.
	if r.priced && len(r.rows.Costs) < model.TupleCount(sizes) && !tables.HasRepeats(r.scope) {
		r.file.Warnf(r.line, "this CONSTRAINT has F lines for %d of its %d pairs of values: the others cost 0", len(r.rows.Costs), model.TupleCount(sizes))
	}
	name := r.names.Name('c', len(r.problem.Constraints))
	constraint := model.Constraint{Name: name, Scope: r.scope, Table: r.rows.Table(sizes)}
	if tables.HasRepeats(r.scope) {
		constraint = tables.Diagonal(r.problem, constraint)
	}
	r.problem.Constraints = append(r.problem.Constraints, constraint)
	r.problem.Locate(len(r.problem.Constraints)-1, r.file.Name, r.line)
	r.rows.Reset(model.Cost{})
}
