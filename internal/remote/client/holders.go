package client

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// gossipPatience is how long a missing part may take to appear: its node may have only just joined.
const gossipPatience = 2 * time.Second

var errNoParts = &model.InputError{Cause: "no file is given, and no node holds a part: name a file, or start nodes with --part"}

// Unite returns the source of the problem that the nodes' parts make up. It waits for an absent part until ctx ends.
func (f *Fleet) Unite(ctx context.Context) (parts.Source, error) {
	var source parts.Source
	source.Ask = func(_ context.Context, questions []*messages.Evaluate) ([]*messages.Evaluation, error) {
		return f.evaluate(ctx, source.Union, questions)
	}
	for deadline := time.Now().Add(gossipPatience); ; {
		if f.sitOut(ctx) {
			f.awaitAnswers(ctx)
			deadline = time.Now().Add(gossipPatience)
		}
		if err := ctx.Err(); err != nil {
			return source, err
		}
		union, mayAppear, err := f.tryUnite()
		if !mayAppear || time.Now().After(deadline) || f.pause(ctx) != nil {
			source.Union = union
			return source, err
		}
	}
}

// tryUnite also reports whether what it fails for is a part that may yet appear.
// If a node is known to have that part, the fault is the cluster's and not the input's.
func (f *Fleet) tryUnite() (union *parts.Union, mayAppear bool, err error) {
	holders := slices.DeleteFunc(f.live(), func(m *member) bool { return m.opened.Part == nil })
	var outlines []*messages.PartOutline
	for _, m := range holders {
		outlines = append(outlines, m.opened.Part)
	}
	if f.gatherPasses(outlines) {
		return nil, false, ErrReopen
	}
	if outlines == nil {
		err = errNoParts
	} else {
		union, err = parts.Unite(outlines)
	}
	incomplete := errors.Is(err, parts.ErrIncomplete)
	missing := f.missingParts(outlines)
	switch {
	case missing != nil && (err == nil || incomplete || outlines == nil):
		// Even a union that looks whole is not the owners' problem without it.
		return nil, !f.refusesQuestion(), fmt.Errorf("not every part is there: %s", strings.Join(missing, "; "))
	case outlines == nil:
		if absent := f.absences(); absent != nil {
			return nil, true, fmt.Errorf("no part is within reach: %s", strings.Join(absent, "; "))
		}
	case err == nil:
		f.need(union)
		f.begin(holders)
	}
	return union, incomplete, err
}

// missingParts says what has become of each node that has named a part which is not among these.
func (f *Fleet) missingParts(outlines []*messages.PartOutline) (missing []string) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	covered := map[string]bool{"": true}
	for _, outline := range outlines {
		covered[outline.Name] = true
	}
	for _, address := range slices.Sorted(maps.Keys(f.contacts)) {
		c := f.contacts[address]
		if covered[c.part] {
			continue
		}
		covered[c.part] = true
		switch {
		case wire.IsRefusal(c.err), wire.IsBusy(c.err):
			missing = append(missing, fmt.Sprintf("the node %s of %q refuses the job: %v", address, c.part, c.err))
		case c.err != nil:
			missing = append(missing, fmt.Sprintf("the node %s of %q was lost as the job opened: %v", address, c.part, c.err))
		default:
			missing = append(missing, fmt.Sprintf("the node %s of %q does not answer", address, c.part))
		}
	}
	return missing
}

func (f *Fleet) need(union *parts.Union) {
	var names []string
	for _, part := range union.Parts {
		names = append(names, part.Name)
	}
	f.update(func() { f.needed = names })
}

// begin takes note of the holders of all parts, and numbers the job's plan above all that they have saved.
func (f *Fleet) begin(holders []*member) {
	var plan int64
	for _, m := range holders {
		plan = max(plan, m.opened.Plan)
		f.noteOffer(m.opened)
	}
	if f.plan == 0 {
		f.plan = plan
	}
}

func (f *Fleet) noteOffer(opened *messages.Opened) {
	name := opened.Part.Name
	f.offered[name] = dcop.Part{Name: name, Version: opened.Version, Stale: opened.Stale}
	if opened.Stale {
		f.warnOnce(fmt.Sprintf("the part %q is stale: its owner's newer one has failed to load, so version %d is solved: see that node's log", name, opened.Version))
	}
}

// Parts returns the versions of a union's parts.
func (f *Fleet) Parts(union *parts.Union) (versions []dcop.Part) {
	for _, part := range union.Parts {
		versions = append(versions, f.offered[part.Name])
	}
	return versions
}

// holderOf returns the node that holds a part now, or nil. It fails if waiting for one would be of no use.
func (f *Fleet) holderOf(part *messages.PartOutline) (*member, error) {
	live := f.live()
	if f.plan != 0 && slices.ContainsFunc(live, f.overtakes) {
		return nil, errOvertaken
	}
	for _, m := range live {
		switch held := m.opened.Part; {
		case held == nil || held.Name != part.Name:
		case !bytes.Equal(held.KeyCheck, part.KeyCheck):
			return nil, fmt.Errorf("the gossip.key of %q has changed on %s since the run began: solve again", part.Name, m.address)
		case !proto.Equal(held, part):
			return nil, fmt.Errorf("the part %q has changed on %s since the run began: solve again", part.Name, m.address)
		default:
			f.noteOffer(m.opened)
			return m, nil
		}
	}
	return nil, f.refusalOf(part.Name)
}

// overtakes reports whether another job has saved one of this job's parts on a node, since this one began.
func (f *Fleet) overtakes(m *member) bool {
	return m.opened.Plan > f.plan && slices.Contains(f.needed, m.opened.Part.GetName())
}

// refusalOf says why the node of a part, though it is there, will not be part of the job again.
func (f *Fleet) refusalOf(part string) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if !f.lacks(part) {
		return nil
	}
	for _, address := range slices.Sorted(maps.Keys(f.contacts)) {
		if c := f.contacts[address]; c.part == part && wire.IsRefusal(c.err) {
			return fmt.Errorf("cannot go on with the node %s of the part %q: %s", address, part, c.err.Error())
		}
	}
	return nil
}
