package parts

// This file is a node's side of a question. In one, a part's constraints are numbered as in its outline, and its
// shared sums after them.

import (
	"bytes"
	"errors"
	"math/big"
	"slices"

	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// Assuming returns the holder of the part under some assumptions. Its outline also tells which constraints are hard.
func (h *Holder) Assuming(assumed *messages.Assumptions) (*Holder, error) {
	if len(assumed.Seal) > 0 && !bytes.Equal(assumed.Seal, h.Outline.Seal) {
		return nil, errors.New("its part has changed since the question began: ask again")
	}
	part, problem := detached(h.part)
	own := len(problem.Constraints)
	for _, shared := range part.Shared {
		problem.Constraints = append(problem.Constraints, shared.Constraint)
	}
	edited, origins, err := job.Edit(problem, assumed)
	if err != nil {
		return nil, err
	}
	if edited, err = job.Confine(edited, assumed); err != nil {
		return nil, err
	}
	problem.Variables, problem.Limit = edited.Variables, edited.Limit
	problem.Constraints, part.Shared = nil, nil
	for i, constraint := range edited.Constraints {
		if origins[i] < own {
			problem.Constraints = append(problem.Constraints, constraint)
		} else {
			part.Shared = append(part.Shared, model.SharedSum{Constraint: constraint, Among: h.part.Shared[origins[i]-own].Among})
		}
	}
	if len(part.Owned) == 0 && assumed.GetRelaxation() != nil { // it takes part through its copies, and may have lost them all
		free := model.Constraint{Agent: part.Name, Scope: []int{0}, Table: model.NewSparse(1, model.Cost{}, nil, nil)}
		problem.Constraints = append(problem.Constraints, free)
	}
	assuming, err := Hold(part, h.keys)
	if err != nil {
		return nil, err
	}
	assuming.Outline.Seal = h.Outline.Seal
	for i, shape := range assuming.Outline.Constraints {
		constraint := &problem.Constraints[i]
		shape.Hard = problem.IsHard(constraint)
		if constraint.Formula != nil {
			shape.Formula = constraint.Formula.Name
		}
	}
	return assuming, nil
}

// audit adds to the evaluation of some values what a question wants to know of them.
func (h *Holder) audit(question *messages.Audit, values []int, answer *messages.Evaluation) error {
	unfit := errors.New("the question does not fit the node's part")
	if question.Sum != nil {
		share, found := h.shareIn(int(question.GetSum()), values)
		if !found {
			return unfit
		}
		answer.Share = encodeNumber(share)
		return nil
	}
	before, fit := h.indexes(question.Baseline)
	if !fit {
		return unfit
	}
	// Only the direction leaves the node, and for a formula only that of all its pieces.
	rises := map[string]*model.Adder{}
	for i := range h.problem.Constraints {
		constraint := &h.problem.Constraints[i]
		name := constraint.WrittenName()
		if rises[name] == nil {
			rises[name] = &model.Adder{}
		}
		rises[name].Add(h.problem.CostOf(constraint, values))
		rises[name].Add(h.problem.CostOf(constraint, before).Negated())
	}
	for i := range h.problem.Constraints {
		answer.Rises = append(answer.Rises, int32(rises[h.problem.Constraints[i].WrittenName()].Rat().Sign()))
	}
	for _, shared := range h.part.Shared {
		answer.BaselineSumTotals = append(answer.BaselineSumTotals, shared.Sum.Total(shared.TupleOf(before)))
	}
	return nil
}

// shareIn returns what the part's own variables and copies add to one of its sums.
func (h *Holder) shareIn(index int, values []int) (share *big.Rat, found bool) {
	all := slices.Clone(h.problem.Constraints)
	for _, shared := range h.part.Shared {
		all = append(all, shared.Constraint)
	}
	if index < 0 || index >= len(all) || all[index].Sum == nil {
		return nil, false
	}
	sum := all[index].Sum
	var units int64
	for column, variable := range all[index].Scope {
		if h.Outline.Variables[variable].Owned {
			units += sum.Terms[column].Weight(values[variable])
		}
	}
	return sum.Amount(units).Rat(), true
}

// Rise returns 1 if the sum costs more in some audits than at their baseline, -1 if less, and otherwise 0.
func (s *Sharing) Rise(answers []*messages.Evaluation, maximize bool) (int, error) {
	baselines := make([]*messages.Evaluation, len(answers))
	for i, answer := range answers {
		baselines[i] = &messages.Evaluation{SumTotals: answer.GetBaselineSumTotals()}
	}
	before, err := s.cost(baselines, maximize)
	if err != nil {
		return 0, err
	}
	after, err := s.cost(answers, maximize)
	return after.Compare(before), err
}

// Limits returns those that all its parts have.
func (s *Sharing) Limits() model.Use { return s.standIn.UseAt(0) }
