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
	homes := place(placement.Owners(problem))
	if used := slices.Max(homes) + 1; int(used) < count {
		warn(fmt.Sprintf("%d owners cannot fill %d parts, so their variables are not kept together", used, count))
		homes = place(nil)
	}
	names := formats.ConstraintNames(problem)
	parts := make([]*formats.Part, count)
	for i := range parts {
		parts[i] = extract(problem, names, homes, int32(i))
		parts[i].Name, parts[i].Count = fmt.Sprint("part-", i+1), count
	}
	return parts, nil
}

// extract returns the variables of one home, and the constraints on them. Constants go to the first.
func extract(whole *model.Problem, names []string, homes []int32, home int32) *formats.Part {
	problem := &model.Problem{Name: whole.Name, Maximize: whole.Maximize, Limit: whole.Limit}
	part := &formats.Part{Problem: problem}
	indexes := map[int]int{}
	mention := func(variable int) int {
		if _, known := indexes[variable]; !known {
			indexes[variable], problem.Variables = len(problem.Variables), append(problem.Variables, whole.Variables[variable])
		}
		return indexes[variable]
	}
	owned := func(variable int) bool { return homes[variable] == home }
	for variable := range homes {
		if owned(variable) {
			part.Owned = append(part.Owned, mention(variable))
		}
	}
	for i, constraint := range whole.Constraints {
		if slices.ContainsFunc(constraint.Scope, owned) || len(constraint.Scope) == 0 && home == 0 {
			own := constraint
			own.Name, own.Scope = names[i], nil
			for _, variable := range constraint.Scope {
				own.Scope = append(own.Scope, mention(variable))
			}
			problem.Constraints = append(problem.Constraints, own)
		}
	}
	return part
}
