// Package model holds a problem as its author wrote it: in the author's names, values, units and sign.
package model

import (
	"slices"
	"strconv"
)

// Problem is a constraint optimization problem.
type Problem struct {
	Name        string
	Maximize    bool
	Variables   []Variable
	Constraints []Constraint
	// Limit, if set, forbids every total that Reaches it. Only a CFN file gives one to a problem that maximises.
	Limit *Cost
	// InParts says that it was joined from part files, whose names are its variables' owners.
	InParts bool
	// InColumns says that it was an integer programme, which can spell a choice only as variables of 0 or 1. See Fold.
	InColumns bool
	// Files names those that constraints are written in.
	Files []string
}

// Locate notes where the constraints from an index on are written.
func (p *Problem) Locate(first int, file string, line int) {
	index := slices.Index(p.Files, file)
	if index < 0 {
		index = len(p.Files)
		p.Files = append(p.Files, file)
	}
	for i := first; i < len(p.Constraints); i++ {
		p.Constraints[i].file, p.Constraints[i].Line = int32(index), int32(line)
	}
}

// FileOf returns the file in which a constraint is written, or "".
func (p *Problem) FileOf(c *Constraint) string {
	if c.Line == 0 || int(c.file) >= len(p.Files) {
		return ""
	}
	return p.Files[c.file]
}

// Variable is one decision.
type Variable struct {
	Name string
	// Owner names the agent that the variable belongs to. Empty means an agent of its own.
	Owner  string
	Domain *Domain
}

// Domain is an ordered, non-empty set of values. Variables may share one.
type Domain struct {
	Name   string
	Values []Value
}

// Range returns the domain 0, 1, ..., size-1.
func Range(size int) *Domain {
	values := make([]Value, size)
	for i := range values {
		values[i] = Int(int64(i))
	}
	return &Domain{Name: "d" + strconv.Itoa(size), Values: values}
}

// Constraint gives a cost to each combination of values of its scope. One of its fields after Scope is set.
type Constraint struct {
	Name string
	// Agent names the owner whose alone it is. Without one, it is that of all the owners of its variables.
	Agent string
	// Scope lists distinct indexes into Problem.Variables. An empty scope makes a constant.
	Scope []int
	// Table holds the costs. Constraints whose scopes have the same domain sizes may share one.
	Table *Table
	// Sum limits a weighted total of the scope, and Different keeps its values apart. Both need a scope.
	Sum       *Sum
	Different bool
	// Function stands in for Table until Problem.Tabulated has run. It takes value indexes in scope order.
	Function func(tuple []int) (Cost, error)

	// Formula is set as well if the constraint is a piece of one.
	Formula *Formula
	// Line is where it is written, in the file that Problem.FileOf names. It is 0 if that is not known.
	Line, file int32
}

func constant(cost Cost) Constraint { return Constraint{Table: NewDense([]Cost{cost})} }

// Anchored returns a tabulated constant as a constraint that costs the same for all values of a variable, since some
// agent must pay for it. Any other constraint stays as it is.
func (c Constraint) Anchored(variable int) Constraint {
	if len(c.Scope) == 0 {
		c.Scope, c.Table = []int{variable}, NewSparse(1, c.Table.At(nil, nil), nil, nil)
	}
	return c
}

// Sizes returns the domain size of each variable of a scope.
func (p *Problem) Sizes(scope []int) []int {
	sizes := make([]int, len(scope))
	for i, variable := range scope {
		sizes[i] = len(p.Variables[variable].Domain.Values)
	}
	return sizes
}

// Handle lets a public type carry a Problem without showing its fields.
type Handle struct{ problem *Problem }

// NewHandle wraps a problem.
func NewHandle(problem *Problem) *Handle { return &Handle{problem} }

// Problem unwraps the handle.
func (h *Handle) Problem() *Problem { return h.problem }
