package parts

import (
	"context"
	"math/big"
	"slices"

	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/messages"
)

// Source is the job.Source of a union. It has each owner do the sums, and tells it only of the variables that it knows.
type Source struct {
	Union *Union
	// Ask puts a question to the holder of each of the union's parts, all at once. It skips those that are nil.
	Ask func(ctx context.Context, questions []*messages.Evaluate) ([]*messages.Evaluation, error)
}

// Outline implements job.Source.
func (s Source) Outline() *job.Outline { return &s.Union.Outline }

// Total implements job.Source.
func (s Source) Total(ctx context.Context, values []int, operator valuation.Operator) (*big.Rat, error) {
	questions := make([]*messages.Evaluate, len(s.Union.Parts))
	for i, part := range s.Union.Parts {
		if part.Survey.Constraints == 0 && len(part.Sums) == 0 {
			continue
		}
		questions[i] = &messages.Evaluate{Aggregate: operator.Name}
		for _, agent := range part.Agents {
			questions[i].Values = append(questions[i].Values, int32(values[agent]))
		}
	}
	answers, err := s.Ask(ctx, questions)
	if err != nil || !s.Union.Outline.Tied(values) {
		return nil, err
	}
	total, first := new(big.Rat), true
	for i, answer := range answers {
		own := decodeNumber(answer.GetTotal())
		switch {
		case questions[i] == nil:
		case own == nil:
			return nil, nil
		case operator.Name == valuation.SumName:
			total.Add(total, own)
		case first || (own.Cmp(total) > 0) != s.Union.Outline.Maximize:
			total, first = own, false
		}
	}
	for _, sharing := range s.Union.Shared { // only the operator sum gets this far with any
		penalty, err := sharing.cost(answers, s.Union.Outline.Maximize)
		if err != nil || penalty.IsForbidden() {
			return nil, err
		}
		total.Add(total, penalty.Rat())
	}
	if limit := s.Union.Outline.Limit; limit != nil && total.Cmp(limit.Rat()) >= 0 {
		return nil, nil
	}
	return total, nil
}

// HardConstraints implements job.Source.
func (s Source) HardConstraints(ctx context.Context, variables []int32) ([]string, error) {
	sorted := slices.Sorted(slices.Values(variables))
	questions := make([]*messages.Evaluate, len(s.Union.Parts))
	for p, part := range s.Union.Parts {
		var conflict []int32
		for i, agent := range part.Agents {
			if _, inside := slices.BinarySearch(sorted, agent); inside {
				conflict = append(conflict, int32(i))
			}
		}
		if conflict != nil {
			questions[p] = &messages.Evaluate{Conflict: conflict}
		}
	}
	answers, err := s.Ask(ctx, questions)
	if err != nil {
		return nil, err
	}
	names := []string{}
	for _, answer := range answers {
		names = append(names, answer.GetHardConstraints()...)
	}
	for _, sharing := range s.Union.Shared {
		if _, inside := slices.BinarySearch(sorted, sharing.Scope[0]); inside && sharing.IsHard() {
			names = append(names, sharing.Name)
		}
	}
	return names, nil
}
