package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// lastWord is how long a node may take to total its part after the run has been stopped.
const lastWord = 2 * time.Second

// ErrAbsent reports that a run was stopped while a part was away, so that nobody can total an assignment.
var ErrAbsent = errors.New("the node of a part is away, so no assignment can be checked")

func (f *Fleet) evaluate(ctx context.Context, union *parts.Union, questions []*messages.Evaluate) ([]*messages.Evaluation, error) {
	notes := make([]*messages.Note, len(questions))
	for i, question := range questions {
		if question != nil {
			notes[i] = &messages.Note{Body: &messages.Note_Evaluate{Evaluate: question}}
		}
	}
	answers, err := f.ask(ctx, union, notes)
	f.awaitLastCounts()
	evaluations := make([]*messages.Evaluation, len(answers))
	for i, answer := range answers {
		evaluations[i] = answer.GetEvaluation()
	}
	return evaluations, err
}

// ask sends each part of a union its question, if it has one, all in one round trip. It waits for a part that is away
// until ctx ends, and asks it again. With an error, it returns the answers that have come.
func (f *Fleet) ask(ctx context.Context, union *parts.Union, questions []*messages.Note) ([]*messages.Note, error) {
	answers := make([]*messages.Note, len(questions))
	for {
		asked := map[int]*member{}
		for i, question := range questions {
			if question == nil || answers[i] != nil {
				continue
			}
			m, err := f.holderOf(union.Parts[i].PartOutline)
			if err != nil {
				return answers, err
			}
			if m != nil {
				asked[i] = m
				m.session.Send(question)
			}
		}
		f.collect(ctx, asked, answers)
		for i, m := range asked {
			if err := m.session.Err(); answers[i] == nil && wire.IsRefusal(err) {
				return answers, fmt.Errorf("the node %s cannot answer for its part: %w", m.address, err)
			}
		}
		if slices.EqualFunc(questions, answers, func(question, answer *messages.Note) bool { return question == nil || answer != nil }) {
			return answers, nil
		}
		if f.pause(ctx) != nil {
			return answers, ErrAbsent
		}
	}
}

// collect waits until each node that was asked has answered or is lost, and for a last word once ctx has ended.
func (f *Fleet) collect(ctx context.Context, asked map[int]*member, answers []*messages.Note) {
	settled := func() bool {
		all := true
		for i, m := range asked {
			if m.answer != nil {
				answers[i] = m.answer
				m.answer = nil
			}
			all = all && (answers[i] != nil || !m.alive())
		}
		return all
	}
	f.await(ctx, forever, settled)
	f.await(f.ctx, lastWord, settled)
}

// pause waits until something may have changed, which is at least once a beat.
func (f *Fleet) pause(ctx context.Context) error {
	select {
	case <-f.changed:
	case <-ctx.Done():
	}
	return ctx.Err()
}
