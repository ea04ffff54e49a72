// Package link turns a network that loses, repeats, delays and reorders messages, between agents that
// restart, into the links that algorithm.Machine is promised. It is pure: time comes in as ticks.
package link

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

// Receiver is the part of a machine that an endpoint calls.
type Receiver interface {
	Receive(from algorithm.ID, message algorithm.Message)
	PeerRestarted(peer algorithm.ID)
}

// Carrier takes an endpoint's envelopes.
type Carrier interface {
	Carry(envelope *Envelope)
	// Reliable reports whether envelopes to a peer arrive once and in order, although the network as a whole is lossy.
	Reliable(peer algorithm.ID) bool
}

// Endpoint is one incarnation's end of all its links.
type Endpoint struct {
	self           algorithm.ID
	incarnation    uint64
	carrier        Carrier
	network        *Network
	sessions       map[algorithm.ID]*session
	owing          []*session // have an acknowledgement to send
	waiting        []*session // have payloads that await acknowledgement, or had at the last tick
	unacknowledged int        // payloads, in all sessions
}

// NewEndpoint returns an endpoint that hands its envelopes to a carrier.
func NewEndpoint(self algorithm.ID, incarnation uint64, network *Network, carrier Carrier) *Endpoint {
	return &Endpoint{self: self, incarnation: incarnation, network: network, carrier: carrier}
}

// Greet tells a peer of this incarnation, unless it is the first.
func (e *Endpoint) Greet(peer algorithm.ID) {
	if e.incarnation > 0 {
		e.sessionWith(peer)
	}
}

// Send sends a message to the latest incarnation of the peer that this endpoint knows of.
func (e *Endpoint) Send(to algorithm.ID, message algorithm.Message) {
	if e.undisturbed() || e.direct(to) {
		envelope := e.network.takeSpare()
		envelope.From, envelope.To, envelope.Message = e.self, to, message
		e.carrier.Carry(envelope)
		return
	}
	e.send(e.sessionWith(to), message)
}

// Receive takes an envelope from the network, and passes on the messages that are next in order.
// If the link is reliable, the caller must not use the envelope again.
func (e *Endpoint) Receive(envelope *Envelope, receiver Receiver) {
	unnumbered := envelope.Sequence == 0 && envelope.Message != nil
	if envelope.FromIncarnation == 0 && (e.undisturbed() || unnumbered && e.direct(envelope.From)) {
		from, message := envelope.From, envelope.Message
		e.network.putSpare(envelope)
		deliver(from, message, receiver)
		return
	}
	s := e.sessionWith(envelope.From)
	if envelope.FromIncarnation < s.incarnation {
		return
	}
	if envelope.FromIncarnation > s.incarnation {
		e.unacknowledged -= len(s.unacknowledged)
		s.reset(envelope.FromIncarnation)
		e.introduce(s)
		receiver.PeerRestarted(s.peer)
	}
	if envelope.ToIncarnation != e.incarnation {
		return
	}
	message := envelope.Message
	if message != nil && envelope.Sequence == 0 {
		deliver(s.peer, message, receiver)
		return
	}
	e.unacknowledged -= s.acknowledge(envelope.Acknowledged)
	if message != nil {
		e.owe(s)
		s.hold(envelope.Sequence, message)
	}
	e.transmitBacklog(s)
	for next := s.next(); next != nil; next = s.next() {
		deliver(s.peer, next, receiver)
	}
}

// Flush sends the acknowledgements that no payload has carried. Call it after each batch.
func (e *Endpoint) Flush() {
	for _, s := range e.owing {
		if s.owed {
			e.transmitOn(s, 0, nil)
		}
	}
	e.owing = e.owing[:0]
}

// Waiting reports whether the endpoint needs ticks.
func (e *Endpoint) Waiting() bool { return len(e.waiting) > 0 }

// Acknowledged reports whether no payload awaits acknowledgement.
func (e *Endpoint) Acknowledged() bool { return e.unacknowledged == 0 }

// Backlog returns the most messages that await acknowledgement on any one link.
func (e *Endpoint) Backlog() (most int) {
	for _, s := range e.waiting {
		most = max(most, len(s.unacknowledged))
	}
	return most
}

// Tick resends what has gone unacknowledged for too long.
func (e *Endpoint) Tick() {
	still := e.waiting[:0]
	for _, s := range e.waiting {
		s.listed = len(s.unacknowledged) > 0
		if !s.listed {
			continue
		}
		still = append(still, s)
		if s.overdue() {
			for i, message := range s.unacknowledged[:s.inFlight] {
				e.transmitOn(s, s.acknowledged+uint64(i)+1, message)
			}
		}
	}
	e.waiting = still
}

// undisturbed reports whether links are reliable and no restart is known, so that they need no state.
func (e *Endpoint) undisturbed() bool {
	return !e.network.Lossy && e.incarnation == 0 && e.sessions == nil
}

// direct is undisturbed for one link of a lossy network: it is reliable, and has had no need of a session yet.
func (e *Endpoint) direct(peer algorithm.ID) bool {
	return e.incarnation == 0 && e.carrier.Reliable(peer) && e.sessions[peer] == nil
}

func (e *Endpoint) sessionWith(peer algorithm.ID) *session {
	s := e.sessions[peer]
	if s == nil {
		if e.sessions == nil {
			e.sessions = map[algorithm.ID]*session{}
		}
		s = &session{peer: peer}
		e.sessions[peer] = s
		e.introduce(s)
	}
	return s
}

// introduce opens a session. A peer assumes incarnation 0 until it hears otherwise.
func (e *Endpoint) introduce(s *session) {
	if e.incarnation > 0 {
		e.send(s, &messages.Hello{})
	}
}

func (e *Endpoint) send(s *session, message algorithm.Message) {
	// A payload without a number is delivered as it comes, so it must not overtake one that has a number.
	if !e.network.Lossy || len(s.unacknowledged) == 0 && e.carrier.Reliable(s.peer) {
		e.carrier.Carry(&Envelope{From: e.self, To: s.peer, FromIncarnation: e.incarnation, ToIncarnation: s.incarnation, Message: message})
		return
	}
	e.unacknowledged += s.enqueue(message, e.network.Supersedes)
	if !s.listed {
		s.listed = true
		e.waiting = append(e.waiting, s)
	}
	e.transmitBacklog(s)
}

func (e *Endpoint) transmitBacklog(s *session) {
	for s.inFlight < min(len(s.unacknowledged), window) {
		s.inFlight++
		e.transmitOn(s, s.acknowledged+uint64(s.inFlight), s.unacknowledged[s.inFlight-1])
	}
}

func (e *Endpoint) transmitOn(s *session, sequence uint64, message algorithm.Message) {
	envelope := &Envelope{
		From: e.self, To: s.peer,
		FromIncarnation: e.incarnation, ToIncarnation: s.incarnation,
		Sequence: sequence, Acknowledged: s.delivered, Message: message,
	}
	s.owed = false
	e.carrier.Carry(envelope)
}

func (e *Endpoint) owe(s *session) {
	if !s.owed {
		s.owed = true
		e.owing = append(e.owing, s)
	}
}

func deliver(from algorithm.ID, message algorithm.Message, receiver Receiver) {
	if _, hello := message.(*messages.Hello); message != nil && !hello {
		receiver.Receive(from, message)
	}
}
