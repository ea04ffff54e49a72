package cluster

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/adopt/adopt/internal/problem/atomicfile"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
)

const stateFormat = 1

// partState is the file in which a node with an API keeps its part's version, and what has been sent.
// The later writer wins: what was sent is in force until the owner's file changes.
type partState struct {
	Format  int   `json:"format"`
	Version int64 `json:"version"`
	// Digest is the SHA-256 of the owner's file when this was written.
	Digest string `json:"digest"`
	// Part is empty while that file is in force.
	Part string `json:"part,omitempty"`
	// Before is the number of the owner's last plan from before the node had an API, when versions were counted anew.
	Before int64 `json:"before"`
}

func (a *ownerAPI) statePath() string { return a.node.options.Result + ".state" }

// recallAPI refuses a state that cannot be read, since to start without it would undo changes that were acknowledged.
func (n *Node) recallAPI() error {
	if n.options.API == "" {
		return nil
	}
	a := newOwnerAPI(n)
	text, err := os.ReadFile(a.statePath())
	switch {
	case errors.Is(err, fs.ErrNotExist):
		a.state, err = partState{Format: stateFormat, Before: n.saved.number}, nil
	case err == nil:
		err = json.Unmarshal(text, &a.state)
	}
	if err == nil && a.state.Format != stateFormat {
		err = fmt.Errorf("it has format %d, and this release reads only %d", a.state.Format, stateFormat)
	}
	if err != nil {
		return &model.InputError{File: a.statePath(), Cause: fmt.Sprint("cannot read the part's changes: ", withoutPath(err))}
	}
	if last, _ := n.readResult(); last != nil {
		a.outcome.Update(func(o *outcome) { o.take(last, last.Plan > a.state.Before) })
	}
	n.api = a
	return nil
}

func (a *ownerAPI) readFile() (text []byte, digest string, err error) {
	path := a.node.options.Part
	if text, err = os.ReadFile(path); err != nil {
		return nil, "", &model.InputError{File: path, Cause: withoutPath(err).Error()}
	}
	return text, fmt.Sprintf("%x", sha256.Sum256(text)), nil
}

// latestPart returns what was last sent, unless the owner's file has changed since.
func (a *ownerAPI) latestPart(ctx context.Context, options formats.Options) (*readPart, error) {
	text, digest, err := a.readFile()
	if err != nil {
		return nil, err
	}
	reader := formats.Changeable{Options: options, Name: a.node.options.Part, MostBytes: limits.FileBytes}
	read := &readPart{digest: digest, sent: a.state.Part != "" && digest == a.state.Digest}
	if read.sent {
		text, reader.Name = []byte(a.state.Part), a.statePath()
	}
	if read.Part, read.text, err = reader.ReadPart(ctx, text); err != nil {
		return nil, err
	}
	if a.state.Part != "" && !read.sent {
		a.node.log.Warn("the part's file has changed, and replaces what was sent through the API")
	}
	return read, nil
}

// keep stores a part before it is offered. It raises the version where the API counts more than a reload does:
// on from before a restart, and for each change that it acknowledges.
func (a *ownerAPI) keep(part *heldPart) error {
	next := a.state
	next.Version, next.Digest, next.Part = max(part.version, next.Version), part.read.digest, ""
	editedWhileDown := a.node.part.Load() == nil && next.Digest != a.state.Digest
	if part.read.asked || editedWhileDown {
		next.Version = a.state.Version + 1
	}
	if part.read.sent {
		next.Part = string(part.read.text)
	}
	if next != a.state {
		if err := atomicfile.Write(a.statePath(), 0o600, func(w io.Writer) error { return json.NewEncoder(w).Encode(next) }); err != nil {
			return fmt.Errorf("cannot store the part: %w", err)
		}
	}
	a.state, part.version = next, next.Version
	return nil
}
