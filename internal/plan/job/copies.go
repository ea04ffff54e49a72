package job

import (
	"context"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/problem/model"
)

// A copy is an owner's stand-in for another's variable, and carries the constraints on it that are that owner's alone.
// A tie keeps the two equal. Ties hold no secret and cost nothing, so the supervisor deals and checks them itself.
//
// Invariant: copies are the last of an outline's variables, but for the totals of Outline.OnTotals. No result shows either.

// Tie is a copy and its original.
type Tie struct{ Copy, Original int32 }

// originals counts the variables that an author has written.
func (o *Outline) originals() int {
	count := len(o.Domains) - len(o.Ties)
	for _, sum := range o.OnTotals {
		count -= len(sum.Scope)
	}
	return count
}

// Tied reports whether each copy has the value of its original.
func (o *Outline) Tied(values []int) bool {
	return !slices.ContainsFunc(o.Ties, func(tie Tie) bool { return values[tie.Copy] != values[tie.Original] })
}

// StartCopies gives each copy the start of its original, if there is one. A total gets any, since owners add up their own.
func (o *Outline) StartCopies(start []int32) {
	if start == nil {
		return
	}
	clear(start[o.originals():])
	for _, tie := range o.Ties {
		start[tie.Copy] = start[tie.Original]
	}
}

// tieKept leaves a copy and its original only the values that both have kept, where nil stands for all.
// Ties compare indexes, so the two must have one domain.
func (o *Outline) tieKept(kept [][]int32) {
	for _, tie := range o.Ties {
		own, copied := kept[tie.Original], kept[tie.Copy]
		switch {
		case own == nil:
			kept[tie.Original] = copied
		case copied != nil:
			kept[tie.Original] = slices.DeleteFunc(slices.Clone(own), func(value int32) bool {
				_, common := slices.BinarySearch(copied, value)
				return !common
			})
		}
	}
	for _, tie := range o.Ties {
		kept[tie.Copy] = kept[tie.Original]
	}
}

// dealHidden deals the ties, and the sums on totals. A tie counts from 0 units under any operator, so one that holds changes no total.
func (p *Plan) dealHidden(ctx context.Context, dealer Dealer) error {
	if p.originals() == len(p.Domains) {
		return nil
	}
	encoder := scale.NewEncoder(scale.Encoding{Top: p.Scale.Top})
	problem := &model.Problem{Maximize: p.Maximize, Variables: make([]model.Variable, len(p.Domains)), Constraints: p.OnTotals}
	for i, domain := range p.Domains {
		problem.Variables[i].Domain = domain
	}
	for _, tie := range p.Ties {
		size := p.Graph.Sizes[tie.Copy]
		if size == 1 && p.Kept != nil { // both have left the graph
			continue
		}
		pairs := make([]int32, 0, 2*size)
		for value := range size {
			pairs = append(pairs, value, value)
		}
		equal := model.NewSparse(2, model.Forbidden(), pairs, make([]model.Cost, size))
		dealer.dealTable(problem, model.Constraint{Scope: []int{int(tie.Original), int(tie.Copy)}, Table: equal}, encoder.Encode)
	}
	return dealer.Deal(ctx, problem)
}

// HideCopies takes copies and totals out of a final result.
func (o *Outline) HideCopies(result *dcop.Result) {
	count := o.originals()
	if count == len(o.Domains) {
		return
	}
	if result.Assignment != nil {
		result.Assignment = result.Assignment[:count]
	}
	if conflict := result.Conflict; conflict != nil {
		conflict.Variables = slices.DeleteFunc(conflict.Variables, func(name string) bool { return slices.Contains(o.Graph.Names[count:], name) })
	}
	if len(result.Agents) < len(o.Domains) {
		return
	}
	for i := range count {
		for agent := &result.Agents[i]; agent.Parent >= count; {
			agent.Parent = result.Agents[agent.Parent].Parent
		}
	}
	result.Agents = result.Agents[:count]
}
