// Package parts handles a problem whose owners keep their constraints to themselves:
// splitting it, what a node shows of its part, and the union that the supervisor makes of those outlines.
package parts

import (
	"context"
	"fmt"
	"slices"

	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/plan/placement"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// Split cuts a tabulated problem into so many parts, as a cluster of that size would place its agents.
func Split(ctx context.Context, problem *model.Problem, count int, warn func(string)) ([]*formats.Part, error) {
	if count < 1 || count > len(problem.Variables) {
		return nil, &model.InputError{Cause: fmt.Sprintf("cannot split %d variables into %d parts", len(problem.Variables), count)}
	}
	graph := job.Local{Problem: problem}.Outline().Graph
	forest, err := ordering.Tree(ctx, graph, ordering.Auto, 1)
	if err != nil {
		return nil, err
	}
	place := func(owners []string) []int32 {
		homes := slices.Repeat([]int32{placement.Homeless}, len(problem.Variables))
		placement.New(forest, graph.Sizes, owners).Place(homes, count)
		return homes
	}
	c := cut{whole: problem, homes: place(placement.Owners(problem)), homeOfAgent: map[string]int32{}}
	if used := slices.Max(c.homes) + 1; int(used) < count {
		warn(fmt.Sprintf("%d owners cannot fill %d parts, so their variables are not kept together", used, count))
		c.homes = place(nil)
	}
	for i := range count {
		c.names = append(c.names, fmt.Sprint("part-", i+1))
	}
	for variable, home := range slices.Backward(c.homes) { // an agent without variables goes to the first part
		c.homeOfAgent[problem.Variables[variable].Owner] = home
	}
	return c.parts()
}

// SplitByOwner gives each owner of a variable or a constraint a part of its own name.
func SplitByOwner(problem *model.Problem) ([]*formats.Part, error) {
	c := cut{whole: problem, homeOfAgent: map[string]int32{}}
	homeOf := func(owner string) int32 {
		if _, known := c.homeOfAgent[owner]; !known {
			c.homeOfAgent[owner] = int32(len(c.names))
			c.names = append(c.names, owner)
		}
		return c.homeOfAgent[owner]
	}
	for _, variable := range problem.Variables {
		if variable.Owner == "" {
			return nil, &model.InputError{Cause: fmt.Sprintf(`the variable %q has no owner: give it an "agent", or split with --parts`, variable.Name)}
		}
		c.homes = append(c.homes, homeOf(variable.Owner))
	}
	for _, constraint := range problem.Constraints {
		if constraint.Agent != "" && len(constraint.Scope) > 0 {
			homeOf(constraint.Agent)
		}
	}
	return c.parts()
}

// cut says where all of a problem goes. A home indexes names.
type cut struct {
	whole       *model.Problem
	names       []string
	homes       []int32
	homeOfAgent map[string]int32
}

func (c cut) parts() ([]*formats.Part, error) {
	if c.whole.Maximize && c.whole.Limit != nil {
		return nil, &model.InputError{Cause: "parts cannot hold a limit on a total that is maximised: convert the file to YAML first, which leaves it out"}
	}
	pieces := make([]piece, len(c.names))
	for home, name := range c.names {
		problem := &model.Problem{Name: c.whole.Name, Maximize: c.whole.Maximize, Limit: c.whole.Limit}
		pieces[home] = piece{&formats.Part{Name: name, Count: len(c.names), Problem: problem}, c.whole, map[int]int{}}
	}
	for variable, home := range c.homes {
		pieces[home].Owned = append(pieces[home].Owned, pieces[home].mention(variable))
	}
	for i, name := range formats.ConstraintNames(c.whole) {
		constraint := c.whole.Constraints[i]
		constraint.Name = name
		holders := c.holdersOf(constraint)
		for _, home := range holders {
			if constraint.Sum == nil || len(holders) == 1 {
				pieces[home].add(constraint)
			} else if err := c.share(pieces[home], home, constraint, holders); err != nil {
				return nil, &model.InputError{Cause: fmt.Sprintf("the sum %q: %v", name, err)}
			}
		}
	}
	parts := make([]*formats.Part, len(pieces))
	for home, piece := range pieces {
		parts[home] = piece.Part
	}
	return parts, nil
}

// holdersOf returns the homes that list a constraint. Constants go to the first.
func (c cut) holdersOf(constraint model.Constraint) (holders []int32) {
	if constraint.Agent != "" {
		return []int32{c.homeOfAgent[constraint.Agent]}
	}
	if len(constraint.Scope) == 0 {
		return []int32{0}
	}
	for _, variable := range constraint.Scope {
		holders = append(holders, c.homes[variable])
	}
	slices.Sort(holders)
	return slices.Compact(holders)
}

// share gives one of a sum's holders its own terms.
func (c cut) share(into piece, home int32, sum model.Constraint, holders []int32) (err error) {
	draft := sum.Sum.Limits().Draft(0)
	for column, variable := range sum.Scope {
		if c.homes[variable] == home {
			draft.AddTerm(into.mention(variable), sum.Sum, column)
		}
	}
	var shared model.SharedSum
	if shared.Constraint, err = draft.Constraint(into.Problem); err != nil {
		return err
	}
	shared.Name = sum.Name
	for _, holder := range holders {
		shared.Among = append(shared.Among, c.names[holder])
	}
	slices.Sort(shared.Among)
	into.Shared = append(into.Shared, shared)
	return nil
}

// piece is a part in the making.
type piece struct {
	*formats.Part
	whole *model.Problem
	// indexes has the part's index of each of the whole's variables that it mentions.
	indexes map[int]int
}

func (p piece) mention(variable int) int {
	if _, known := p.indexes[variable]; !known {
		p.indexes[variable] = len(p.Problem.Variables)
		p.Problem.Variables = append(p.Problem.Variables, p.whole.Variables[variable])
	}
	return p.indexes[variable]
}

func (p piece) add(constraint model.Constraint) {
	constraint.Scope = slices.Clone(constraint.Scope)
	for column, variable := range constraint.Scope {
		constraint.Scope[column] = p.mention(variable)
	}
	if constraint.Agent != "" {
		constraint.Agent = p.Name
	}
	p.Problem.Constraints = append(p.Problem.Constraints, constraint)
}
