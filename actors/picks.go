package actors

import (
	"context"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
)

// searchProblem gives the agents a problem. If it was written in columns, they get the variables that its picks spell out.
func (r *run) searchProblem(ctx context.Context, problem *model.Problem, inColumns bool) (*dcop.Result, error) {
	var folded *model.Folded
	if inColumns && r.changeCost == nil && r.operator.Name == valuation.SumName { // a change cost counts columns
		folded = problem.Fold()
	}
	if folded == nil {
		r.source = job.NewHolding(problem)
		return r.searchUntilFinal(ctx)
	}
	f := folding{folded, problem}
	r.source, r.start = job.NewHolding(folded.Problem), f.start(r.start)
	if improved := r.improved; improved != nil {
		r.improved = func(result *dcop.Result) { improved(f.unfolded(result)) }
	}
	result, err := r.searchUntilFinal(ctx)
	return f.unfolded(result), err
}

// folding translates between a problem's columns and the variables of its picks.
type folding struct {
	*model.Folded
	original *model.Problem
}

// start gives a pick the value of a column that is 1, or else its first.
func (f folding) start(given dcop.Assignment) dcop.Assignment {
	if given == nil {
		return nil
	}
	values := given.Map()
	for variable, pick := range f.Picks {
		if pick == nil {
			continue
		}
		chosen := 0
		for place, index := range pick.Scope {
			column := f.original.Variables[index]
			if column.Domain.Index(values[column.Name]) == 1 {
				chosen = place
			}
			delete(values, column.Name)
		}
		values[f.Variables[variable].Name] = chosen
	}
	var start dcop.Assignment
	for _, binding := range given {
		if value, kept := values[binding.Variable]; kept {
			start = append(start, dcop.Binding{Variable: binding.Variable, Value: value})
		}
	}
	return start
}

func (f folding) unfolded(folded *dcop.Result) *dcop.Result {
	if folded == nil {
		return nil
	}
	result := *folded
	if folded.Assignment != nil {
		result.Assignment = f.assignment(folded.Assignment)
	}
	if folded.Agents != nil {
		result.Agents = f.agents(folded.Agents)
	}
	if folded.Conflict != nil {
		result.Conflict = f.conflict(*folded.Conflict)
	}
	return &result
}

func (f folding) assignment(folded dcop.Assignment) dcop.Assignment {
	assignment := make(dcop.Assignment, len(f.Homes))
	for index, home := range f.Homes {
		value := folded[home.Variable].Value
		switch {
		case home.Value < 0:
		case value == home.Value:
			value = 1
		default:
			value = 0
		}
		assignment[index] = dcop.Binding{Variable: f.original.Variables[index].Name, Value: value}
	}
	return assignment
}

// agents shows a pick's agent as that of its first column, with the others below it.
func (f folding) agents(folded []dcop.Agent) []dcop.Agent {
	first := make([]int, len(folded))
	for index, home := range f.Homes {
		if home.Value <= 0 {
			first[home.Variable] = index
		}
	}
	agents := make([]dcop.Agent, len(f.Homes))
	for index, home := range f.Homes {
		agent := folded[home.Variable]
		if home.Value > 0 {
			agent = dcop.Agent{Variable: f.original.Variables[index].Name, Parent: first[home.Variable], Width: 1, Node: agent.Node}
		} else if agent.Parent >= 0 {
			agent.Parent = first[agent.Parent]
		}
		agents[index] = agent
	}
	return agents
}

// conflict adds the picks, which forbid nothing once they are folded.
func (f folding) conflict(c dcop.Conflict) *dcop.Conflict {
	named := map[string]bool{}
	for _, name := range c.Variables {
		named[name] = true
	}
	c.Variables, c.Sources, c.Constraints = nil, nil, slices.Clone(c.Constraints)
	for index, home := range f.Homes {
		if !named[f.Variables[home.Variable].Name] {
			continue
		}
		c.Variables = append(c.Variables, f.original.Variables[index].Name)
		if home.Value == 0 {
			c.Constraints = append(c.Constraints, f.Picks[home.Variable].Names...)
		}
	}
	return &c
}
