package parts

import (
	"fmt"
	"slices"

	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

func kindOf(constraint model.Constraint) messages.PartConstraint_Kind {
	switch {
	case constraint.Sum != nil:
		return messages.PartConstraint_SUM
	case constraint.Different:
		return messages.PartConstraint_ALL_DIFFERENT
	}
	return messages.PartConstraint_TABLE
}

// addShape adds a constraint to the union's outline. For one that is no table, it returns the index in Outline.Summed.
func (u *Union) addShape(constraint *messages.PartConstraint, scope []int32) int {
	if constraint.Kind == messages.PartConstraint_TABLE {
		u.Outline.Graph.Scopes = append(u.Outline.Graph.Scopes, scope)
		return -1
	}
	different := constraint.Kind == messages.PartConstraint_ALL_DIFFERENT
	u.Outline.Summed = append(u.Outline.Summed, job.Summed{Name: constraint.Name, Scope: scope, Different: different})
	return len(u.Outline.Summed) - 1
}

// firstSums picks the part's entries of job.Plan.FirstSums.
func (m Member) firstSums(all []int32) (own []int32) {
	if all == nil {
		return nil
	}
	for _, index := range m.summed {
		own = append(own, all[index])
	}
	return own
}

// fitsSums reports whether a plan numbers all of the part's sums, or none if they are small enough for tables.
func (h *Holder) fitsSums(plan *messages.PartPlan) bool {
	var room model.TableRoom
	count := len(h.part.Shared) - len(plan.GetTotals())
	small := count == 0
	for _, constraint := range h.problem.Constraints {
		if constraint.IsSummed() {
			count++
			small = small && room.Take(constraint.Name, h.problem.Sizes(constraint.Scope), constraint.Different) == nil
		}
	}
	return count == len(plan.GetFirstSums()) && len(plan.GetTotals()) == 0 || small && len(plan.GetFirstSums()) == 0
}

// summedText is the same for the same sum or all-different, in whatever order its variables are written.
func (s *sealer) summedText(constraint model.Constraint) []byte {
	terms := make([]string, len(constraint.Scope))
	for column, variable := range constraint.Scope {
		terms[column] = fmt.Sprintf("%q", s.problem.Variables[variable].Name)
		if constraint.Sum != nil {
			terms[column] += fmt.Sprint(constraint.Sum.Terms[column])
		}
	}
	slices.Sort(terms)
	text := fmt.Appendf(nil, "%s %q %s", kindOf(constraint), constraint.Name, terms)
	if sum := constraint.Sum; sum != nil {
		text = fmt.Appendf(text, " %d %v %v", sum.Decimals, sum.Under, sum.Over)
	}
	return text
}
