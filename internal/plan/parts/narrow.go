package parts

import (
	"context"

	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/messages"
)

// Remainder implements job.Narrowable. Each owner cuts down its own tables.
func (s Source) Remainder(ctx context.Context, kept job.Kept) (job.Remainder, error) {
	questions := make([]*messages.Evaluate, len(s.Union.Parts))
	for i, part := range s.Union.Parts {
		questions[i] = &messages.Evaluate{Kept: kept.Encode(part.Agents)}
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

func (h *Holder) decodeKept(encoded []*messages.Kept) (job.Kept, error) {
	if len(encoded) > 0 && (h.problem.HasSums() || len(h.Outline.Sums) > 0) {
		return nil, job.ErrUnkept
	}
	return job.DecodeKept(encoded, h.problem.Variables)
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
