package wcsp

import (
	"bytes"
	"context"
	"slices"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// keywordMarker in place of a default cost starts a function that is given by name.
const keywordMarker = -1

// spelledTable remembers a table's text. Generators repeat one table many times, which then needs no parsing.
type spelledTable struct {
	table *model.Table
	sizes []int
	text  []byte
}

func (r *reader) function(ctx context.Context, name string) {
	arity := r.integer("the arity of a cost function")
	if arity > limits.Arity || arity < -limits.Arity {
		r.fail("%v", limits.Exceeded("too many variables in a cost function", limits.Arity))
		return
	}
	defer r.problem.Locate(len(r.problem.Constraints), r.file.Name, r.line())
	constraint := model.Constraint{Name: name, Scope: r.scope(int(max(arity, -arity)))}
	if arity >= 0 && r.skipRepeatedTable() {
		constraint.Table = r.previous.table
	} else if constraint.Table = r.table(ctx, constraint, arity < 0); constraint.Table == nil {
		return
	}
	if tables.HasRepeats(constraint.Scope) {
		r.spend(len(constraint.Table.Costs))
		constraint = tables.Diagonal(r.problem, constraint)
	}
	r.problem.Constraints = append(r.problem.Constraints, constraint)
}

func (r *reader) scope(arity int) []int {
	if cap(r.scopes)-len(r.scopes) < arity {
		r.scopes = make([]int, 0, arity+min(len(r.text)/16, 8192))
	}
	start := len(r.scopes)
	r.sizes = r.sizes[:0]
	for range arity {
		variable := r.integer("a variable of a scope")
		if variable < 0 || variable >= int64(len(r.domainSizes)) {
			r.fail("unknown variable %d: the header declares %d, counted from 0", variable, len(r.domainSizes))
			return nil
		}
		r.scopes, r.sizes = append(r.scopes, int(variable)), append(r.sizes, r.domainSizes[variable])
	}
	return slices.Clip(r.scopes[start:])
}

func (r *reader) skipRepeatedTable() bool {
	end := r.at + len(r.previous.text)
	if r.previous.table == nil || !bytes.HasPrefix(r.text[r.at:], r.previous.text) ||
		end < len(r.text) && r.text[end] > ' ' || !slices.Equal(r.sizes, r.previous.sizes) {
		return false
	}
	r.at = end
	return true
}

// table reads what follows a scope. It returns nil after a fault, and for a keyword function, which adds itself.
func (r *reader) table(ctx context.Context, constraint model.Constraint, share bool) *model.Table {
	start := r.at
	fallback := r.number("a default cost")
	if fallback == model.IntCost(keywordMarker) && r.err == nil && !allNumbers([][]byte{bytes.TrimPrefix(r.peek(), []byte("-"))}) {
		r.keywordFunction(constraint)
		return nil
	}
	var table *model.Table
	if count := r.integer("a tuple count"); count < 0 {
		table = r.reuse(-count, fallback, share)
	} else {
		table = r.listedTable(ctx, r.cost(fallback), count, share)
	}
	if r.err != nil {
		return nil
	}
	r.previous = spelledTable{table, append(r.previous.sizes[:0], r.sizes...), r.text[start:r.at]}
	return table
}

func (r *reader) listedTable(ctx context.Context, fallback model.Cost, count int64, share bool) *model.Table {
	if count > limits.Tuples {
		r.fail("a cost function promises %d tuples: %v", count, limits.Exceeded("too many", limits.Tuples))
	}
	r.rows.Reset(fallback)
	for i := 1; int64(i) <= count && r.running(ctx, i); i++ {
		for _, size := range r.sizes {
			value := r.integer("a value of a tuple")
			if value < 0 || value >= int64(size) {
				r.fail("the value %d is out of range: its variable has the values 0 to %d", value, size-1)
			}
			r.rows.Tuples = append(r.rows.Tuples, int32(value))
		}
		r.rows.Costs = append(r.rows.Costs, r.cost(r.number("the cost of a tuple")))
	}
	if r.err != nil {
		return nil
	}
	table := r.rows.Table(r.sizes)
	if share {
		r.define(table)
	}
	return table
}

// cost applies the upper bound to a number.
func (r *reader) cost(n model.Cost) model.Cost {
	if n.Compare(r.upperBound) >= 0 {
		return model.Forbidden()
	}
	if units, _ := n.Parts(); units < 0 {
		r.fail("the cost %s is negative, which wcsp does not allow", n)
	}
	return n
}

func (r *reader) spend(costs int) {
	if err := r.budget.SpendCosts(costs); err != nil {
		r.fail("%v", err)
	}
}
