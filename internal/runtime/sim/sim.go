// Package sim is the deterministic simulator. It drives the same agents as the actor runtime, in the
// paper's cycles: in each, every agent takes all its incoming messages and sends all its outgoing ones.
package sim

import (
	"context"
	"fmt"
	"reflect"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/referee"
	"github.com/adopt/adopt/messages"
)

// Options makes a simulation harsher, or watches it. The zero value is the paper's model.
type Options struct {
	Network Network
	// Encode passes every share and message through protobuf, so that agents have no memory in common, as on a cluster.
	// It also fails an agent that changes a message which it has sent, as that would break a run on actors.
	Encode bool
	// Observe sees each message that a machine sends.
	Observe func(cycle int64, from, to algorithm.ID, message algorithm.Message)
}

// Simulation is one run.
type Simulation struct {
	Referee *referee.Referee
	ctx     context.Context
	observe func(cycle int64, from, to algorithm.ID, message algorithm.Message)
	network *network
	program *agent.Program
	encode  bool
	// seats holds the supervisor, then the agents.
	seats []*seat
	// due lists the agents that have something to do in the next cycle.
	due []*seat
	// alarms holds, by cycle, the agents that have asked for it. Some may have asked for another since.
	alarms map[int64][]*seat
	cycle  int64
	bytes  int64
	counts []typeCount
}

// typeCount counts the messages of the sample's type.
type typeCount struct {
	sample algorithm.Message
	count  int64
}

// New returns the simulation of an ordered plan, before its first cycle. ctx interrupts long computations.
func New(ctx context.Context, plan *job.Plan, shares []*messages.Share, options Options) (*Simulation, error) {
	program, err := agent.NewProgram(plan.Job, plan.Algorithm, plan.Operator)
	if err != nil {
		return nil, err
	}
	s := &Simulation{
		Referee: referee.New(plan), ctx: ctx, observe: options.Observe, network: newNetwork(options.Network, plan.Job),
		program: program, encode: options.Encode, alarms: map[int64][]*seat{},
	}
	add := func(id algorithm.ID, build agent.Builder) {
		seat := &seat{simulation: s, id: id}
		seat.agent.Init(program, id, build, seat, s.count)
		s.seats = append(s.seats, seat)
	}
	add(algorithm.Supervisor, s.Referee.Build)
	for id, share := range shares {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if s.encode {
			share = proto.CloneOf(share)
		}
		add(algorithm.ID(id), program.Builder(share))
		s.wake(s.seatOf(algorithm.ID(id)))
	}
	return s, nil
}

// Step runs one cycle. It fails if an agent keeps crashing, or panics by itself.
func (s *Simulation) Step() error {
	s.cycle++
	for _, packet := range s.network.arrivals(s.cycle) {
		s.deliver(packet)
	}
	for _, seat := range s.alarms[s.cycle] {
		if seat.alarm == s.cycle {
			s.wake(seat)
		}
	}
	delete(s.alarms, s.cycle)
	due := s.due
	s.due = make([]*seat, 0, len(due))
	for _, seat := range due {
		// One cycle of a large problem can outlast a timeout.
		seat.due = false
		if s.ctx.Err() != nil || s.network.stalls() {
			s.wake(seat)
		} else if err := s.run(seat); err != nil {
			return err
		}
	}
	// The supervisor only watches, so what it is told costs no cycle.
	if err := s.run(s.seatOf(algorithm.Supervisor)); err != nil {
		return err
	}
	quiet := len(s.due) == 0 && len(s.alarms) == 0 && s.network.empty() && !s.seatOf(algorithm.Supervisor).agent.Waiting()
	// An agent that ctx has interrupted falls silent too, with its work undone.
	if quiet && s.ctx.Err() == nil && !s.Referee.Ended() {
		s.Referee.Quiet()
	}
	return nil
}

// Cycle returns the number of cycles run.
func (s *Simulation) Cycle() int64 { return s.cycle }

// Machine returns an agent's present machine, or nil while the agent is down.
func (s *Simulation) Machine(id algorithm.ID) algorithm.Machine {
	if seat := s.seatOf(id); seat.running {
		return seat.agent.Machine()
	}
	return nil
}

// Load returns the work that an agent, or the supervisor, has done.
func (s *Simulation) Load(id algorithm.ID) agent.Load { return s.seatOf(id).agent.Load() }

// Backlog returns the most messages that await acknowledgement on any one link.
func (s *Simulation) Backlog() (most int) {
	for _, seat := range s.seats {
		if seat.running {
			most = max(most, seat.agent.Backlog())
		}
	}
	return most
}

// Crash makes an agent lose all that it has learnt. It starts anew in the next cycle, unless it keeps crashing.
func (s *Simulation) Crash(id algorithm.ID) error {
	seat := s.seatOf(id)
	seat.running = false
	seat.incarnation++
	s.wake(seat)
	return s.Referee.Failed(id, agent.ErrCrash.Error(), true)
}

// StopFaults ends all injected faults and partitions. Delays go on.
func (s *Simulation) StopFaults() {
	s.network.heal()
	for _, seat := range s.seats {
		seat.agent.StopFaults()
	}
}

// Measure fills in the metrics that only the simulator has.
func (s *Simulation) Measure(metrics *dcop.Metrics) {
	metrics.Cycles, metrics.Bytes, metrics.MessagesByType = new(s.cycle), s.bytes, map[string]int64{}
	for _, counted := range s.counts {
		metrics.MessagesByType[s.program.Algorithm.Kind(counted.sample)] += counted.count
	}
	for _, seat := range s.seats {
		metrics.NonConcurrentChecks = max(metrics.NonConcurrentChecks, seat.clock())
	}
}

func (s *Simulation) seatOf(id algorithm.ID) *seat { return s.seats[id+1] }

func (s *Simulation) wake(seat *seat) {
	if !seat.due && seat.id != algorithm.Supervisor {
		seat.due, s.due = true, append(s.due, seat)
	}
}

func (s *Simulation) deliver(packet packet) {
	seat := s.seatOf(packet.envelope.To)
	seat.inbox = append(seat.inbox, packet)
	s.wake(seat)
}

func (s *Simulation) run(seat *seat) error {
	reason := seat.work()
	if reason == nil {
		if seat.agent.Waiting() {
			s.wake(seat)
		}
		return nil
	}
	if agent.IsOver(reason) {
		return nil
	}
	if !agent.IsCrash(reason) {
		// A machine is deterministic here, so a restart would only hide its bug.
		return s.Referee.GiveUp(seat.id, fmt.Sprint(reason))
	}
	return s.Crash(seat.id)
}

func (s *Simulation) count(from, to algorithm.ID, message algorithm.Message) {
	if s.observe != nil {
		s.observe(s.cycle, from, to, message)
	}
	s.bytes += int64(proto.Size(message))
	for i := range s.counts {
		if reflect.TypeOf(s.counts[i].sample) == reflect.TypeOf(message) {
			s.counts[i].count++
			return
		}
	}
	s.counts = append(s.counts, typeCount{message, 1})
}
