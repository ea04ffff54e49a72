package client

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/messages"
)

// ErrUnsaved reports that the result is sound, but that some owner's file may still hold an earlier one.
var ErrUnsaved = errors.New("not every owner has its result")

// Save gives each node that keeps a result the values of its own variables, and waits until they are on disk.
// It takes no round trip if there is no such node, or no assignment.
func (f *Fleet) Save(ctx context.Context, union *parts.Union, result *dcop.Result) error {
	if result.Assignment == nil {
		return nil
	}
	notes := make([]*messages.Note, len(union.Parts))
	for i, part := range union.Parts {
		if f.saves(part.Name) {
			save := &messages.Save{Status: string(result.Status), Values: union.ValuesFor(i, result.Assignment), Plan: f.plan}
			notes[i] = &messages.Note{Body: &messages.Note_Save{Save: save}}
		}
	}
	_, err := f.saveAll(ctx, union, notes)
	return err
}

// saveAll sends each part its Save, if it has one, and returns the answers.
func (f *Fleet) saveAll(ctx context.Context, union *parts.Union, notes []*messages.Note) ([]*messages.Note, error) {
	if err := f.awaitHolders(ctx, union, notes); err != nil {
		return nil, fmt.Errorf("%w, and none has been replaced: %w", ErrUnsaved, err)
	}
	answers, err := f.ask(ctx, union, notes)
	if errors.Is(err, ErrAbsent) {
		err = errors.New("its node is away")
	}
	var failures []string
	for i, part := range union.Parts {
		saved := answers[i].GetSaved()
		switch {
		case notes[i] == nil:
		case saved == nil:
			failures = append(failures, fmt.Sprintf("%q: %v", part.Name, err))
		case saved.Failure != "":
			failures = append(failures, fmt.Sprintf("%q: %q", part.Name, saved.Failure))
		}
	}
	if failures != nil {
		return answers, fmt.Errorf("%w: %s", ErrUnsaved, strings.Join(failures, "; "))
	}
	return answers, nil
}

// awaitHolders waits until each part that has a note is there, so that a stopped run does not leave the owners
// with pieces of two plans.
func (f *Fleet) awaitHolders(ctx context.Context, union *parts.Union, notes []*messages.Note) error {
	for i, part := range union.Parts {
		if notes[i] == nil {
			continue
		}
		_, err := f.awaitHolder(ctx, part.PartOutline)
		if err != nil && errors.Is(err, ctx.Err()) {
			return fmt.Errorf("the node of %q is away", part.Name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// awaitHolder is holderOf, but waits for a part that is away until ctx ends.
func (f *Fleet) awaitHolder(ctx context.Context, part *messages.PartOutline) (*member, error) {
	for {
		m, err := f.holderOf(part)
		if m != nil || err != nil {
			return m, err
		}
		if err := f.pause(ctx); err != nil {
			return nil, err
		}
	}
}

// saves reports whether the last node to offer a part keeps a result.
func (f *Fleet) saves(part string) bool {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return f.savers[part]
}
