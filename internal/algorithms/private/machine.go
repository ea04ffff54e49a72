package private

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/private/secret"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/messages"
)

// machine is an owner's agent. The first three also compute.
type machine struct {
	algorithm.Setup
	plan   *plan
	digest []byte
	seat   parts.Seat
	home   *home
	random io.Reader
	// stopped is set once the machine will do no more.
	stopped bool

	// A computing agent collects a deal from each owner, and then runs its circuit on the passes as they come.
	deals   map[algorithm.ID][]byte
	passes  [][]byte
	circuit *coroutine

	reveals map[algorithm.ID]*messages.Reveal
}

func computes(agent algorithm.ID) bool { return agent >= 0 && agent < secret.Parties }

// Peers implements algorithm.Machine. Only the supervisor can act on a restart.
func (*machine) Peers() []algorithm.ID { return nil }

// PeerRestarted implements algorithm.Machine. Nothing is ever sent again, and least of all to a new incarnation.
func (m *machine) PeerRestarted(algorithm.ID) { m.stopped = true }

// Start implements algorithm.Machine.
func (m *machine) Start() {
	m.deals, m.reveals = map[algorithm.ID][]byte{}, map[algorithm.ID]*messages.Reveal{}
	if m.Incarnation > 0 || !m.home.eliminate(m.Runtime) {
		m.stopped = true
		return
	}
	for party, dealt := range secret.Deal(m.random, m.home.numbers()) {
		m.tell(algorithm.ID(party), &messages.Deal{Plan: m.digest, Numbers: dealt})
	}
}

func (m *machine) tell(to algorithm.ID, message algorithm.Message) {
	if to == m.Role.Id {
		m.Receive(to, message)
	} else {
		m.Send(to, message)
	}
}

// Receive implements algorithm.Machine. It takes each message only from an agent whose part it is to send it.
func (m *machine) Receive(from algorithm.ID, message algorithm.Message) {
	if m.stopped || from == algorithm.Supervisor {
		return
	}
	switch message := message.(type) {
	case *messages.Deal:
		if !bytes.Equal(message.Plan, m.digest) {
			m.refuse(errors.New("the owners have been given different plans"))
		} else if computes(m.Role.Id) && m.circuit == nil {
			m.deals[from] = message.Numbers
		}
	case *messages.Pass:
		if computes(m.Role.Id) && from == (m.Role.Id+1)%secret.Parties {
			m.passes = append(m.passes, message.Masked)
		}
	case *messages.Reveal:
		if computes(from) {
			m.reveals[from] = message
		}
	}
}

// Flush implements algorithm.Machine.
func (m *machine) Flush() {
	if !m.stopped && len(m.deals) == int(m.Agents) {
		m.startCircuit()
	}
	for !m.stopped && m.circuit != nil && len(m.passes) > 0 {
		received := m.passes[0]
		m.passes = slices.Delete(m.passes, 0, 1)
		m.advance(received)
	}
	if !m.stopped && len(m.reveals) == secret.Parties {
		m.finish()
	}
}

func (m *machine) startCircuit() {
	deals := make([][]byte, m.Agents)
	for owner, dealt := range m.deals {
		deals[owner] = dealt
	}
	clear(m.deals)
	p, index, random := m.plan, int(m.Role.Id), m.random
	m.circuit = newCoroutine(func(ring secret.Ring) outcome { return runCircuit(p, secret.NewParty(index, random, ring), deals) })
	m.advance(nil)
}

func (m *machine) advance(received []byte) {
	if sent, more := m.circuit.resume(received); more {
		m.Send((m.Role.Id+secret.Parties-1)%secret.Parties, &messages.Pass{Masked: sent})
		return
	}
	ended := m.circuit.outcome
	m.circuit = nil
	if ended.disagreement != nil {
		m.refuse(ended.disagreement)
		return
	}
	for owner, piece := range ended.pieces {
		m.tell(algorithm.ID(owner), &messages.Reveal{Feasible: ended.feasible, Piece: piece})
	}
}

func (m *machine) refuse(reason error) {
	m.stopped = true
	m.seat.Refuse(reason)
}

// finish hands the owner its values, and tells the supervisor no more than whether there are any.
func (m *machine) finish() {
	m.stopped = true
	var pieces [secret.Parties][]byte
	for party, reveal := range m.reveals {
		if reveal.Feasible != m.reveals[0].Feasible {
			panic("the computing agents differ on whether there is a solution")
		}
		pieces[party] = reveal.Piece
	}
	if !m.reveals[0].Feasible {
		m.ReportLower(m.Top)
		return
	}
	m.seat.Keep(m.home.complete(m.readValues(pieces), secret.NewRandom(m.random)))
	m.ReportAssignment([]algorithm.ID{m.Role.Id}, []int32{0}, 0)
}

// readValues returns those of plan.boundaryOf.
func (m *machine) readValues(pieces [secret.Parties][]byte) (values []int32) {
	variables, count := m.plan.boundaryOf(int(m.Role.Id)), 0
	for _, variable := range variables {
		count += int(m.plan.sizes[variable])
	}
	bits := secret.Combine(pieces, count)
	for _, variable := range variables {
		own := bits[:m.plan.sizes[variable]]
		if bytes.Count(own, []byte{1}) != 1 {
			panic("the revealed pieces do not name one value")
		}
		values, bits = append(values, int32(bytes.IndexByte(own, 1))), bits[len(own):]
	}
	return values
}
