package parts

import (
	"fmt"
	"slices"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// OfModel makes a part of a problem that one owner has written alone. sharers has the other owners of some sums, by name.
func OfModel(problem *model.Problem, owner string, sharers map[string][]string) (*formats.Part, error) {
	if problem.Limit != nil {
		return nil, &model.InputError{Cause: "the problem limits its own total, but a part can only limit that of all parts"}
	}
	own := &model.Problem{Name: problem.Name, Maximize: problem.Maximize, Variables: slices.Clone(problem.Variables)}
	part := &formats.Part{Name: owner, Problem: own}
	for variable := range own.Variables {
		own.Variables[variable].Owner = ""
		part.Owned = append(part.Owned, variable)
	}
	for i, name := range formats.ConstraintNames(problem) {
		c := problem.Constraints[i]
		others, isShared := sharers[c.Name]
		among := slices.Compact(slices.Sorted(slices.Values(append([]string{owner}, others...))))
		switch {
		case !isShared:
			c.Name, c.Agent = name, ""
			if c.Sum == nil { // or another part's constraint of this name would be taken for the same
				c.Agent = owner
			}
			own.Constraints = append(own.Constraints, c)
		case c.Sum == nil:
			return nil, &model.InputError{Cause: fmt.Sprintf("the row %q has a fixed cost, which each part would pay: let its slacks start from 0", c.Name)}
		case len(among) < 2 || among[0] == "":
			return nil, &model.InputError{Cause: fmt.Sprintf("name the other owners who share the row %q, with --among", c.Name)}
		default:
			c.Name = name
			part.Shared = append(part.Shared, model.SharedSum{Constraint: c, Among: among})
		}
	}
	return part, nil
}
