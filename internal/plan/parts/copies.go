package parts

import (
	"fmt"
	"slices"

	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// withCopies moves the constraints that are a part's alone from others' variables onto copies of its own: see job.Tie.
// The copies come after all other variables, and originals has the one that each stands for.
func withCopies(part *formats.Part) (copied *formats.Part, originals []int) {
	copied, problem := detached(part)
	owns, copies := ownership(part), map[int]int{}
	for i, constraint := range problem.Constraints {
		if constraint.Agent == "" {
			continue
		}
		scope := slices.Clone(constraint.Scope)
		for column, variable := range scope {
			if owns[variable] {
				continue
			}
			if _, made := copies[variable]; !made {
				original := problem.Variables[variable]
				copies[variable] = addVariable(copied, fmt.Sprintf("%s (%s's copy)", original.Name, part.Name), original.Domain)
				originals = append(originals, variable)
			}
			scope[column] = copies[variable]
		}
		problem.Constraints[i].Scope = scope
	}
	return copied, originals
}

// detached returns a part whose lists may be changed, and its problem.
func detached(part *formats.Part) (*formats.Part, *model.Problem) {
	own, problem := *part, *part.Problem
	problem.Variables, problem.Constraints = slices.Clone(problem.Variables), slices.Clone(problem.Constraints)
	own.Owned, own.Problem = slices.Clone(part.Owned), &problem
	return &own, &problem
}

// addVariable adds one that the part owns, and returns its index.
func addVariable(part *formats.Part, name string, domain *model.Domain) int {
	index := len(part.Problem.Variables)
	part.Problem.Variables = append(part.Problem.Variables, model.Variable{Name: name, Domain: domain})
	part.Owned = append(part.Owned, index)
	return index
}

// ownership says of each of a part's variables whether it owns it.
func ownership(part *formats.Part) []bool {
	owns := make([]bool, len(part.Problem.Variables))
	for _, variable := range part.Owned {
		owns[variable] = true
	}
	return owns
}

// soundCopies checks that each copy is the part's own, and like an original that is not.
func soundCopies(outline *messages.PartOutline) bool {
	first := len(outline.Variables) - len(outline.Originals)
	for i, index := range outline.Originals {
		if index < 0 || int(index) >= first {
			return false
		}
		original, made := outline.Variables[index], outline.Variables[first+i]
		if original.Owned || !made.Owned || original.Domain != made.Domain {
			return false
		}
	}
	return true
}

// written returns the part's variables without its copies.
func (m Member) written() []*messages.PartVariable {
	return m.Variables[:len(m.Variables)-len(m.Originals)]
}

// addCopy gives the next variable of a part, which is a copy, an agent.
func (u *Union) addCopy(p int, original int32) {
	part := &u.Parts[p]
	next := len(part.Agents)
	tie := job.Tie{Copy: u.addAgent(p, part.Variables[next].Name, part.domains[next]), Original: part.Agents[original]}
	part.Agents = append(part.Agents, tie.Copy)
	u.Outline.Ties = append(u.Outline.Ties, tie)
	u.Outline.Graph.Scopes = append(u.Outline.Graph.Scopes, []int32{tie.Original, tie.Copy})
}
