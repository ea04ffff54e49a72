package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/identity"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// reloads runs them one at a time. All that are asked for during one are served by the next.
type reloads struct {
	running sync.Mutex

	mutex sync.Mutex
	// latest is the last that was asked for, until it has ended. next is the same, until it has begun.
	latest, next *reload
}

type reload struct {
	done chan struct{}
	// err may be read once done is closed.
	err error
}

// run returns the outcome of a reading that begins after this call.
func (q *reloads) run(ctx context.Context, read func() error) error {
	q.mutex.Lock()
	r, joined := q.next, q.next != nil
	if !joined {
		r = &reload{done: make(chan struct{})}
		q.latest, q.next = r, r
	}
	q.mutex.Unlock()
	if !joined {
		q.perform(r, read)
		return r.err
	}
	select {
	case <-r.done:
		return r.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (q *reloads) perform(r *reload, read func() error) {
	q.running.Lock()
	defer q.running.Unlock()
	q.mutex.Lock()
	q.next = nil
	q.mutex.Unlock()

	r.err = read()

	q.mutex.Lock()
	defer q.mutex.Unlock()
	close(r.done)
	if q.latest == r {
		q.latest = nil
	}
}

// pending returns the last reload that has been asked for, or nil if that has ended.
func (q *reloads) pending() *reload {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.latest
}

// awaitReload waits for the reloads that have been asked for so far. Later ones do not hold the job up.
func (t *tenant) awaitReload() error {
	pending := t.node.reloads.pending()
	if pending == nil {
		return nil
	}
	t.log.Info("job waits for the reload")
	t.announce(&messages.Waiting{})
	select {
	case <-pending.done:
		return nil
	case <-t.session.Done():
		return t.session.Err()
	}
}

// load reads the keys and the part for the first time.
func (n *Node) load(ctx context.Context) error {
	if n.options.TLS != "" {
		keys, err := identity.LoadNode(n.options.TLS)
		if err != nil {
			return err
		}
		n.security.Keyring = wire.NewKeyring(keys, n.complainOfCaller)
		n.ownSealKey = keys.Secret
	}
	part, err := n.readPart(ctx)
	if err != nil || part == nil {
		return err
	}
	return n.hold(part)
}

// Reload reads the node's part, keys and revocations again, and closes the connections of those who are now revoked.
// Jobs that are open keep the part that they began with, and those that open meanwhile wait for the new one.
//
// A bad part, or a bad folder of keys, gives a *dcop.InputError and leaves the old one in force. The other is still taken.
func (n *Node) Reload(ctx context.Context) error {
	return n.reloads.run(ctx, func() error { return n.readAgain(ctx) })
}

func (n *Node) readAgain(ctx context.Context) error {
	if n.ctx.Err() != nil {
		return errors.New("the node is closed")
	}
	// The keys come first: a revocation must not wait for a large part.
	keys, badKeys := n.readKeys()
	renames := keys != nil && n.part.Load() != nil && !keys.Holder.MayOffer(n.part.Load().name())
	if keys != nil && !renames {
		n.rekey(keys)
	}
	part, badPart := n.readPart(ctx)
	switch {
	case renames && part != nil && keys.Holder.MayOffer(part.Name):
		n.rekey(keys)
	case renames:
		badKeys = &model.InputError{File: n.options.TLS, Cause: fmt.Sprintf("%v may not offer the node's part %q", keys.Holder, n.part.Load().name())}
	}
	badKeys = errors.Join(badKeys, n.reseal())
	if part != nil {
		badPart = n.hold(part)
	}
	if badPart != nil {
		n.markStale()
	}
	return n.reportReload(badKeys, badPart)
}

func (n *Node) reportReload(badKeys, badPart error) error {
	if badKeys != nil {
		n.log.Error("cannot reload the keys, so the old ones stay", "error", badKeys)
	}
	if badPart != nil {
		n.log.Error("cannot reload the part, so the old one stays", "error", badPart)
	}
	err := errors.Join(badKeys, badPart)
	if err != nil {
		n.counters.badReloads.Inc()
		return err
	}
	log := n.log.With("owner", n.holder().Name, "part", n.part.Load().name())
	if part := n.part.Load(); part != nil {
		log = log.With("version", part.version)
	}
	log.Info("node reloaded")
	return nil
}

// readKeys returns nil for a node without TLS.
func (n *Node) readKeys() (*identity.Keys, error) {
	if n.options.TLS == "" {
		return nil, nil
	}
	keys, err := identity.LoadNode(n.options.TLS)
	if err == nil {
		keys, err = n.security.Keys().Successor(keys)
	}
	if err != nil {
		// Whatever else is wrong with the folder, nobody whom it revokes may stay.
		if revoking := n.security.Keys().WithNewRevocations(); revoking != nil {
			n.rekey(revoking)
		}
		return nil, err
	}
	return keys, nil
}

func (n *Node) rekey(keys *identity.Keys) {
	n.security.Keyring.Replace(keys)
	n.members.Rekey()
	n.warnOfExpiry()
}
