package client

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/messages"
)

// ErrForgotten reports that a node was lost with its owner's values, before it could say that it had saved them.
var ErrForgotten = errors.New("a node has come back without its owner's values")

// ErrReopen reports that some owners have own costs on variables that their owners have not shown. The next job has them.
var ErrReopen = errors.New("the private job must be opened again")

// gatherPasses reports whether some boundaries have passes that the job was not opened with.
func (f *Fleet) gatherPasses(outlines []*messages.PartOutline) (more bool) {
	if !f.open.Private {
		return false
	}
	known := map[string]bool{}
	for _, pass := range f.passes {
		known[string(pass)] = true
	}
	for _, pass := range parts.Passes(outlines) {
		if !known[string(pass)] {
			known[string(pass)], more = true, true
			f.passes = append(f.passes, pass)
		}
	}
	return more
}

// Intact reports whether all agents are still on the nodes on which they first started.
func (d *Deployment) Intact() bool { return d.epoch == 1 && d.unsettled.IsZero() }

// AwaitParts waits until every part of a union is there, and returns the addresses of their nodes.
func (f *Fleet) AwaitParts(ctx context.Context, union *parts.Union) (addresses []string, err error) {
	var holders []*member
	for _, part := range union.Parts {
		holder, err := f.awaitHolder(ctx, part.PartOutline)
		if err != nil {
			return nil, err
		}
		addresses = append(addresses, holder.address)
		holders = append(holders, holder)
	}
	f.begin(holders)
	return addresses, nil
}

// SavePrivately has each node save the values that it alone has, and waits until they are on disk.
func (f *Fleet) SavePrivately(ctx context.Context, union *parts.Union) error {
	notes := make([]*messages.Note, len(union.Parts))
	for i, part := range union.Parts {
		if f.saves(part.Name) {
			notes[i] = &messages.Note{Body: &messages.Note_Save{Save: &messages.Save{Plan: f.plan}}}
		} else {
			f.warn(fmt.Sprintf("the node of %q has no --result, so its values are saved nowhere", part.Name))
		}
	}
	answers, err := f.saveAll(ctx, union, notes)
	if slices.ContainsFunc(answers, func(answer *messages.Note) bool { return answer.GetSaved().GetForgotten() }) {
		return ErrForgotten
	}
	f.awaitLastCounts()
	return err
}
