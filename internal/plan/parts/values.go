package parts

import (
	"errors"
	"math/big"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// ValuesFor picks from an assignment of the union the variables of one part, as indexes into their domains.
func (u *Union) ValuesFor(part int, assignment dcop.Assignment) []int32 {
	values := make([]int32, len(u.Parts[part].Agents))
	for i, agent := range u.Parts[part].Agents {
		chosen := func(value model.Value) bool { return value.Go() == assignment[agent].Value }
		values[i] = int32(slices.IndexFunc(u.Outline.Domains[agent].Values, chosen))
	}
	return values
}

// Outcome is what a plan means for one owner. After a private solve it has only the assignment.
type Outcome struct {
	// Cost is what the constraints that only this part holds charge.
	Cost       *dcop.Number    `json:"cost,omitempty"`
	Assignment dcop.Assignment `json:"assignment"`
	// Neighbours has the others' variables that the part's constraints mention.
	Neighbours dcop.Assignment `json:"neighbours,omitzero"` //nolint:misspell // as the manual spells it
}

// Outcome takes the values of Union.ValuesFor.
func (h *Holder) Outcome(given []int32) (Outcome, error) {
	values, fit := h.indexes(given)
	if !fit {
		return Outcome{}, errors.New("the result does not fit the node's part")
	}
	problem, owns := h.part.Problem, ownership(h.part)
	outcome := Outcome{Assignment: dcop.Assignment{}, Neighbours: dcop.Assignment{}}
	mentioned := make([]bool, len(owns))
	for _, constraint := range problem.Constraints {
		for _, variable := range constraint.Scope {
			mentioned[variable] = true
		}
	}
	for i, variable := range problem.Variables {
		binding := dcop.Binding{Variable: variable.Name, Value: variable.Domain.Values[values[i]].Go()}
		if owns[i] {
			outcome.Assignment = append(outcome.Assignment, binding)
		} else if mentioned[i] {
			outcome.Neighbours = append(outcome.Neighbours, binding)
		}
	}
	cost := OwnCost(h.part, values)
	if cost == nil {
		return Outcome{}, errors.New("the result breaks a hard constraint of the node's part")
	}
	outcome.Cost = (*dcop.Number)(cost)
	return outcome, nil
}

// OwnCost adds up the constraints that only this part holds. It returns nil if any of the part's forbids the values.
func OwnCost(part *formats.Part, values []int) *big.Rat {
	var own model.Adder
	owns := ownership(part)
	for i := range part.Problem.Constraints {
		constraint := &part.Problem.Constraints[i]
		cost := part.Problem.CostOf(constraint, values)
		if cost.IsForbidden() {
			return nil
		}
		if !isCommon(*constraint, owns) {
			own.Add(cost)
		}
	}
	return own.Rat()
}

// isCommon reports whether other parts hold a constraint too.
func isCommon(constraint model.Constraint, owns []bool) bool {
	return constraint.Agent == "" && touchesOthers(constraint, owns)
}

func touchesOthers(constraint model.Constraint, owns []bool) bool {
	return slices.ContainsFunc(constraint.Scope, func(variable int) bool { return !owns[variable] })
}

// PrivateOutcome takes the values of Seat.Keep.
func (h *Holder) PrivateOutcome(values []int32) Outcome {
	outcome := Outcome{Assignment: dcop.Assignment{}}
	for i, index := range slices.Sorted(slices.Values(h.part.Owned)) {
		variable := h.problem.Variables[index]
		outcome.Assignment = append(outcome.Assignment, dcop.Binding{Variable: variable.Name, Value: variable.Domain.Values[values[i]].Go()})
	}
	return outcome
}

// indexes reports whether there is a value of its domain for each variable.
func (h *Holder) indexes(given []int32) (values []int, fit bool) {
	fits := func(value int32, variable model.Variable) bool {
		return value >= 0 && int(value) < len(variable.Domain.Values)
	}
	for _, value := range given {
		values = append(values, int(value))
	}
	return values, slices.EqualFunc(given, h.problem.Variables, fits)
}

// LastValues finds the values of the owner's last result, as in job.Start, for each of the part's variables.
func (h *Holder) LastValues(last dcop.Assignment) []int32 {
	names, domains := make([]string, len(h.problem.Variables)), make([]*model.Domain, len(h.problem.Variables))
	for i, variable := range h.problem.Variables {
		names[i], domains[i] = variable.Name, variable.Domain
	}
	values, _ := job.StartValues(last, names, domains)
	return values
}

// CommonNames tells which of a part's constraints other parts hold too.
func CommonNames(part *formats.Part) map[string]bool {
	names, owns := map[string]bool{}, ownership(part)
	for _, constraint := range part.Problem.Constraints {
		names[constraint.Name] = isCommon(constraint, owns)
	}
	return names
}
