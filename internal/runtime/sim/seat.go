package sim

import (
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/link"
)

// seat is one agent's place in the simulation.
type seat struct {
	simulation  *Simulation
	id          algorithm.ID
	agent       agent.Agent
	incarnation uint64
	running     bool
	due         bool // in Simulation.due
	// As in an actor's mailbox, what follows the message of a crash is left for the next incarnation.
	inbox []packet
	// alarm is the cycle of the agent's last WakeAt.
	alarm int64
	// waited is how many checks of other agents this one has had to wait for.
	waited int64
}

// work runs the agent for one cycle, and returns what it panicked with, if it did.
func (s *seat) work() (reason any) {
	taken := 0
	defer func() {
		s.inbox = s.inbox[:copy(s.inbox, s.inbox[taken:])]
		reason = recover()
	}()
	if !s.running {
		s.agent.Start(s.incarnation)
		s.running = true
	}
	for taken < len(s.inbox) {
		packet := s.inbox[taken]
		taken++
		s.waited += max(0, packet.clock-s.clock())
		if packet.original != nil && !proto.Equal(packet.original, packet.envelope.Message) {
			panic(fmt.Sprintf("agent %d has changed a %T after sending it", packet.envelope.From, packet.original))
		}
		s.agent.Receive(packet.envelope)
	}
	if s.agent.Waiting() {
		s.agent.Tick()
	}
	s.agent.Flush()
	return nil
}

// clock counts the checks along the longest chain of cause and effect that ends here.
func (s *seat) clock() int64 { return s.waited + s.agent.Checks() }

// Transmit implements agent.World.
func (s *seat) Transmit(envelope *link.Envelope) {
	simulation, packet := s.simulation, packet{envelope: envelope, clock: s.clock()}
	if envelope.To < algorithm.Supervisor || envelope.To >= simulation.program.Job.Agents {
		panic(fmt.Sprintf("it has sent a message to agent %d, which does not exist", envelope.To))
	}
	if simulation.encode {
		packet.envelope, packet.original = throughProtobuf(envelope), envelope.Message
	}
	if envelope.To == algorithm.Supervisor && simulation.network.perfect() {
		simulation.deliver(packet)
	} else {
		simulation.network.send(simulation.cycle, packet)
	}
}

func throughProtobuf(envelope *link.Envelope) *link.Envelope {
	encoded, err := envelope.Encode()
	if err != nil {
		panic(err)
	}
	decoded, err := link.Decode(encoded)
	if err != nil {
		panic(err)
	}
	return decoded
}

// Nearby implements agent.World. A partition may come between any two agents.
func (*seat) Nearby(algorithm.ID) bool { return false }

// Now implements agent.World.
func (s *seat) Now() int64 { return s.simulation.cycle }

// WakeAt implements agent.World.
func (s *seat) WakeAt(cycle int64) {
	if cycle == 0 {
		s.alarm = 0
		return
	}
	cycle = max(cycle, s.simulation.cycle+1)
	if cycle != s.alarm {
		s.alarm = cycle
		s.simulation.alarms[cycle] = append(s.simulation.alarms[cycle], s)
	}
}

// Parallel implements agent.World.
func (s *seat) Parallel(tasks int, work func(task int)) bool {
	for task := range tasks {
		if s.simulation.ctx.Err() != nil {
			return false
		}
		work(task)
	}
	return s.simulation.ctx.Err() == nil
}
