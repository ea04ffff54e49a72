// Package job turns a problem and its settings into each agent's share, and what the agents found into a result.
package job

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/problem/model"
)

// Outline is all that the supervisor knows of a problem: no constraint's costs are among it.
type Outline struct {
	// Graph has the scopes of the tables, and Summed those of the other constraints.
	Graph  ordering.Graph
	Summed []Summed
	// Owners numbers each variable's owner from 0. A variable without one has a number of its own.
	Owners []int32
	// Homes numbers the part of each variable, if owners hold the problem in parts.
	Homes   []int32
	Domains []*model.Domain
	// Ties has one for each variable that is a copy.
	Ties []Tie
	// OnTotals has the shared sums that have become tables, on a variable for each owner's total. The graph has their scopes.
	OnTotals []model.Constraint
	Maximize bool
	Limit    *model.Cost
	Survey   scale.Survey
}

// Source is whoever holds a problem's constraints.
type Source interface {
	Outline() *Outline
	// Total recomputes the cost of a value index for each variable. It returns nil if that is forbidden.
	Total(ctx context.Context, values []int, operator valuation.Operator) (*big.Rat, error)
	// HardConstraints names the constraints on these variables that forbid something.
	HardConstraints(ctx context.Context, variables []int32) ([]string, error)
}

// Local is the source for a tabulated problem in this process.
type Local struct{ Problem *model.Problem }

// Outline implements Source.
func (l Local) Outline() *Outline {
	p := l.Problem
	outline := &Outline{
		Graph:    ordering.Graph{Names: make([]string, len(p.Variables)), Sizes: make([]int32, len(p.Variables))},
		Domains:  make([]*model.Domain, len(p.Variables)),
		Maximize: p.Maximize, Limit: p.Limit, Survey: scale.Take(p, p.Constraints),
	}
	for i, variable := range p.Variables {
		outline.Graph.Names[i], outline.Graph.Sizes[i] = variable.Name, int32(len(variable.Domain.Values))
		outline.Domains[i] = variable.Domain
	}
	outline.Owners = numberOwners(p.Variables)
	outline.Graph.Scopes = make([][]int32, 0, len(p.Constraints))
	for _, constraint := range p.Constraints {
		scope := make([]int32, len(constraint.Scope))
		for i, variable := range constraint.Scope {
			scope[i] = int32(variable)
		}
		if constraint.IsSummed() {
			outline.Summed = append(outline.Summed, Summed{Name: constraint.Name, Scope: scope, Different: constraint.Different})
		} else {
			outline.Graph.Scopes = append(outline.Graph.Scopes, scope)
		}
	}
	return outline
}

func numberOwners(variables []model.Variable) []int32 {
	owners, numbers := make([]int32, len(variables)), map[string]int32{}
	var count int32
	for i, variable := range variables {
		number, known := numbers[variable.Owner]
		if !known {
			number = count
			count++
		}
		if !known && variable.Owner != "" {
			numbers[variable.Owner] = number
		}
		owners[i] = number
	}
	return owners
}

// Total implements Source.
func (l Local) Total(_ context.Context, values []int, operator valuation.Operator) (total *big.Rat, err error) {
	p := l.Problem
	switch operator.Name {
	case valuation.SumName:
		return p.Total(values), nil
	case valuation.MaxName:
		return p.Worst(values), nil
	}
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("the aggregation operator failed: %v", reason)
		}
	}()
	var units int64
	for i := range p.Constraints {
		cost := p.CostOf(&p.Constraints[i], values)
		if cost.Compare(model.IntCost(valuation.Largest)) >= 0 { // forbidden, or too large for the agents to tell from that
			return nil, nil
		}
		whole, _ := cost.Parts()
		units = operator.Combine(units, whole)
	}
	if p.Limit != nil && model.IntCost(units).Compare(*p.Limit) >= 0 {
		return nil, nil
	}
	return new(big.Rat).SetInt64(units), nil
}

// HardConstraints implements Source. A constant belongs to variable 0.
func (l Local) HardConstraints(_ context.Context, variables []int32) ([]string, error) {
	sorted := slices.Sorted(slices.Values(variables))
	names := []string{}
	for _, constraint := range l.Problem.Constraints {
		first := 0
		if len(constraint.Scope) > 0 {
			first = constraint.Scope[0]
		}
		_, inside := slices.BinarySearch(sorted, int32(first))
		if (inside || len(variables) == 0) && l.Problem.IsHard(&constraint) {
			names = append(names, constraint.Name)
		}
	}
	return names, nil
}
