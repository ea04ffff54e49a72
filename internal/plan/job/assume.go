package job

import (
	"errors"
	"fmt"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

var errUnfit = errors.New("the assumptions do not fit the problem")

// ErrUnkept refuses kept values that a node cannot use.
var ErrUnkept = errors.New("the kept values do not fit the node's part")

// Question is a solve under assumptions. Whoever holds the constraints applies those, and the job is then like any other.
type Question struct {
	// ByPart has what each part assumes. A whole problem is the part without a name.
	ByPart map[string]*messages.Assumptions
	// Relaxed says that they keep only some hard constraints, so that nothing costs anything.
	Relaxed bool
	// Further says that the solve is not the first for its question. Last is an earlier answer to start from, if any.
	Further bool
	Last    dcop.Assignment
}

// Edit applies what is assumed of a tabulated problem's constraints. It also returns the index that each had before.
func Edit(problem *model.Problem, assumed *messages.Assumptions) (_ *model.Problem, origins []int, err error) {
	edited := *problem
	exists := func(index int32) bool { return index >= 0 && int(index) < len(problem.Constraints) }
	if shift := assumed.GetShift(); shift != nil {
		if !exists(shift.Constraint) || problem.Constraints[shift.Constraint].Sum == nil {
			return nil, nil, errUnfit
		}
		edited.Constraints = slices.Clone(problem.Constraints)
		sum := &edited.Constraints[shift.Constraint]
		if *sum, err = problem.Shifted(*sum, model.IntCost(int64(shift.Amount))); err != nil {
			return nil, nil, fmt.Errorf("the sum %q: %w", sum.Name, err)
		}
	}
	if assumed.GetRelaxation() == nil {
		for index := range edited.Constraints {
			origins = append(origins, index)
		}
		return &edited, origins, nil
	}
	all := edited.Constraints
	edited.Constraints, edited.Limit = nil, nil
	for _, index := range slices.Compact(slices.Sorted(slices.Values(assumed.Relaxation.Constraints))) {
		if !exists(index) {
			return nil, nil, errUnfit
		}
		if hard, isHard := problem.HardPart(all[index]); isHard {
			edited.Constraints, origins = append(edited.Constraints, hard), append(origins, int(index))
		}
	}
	return &edited, origins, nil
}

// Confine leaves a tabulated problem the values that are assumed, and every constraint its place and scope.
func Confine(problem *model.Problem, assumed *messages.Assumptions) (*model.Problem, error) {
	kept, err := DecodeKept(assumed.GetKept(), problem.Variables)
	if kept == nil {
		return problem, err
	}
	return problem.Within(kept), nil
}

// DecodeKept takes a list for each of some variables, or none at all.
func DecodeKept(encoded []*messages.Kept, variables []model.Variable) (Kept, error) {
	if len(encoded) == 0 {
		return nil, nil
	}
	if len(encoded) != len(variables) {
		return nil, ErrUnkept
	}
	kept := make(Kept, len(encoded))
	for i, variable := range variables {
		values := encoded[i].GetValues()
		if len(values) == 0 {
			continue
		}
		ascending := slices.IsSorted(values) && len(slices.Compact(slices.Clone(values))) == len(values)
		if !ascending || values[0] < 0 || int(values[len(values)-1]) >= len(variable.Domain.Values) {
			return nil, ErrUnkept
		}
		kept[i] = values
	}
	return kept, nil
}

// Encode picks the lists of some variables, so that a part hears only of those that it knows.
func (k Kept) Encode(variables []int32) (encoded []*messages.Kept) {
	if k == nil {
		return nil
	}
	for _, variable := range variables {
		encoded = append(encoded, &messages.Kept{Values: k[variable]})
	}
	return encoded
}
