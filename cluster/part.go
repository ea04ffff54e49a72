package cluster

import (
	"bytes"
	"context"
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/wire"
)

// heldPart is one reading of the part's file. It never changes.
type heldPart struct {
	*parts.Holder
	// read is kept so that the part can be sealed again under another key.
	read *readPart
	keys parts.Keys
	// version counts the node's parts from 1. stale is set while a later file has failed to load.
	version int64
	stale   bool
	// answered is common to all readings of one version.
	answered *answeredSettings
}

func (p *heldPart) name() string {
	if p == nil {
		return ""
	}
	return p.Outline.Name
}

// readPart is a part with where it has come from.
type readPart struct {
	*formats.Part
	// These are set on a node with an API: the part's YAML, and the digest that the owner's file had at the time.
	text   []byte
	digest string
	// sent says that the text has come through the API, and asked that it has just now.
	sent, asked bool
}

// readPart returns nil for a node without a part.
func (n *Node) readPart(ctx context.Context) (*readPart, error) {
	if n.options.Part == "" {
		return nil, nil
	}
	options := formats.Options{Warn: func(message string) { n.log.Warn(message) }}
	if n.api != nil {
		return n.api.latestPart(ctx, options)
	}
	part, err := formats.ReadPart(ctx, n.options.Part, options)
	if err != nil {
		return nil, err
	}
	return &readPart{Part: part}, nil
}

// hold offers a part to the jobs that open from now on. One that says the same as the last keeps its version,
// so that a reload for the sake of the keys does not renew what a supervisor may ask.
func (n *Node) hold(part *readPart) error {
	if !n.holder().MayOffer(part.Name) {
		return &model.InputError{File: n.options.Part, Cause: fmt.Sprintf("%v may not offer the part %q: the part's name must be the owner's", n.holder(), part.Name)}
	}
	keys := n.sealKeys()
	holder, err := parts.Hold(part.Part, keys)
	if err != nil {
		return &model.InputError{File: n.options.Part, Cause: err.Error()}
	}
	next := &heldPart{Holder: holder, read: part, keys: keys, version: 1, answered: &answeredSettings{}}
	switch last := n.part.Load(); {
	case last == nil:
	case proto.Equal(last.Outline, next.Outline):
		next.version, next.answered = last.version, last.answered
	default:
		next.version = last.version + 1
	}
	if n.api != nil {
		if err := n.api.keep(next); err != nil {
			return err
		}
	}
	n.offer(next)
	return nil
}

// offer puts a part in force, and wakes the planners.
func (n *Node) offer(part *heldPart) {
	n.part.Store(part)
	n.planners.Update(func(*[]*wire.Session) {})
}

// reseal follows a change of gossip.key, or the part's shared constraints would differ from everyone's.
func (n *Node) reseal() error {
	last, keys := n.part.Load(), n.sealKeys()
	if last == nil || bytes.Equal(last.keys.Common, keys.Common) {
		return nil
	}
	holder, err := parts.Hold(last.read.Part, keys)
	if err != nil {
		return err
	}
	next := *last
	next.Holder, next.keys = holder, keys
	n.part.Store(&next)
	return nil
}

// markStale notes that the part in force is not the owner's latest.
func (n *Node) markStale() {
	next := *n.part.Load()
	next.stale = true
	n.offer(&next)
}

func (n *Node) sealKeys() parts.Keys {
	if keys := n.security.Keys(); keys != nil {
		return parts.Keys{Common: keys.GossipKey, Own: n.ownSealKey}
	}
	return parts.Keys{}
}
