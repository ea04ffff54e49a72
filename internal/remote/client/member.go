package client

import (
	"errors"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

var (
	errNonsense      = errors.New("the node has sent something that makes no sense")
	errSharedAddress = errors.New("another node advertises the same address: give each its own --advertise")
)

// member is one session with a node. A node that comes back is a new member.
type member struct {
	address  string
	instance uint64
	session  *wire.Session
	opened   *messages.Opened
	// The fleet's mutex guards these.
	pulse  *messages.Pulse
	answer *messages.Note
	// hosted holds the agents that have ever been placed on it.
	hosted map[algorithm.ID]bool
}

func (m *member) alive() bool { return m.session.Err() == nil }

// Listener hears from the nodes, on several goroutines.
type Listener struct {
	// Deliver takes the envelopes for the supervisor.
	Deliver func(*messages.Envelope) bool
	// Wake asks for a call of Deployment.Tend.
	Wake func()
}

// learn dials the addresses that are new. It needs the mutex.
func (f *Fleet) learn(addresses []string) {
	for _, address := range addresses {
		if f.contacts[address] == nil {
			f.contacts[address] = &contact{name: address}
			f.seek(address)
		}
	}
}

func (f *Fleet) keepSeeking() {
	ticker := time.NewTicker(wire.Beat)
	defer ticker.Stop()
	for {
		select {
		case <-f.ctx.Done():
			return
		case <-ticker.C:
		}
		f.followRevocations()
		f.update(func() {
			f.standAside()
			for address := range f.contacts {
				f.seek(address)
			}
		})
	}
}

// seek dials an address unless its node is a member. It needs the mutex.
func (f *Fleet) seek(address string) {
	c := f.contacts[address]
	if m := f.members[c.name]; c.session != 0 || m != nil && m.alive() || time.Now().Before(c.notBefore) {
		return
	}
	if f.retired || f.ctx.Err() != nil || c.rank > f.barrier() || f.queuedAt(c.name) {
		return
	}
	open := f.nextOpen()
	c.session = open.Session
	go func() {
		err := f.attend(address, c, open)
		f.update(func() {
			c.session, c.link = 0, nil
			c.fail(err)
			if wire.IsRefusal(err) || wire.IsBusy(err) {
				c.notBefore = time.Now().Add(refusalRest)
			}
			if errors.Is(err, errGaveWay) {
				f.seek(address)
			}
		})
	}()
}

// queuedAt reports whether a session waits at the node of this name, by whatever address. It needs the mutex.
func (f *Fleet) queuedAt(name string) bool {
	for _, c := range f.contacts {
		if c.name == name && c.waiting != nil {
			return true
		}
	}
	return false
}

// fail notes why a session has ended, unless err is nil. A node that was left for another's sake is still to be tried.
func (c *contact) fail(err error) {
	if err != nil {
		c.tried, c.err = !errors.Is(err, errGaveWay), err
	}
}

// nextOpen returns the Open of a new session, which spares all that are under way. It needs the mutex.
func (f *Fleet) nextOpen() *messages.Open {
	f.sessions++
	open := proto.CloneOf(f.open)
	open.Session = f.sessions
	for _, c := range f.contacts {
		if c.session != 0 {
			open.Spared = append(open.Spared, c.session)
		}
	}
	return open
}

// attend holds a session until it ends, and returns why. It returns nil if another address has led to the same node.
func (f *Fleet) attend(address string, c *contact, open *messages.Open) error {
	session, welcome, err := wire.Dial(f.ctx, address, f.security, &messages.Note{Body: &messages.Note_Open{Open: open}})
	if err != nil {
		return err
	}
	defer session.Close(nil)
	m := &member{address: welcome.Address, instance: welcome.Instance, session: session, hosted: map[algorithm.ID]bool{}}
	f.sendAssumptions(session, welcome.Part)
	answer, err := f.awaitOpened(c, session, welcome)
	redundant := answer.GetOpened().GetRedundant()
	f.update(func() {
		if err == nil && !redundant {
			err = f.enrol(m, answer.GetOpened())
		}
		if !errors.Is(err, errSharedAddress) {
			c.name = m.address
		}
		f.learn(welcome.Members)
		if c.waiting != nil {
			c.waiting = nil
			f.rejoin()
		}
	})
	if redundant || errors.Is(err, errSharedAddress) {
		return err
	}
	if err == nil {
		err = f.listen(m)
	}
	f.update(func() {
		for _, alias := range f.contacts {
			if alias.name == m.address {
				alias.fail(err)
			}
		}
	})
	return err
}

// enrol makes a member of a node that has answered Open. It needs the mutex.
func (f *Fleet) enrol(m *member, opened *messages.Opened) error {
	if opened == nil {
		return errNonsense
	}
	if err := m.checkOffer(opened.Part); err != nil {
		return err
	}
	switch earlier := f.members[m.address]; {
	case earlier != nil && earlier.alive() && earlier.instance != m.instance:
		return errSharedAddress
	case earlier != nil:
		earlier.session.Close(errors.New("the node has dropped the job")) // or this session would have been redundant
	}
	m.opened = opened
	f.members[m.address] = m
	f.savers[opened.Part.GetName()] = opened.Saves
	return nil
}

// listen takes a member's notes until its session ends.
func (f *Fleet) listen(m *member) error {
	for {
		note, err := m.session.Receive(f.ctx)
		if err != nil {
			return err
		}
		if envelope := note.GetEnvelope(); envelope != nil {
			f.deliver(m, envelope)
		} else {
			f.update(func() { f.take(m, note) })
		}
	}
}

func (f *Fleet) deliver(m *member, envelope *messages.Envelope) {
	f.mutex.Lock()
	deliver := f.listener.Deliver
	counts := f.speaksFor(m, envelope.From)
	f.mutex.Unlock()
	if deliver != nil && counts {
		deliver(envelope)
	}
}

// take needs the mutex.
func (f *Fleet) take(m *member, note *messages.Note) {
	switch {
	case note.GetPulse() != nil:
		m.pulse = note.GetPulse()
		f.learn(m.pulse.Members)
		for _, done := range m.pulse.Loads {
			if f.speaksFor(m, done.Agent) {
				load := &f.loads[done.Agent]
				load.Messages, load.Checks, load.Dropped = load.Messages+done.Messages, load.Checks+done.Checks, load.Dropped+done.Dropped
			}
		}
	case note.GetFailure() != nil:
		if f.speaksFor(m, note.GetFailure().Agent) {
			f.failures = append(f.failures, note.GetFailure())
		}
	case note.GetEvaluation() != nil, note.GetSaved() != nil:
		m.answer = note
	default:
		m.session.Close(errNonsense)
	}
}
