package parts

import (
	"context"
	"errors"
	"slices"

	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/messages"
)

var errUnkept = errors.New("the kept values do not fit the node's part")

// Remainder implements job.Narrowable. Each owner cuts down its own tables.
func (s Source) Remainder(ctx context.Context, kept job.Kept) (job.Remainder, error) {
	questions := make([]*messages.Evaluate, len(s.Union.Parts))
	for i, part := range s.Union.Parts {
		questions[i] = &messages.Evaluate{Kept: part.encodeKept(kept)}
	}
	answers, err := s.Ask(ctx, questions)
	if err != nil {
		return job.Remainder{}, err
	}
	remainder := job.Remainder{Constant: make([]bool, len(s.Union.Outline.Graph.Scopes))}
	for i, part := range s.Union.Parts {
		survey, err := decodeSurvey(answers[i].GetSurvey())
		if err != nil || len(answers[i].Constant) != len(part.tables) {
			return job.Remainder{}, errMalformed
		}
		if i > 0 {
			survey = survey.Merge(remainder.Survey)
		}
		remainder.Survey = survey
		for own, table := range part.tables {
			remainder.Constant[table] = answers[i].Constant[own]
		}
	}
	return remainder, nil
}

// encodeKept tells a part only of the variables that it knows.
func (m Member) encodeKept(kept job.Kept) (own []*messages.Kept) {
	if kept == nil {
		return nil
	}
	for _, agent := range m.Agents {
		own = append(own, &messages.Kept{Values: kept[agent]})
	}
	return own
}

func (h *Holder) decodeKept(encoded []*messages.Kept) (job.Kept, error) {
	if len(encoded) == 0 {
		return nil, nil
	}
	if len(encoded) != len(h.problem.Variables) || h.problem.HasSums() || len(h.Outline.Sums) > 0 {
		return nil, errUnkept
	}
	kept := make(job.Kept, len(encoded))
	for i, variable := range h.problem.Variables {
		values := encoded[i].GetValues()
		if len(values) == 0 {
			continue
		}
		ascending := slices.IsSorted(values) && len(slices.Compact(slices.Clone(values))) == len(values)
		if !ascending || values[0] < 0 || int(values[len(values)-1]) >= len(variable.Domain.Values) {
			return nil, errUnkept
		}
		kept[i] = values
	}
	return kept, nil
}

// remainder answers Source.Remainder.
func (h *Holder) remainder(ctx context.Context, encoded []*messages.Kept) (*messages.Evaluation, error) {
	kept, err := h.decodeKept(encoded)
	if err != nil {
		return nil, err
	}
	remainder, err := h.holding.Remainder(ctx, kept)
	return &messages.Evaluation{Constant: remainder.Constant, Survey: encodeSurvey(remainder.Survey)}, err
}
