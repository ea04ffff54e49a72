package client

// A node that keeps a result gives one job at a time its turn, and a job needs the turns of all. It asks for all at
// once, which costs no round trip while nobody else does. Two that reach the nodes in different orders would then wait
// for each other, so the nodes are ranked by their instance numbers.
//
// Invariant: a job that waits for its turn at a node has no session with one of a higher rank. So each job in a chain
// of waiting ones waits at a higher node than the last, and the chain cannot close.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// lackPatience is how long a job that lacks a part keeps others from the turns that it has.
const lackPatience = 2 * time.Second

var (
	errGaveWay   = errors.New("another solve has its turn")
	errOvertaken = errors.New("another solve has given the owners a newer plan while this one was away, and that plan stays")
)

// awaitOpened returns a node's answer to Open, and meanwhile follows what that waits for.
func (f *Fleet) awaitOpened(c *contact, session *wire.Session, welcome *messages.Welcome) (*messages.Note, error) {
	f.update(func() {
		c.link, c.rank, c.part = session, welcome.Instance, ""
		if session.Peer.MayOffer(welcome.Part) {
			c.part = welcome.Part
		}
		f.giveWay()
	})
	for {
		note, err := session.Receive(f.ctx)
		if note.GetWaiting() == nil {
			return note, err
		}
		f.update(func() {
			c.name, c.waiting, c.err = welcome.Address, note.GetWaiting(), nil
			f.learn(welcome.Members)
			f.giveWay()
		})
	}
}

// barrier returns the highest rank at which the job may have a session. It needs the mutex.
func (f *Fleet) barrier() uint64 {
	var lowest uint64 = math.MaxUint64
	for _, c := range f.contacts {
		if f.waitsAt(c) && c.waiting.Behind != nil {
			lowest = min(lowest, c.rank)
		}
	}
	return lowest
}

// waitsAt reports whether a node holds the job up. One with a part that has come since the run began does not.
// It needs the mutex.
func (f *Fleet) waitsAt(c *contact) bool {
	return c.waiting != nil && (f.needed == nil || slices.Contains(f.needed, c.part))
}

// giveWay restores the invariant. It needs the mutex.
func (f *Fleet) giveWay() {
	barrier := f.barrier()
	for _, c := range f.contacts {
		if c.link != nil && c.rank > barrier {
			c.link.Close(errGaveWay)
		}
	}
}

// rejoin seeks the nodes that the job has given way at, as far as the barrier allows. It needs the mutex.
func (f *Fleet) rejoin() {
	for address, c := range f.contacts {
		if errors.Is(c.err, errGaveWay) {
			f.seek(address)
		}
	}
}

// standAside gives up the turns that others wait for, once a part has been out of reach for a while: they may reach it.
// It runs once a beat, and needs the mutex.
func (f *Fleet) standAside() {
	if !slices.ContainsFunc(f.needed, f.lacks) {
		f.lacking = 0
		return
	}
	f.lacking += wire.Beat
	if f.lacking <= lackPatience {
		return
	}
	for _, m := range f.members {
		if m.alive() && m.pulse.GetAwaited() {
			m.session.Close(errGaveWay)
			f.lacking = 0
		}
	}
}

// lacks reports whether no node of a part is in touch. It needs the mutex.
func (f *Fleet) lacks(part string) bool {
	for _, c := range f.contacts {
		if c.part == part && (c.waiting != nil || f.reached(c)) {
			return false
		}
	}
	return true
}

// holdUp says what the job waits for, or is empty. It needs the mutex.
func (f *Fleet) holdUp() (cause string) {
	for _, c := range f.contacts {
		switch {
		case !f.waitsAt(c):
		case c.waiting.Behind == nil:
			cause = fmt.Sprintf("waiting for the node of %q to read its part again", c.part)
		default:
			return fmt.Sprintf("waiting for another solve of the parts to end: the job %s has the turn", wire.JobName(c.waiting.Behind.Job))
		}
	}
	return cause
}

// sitOut waits until no node holds the job up or ctx ends, and reports whether one did.
func (f *Fleet) sitOut(ctx context.Context) (waited bool) {
	var cause string
	free := func() bool {
		cause = f.holdUp()
		waited = waited || cause != ""
		return cause == ""
	}
	if f.await(ctx, wire.Beat, free); cause != "" && ctx.Err() == nil {
		f.closeEarlier() // or a turn that it has not handed over could be what the other job waits for
		f.warnOnce(cause)
		f.await(ctx, forever, free)
	}
	return waited
}
