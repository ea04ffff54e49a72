// Package agent joins one machine to its links, its injected faults and its counters.
// It is pure, and is what both the actors and the simulator run.
package agent

import (
	"errors"
	"sync/atomic"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/runtime/link"
)

// An agent asks whether the run is over after each 1<<lookBits checks of one batch, which take some milliseconds.
const lookBits = 20

// ErrOver unwinds a machine that is still at work when its run is over. That is no failure of the agent.
var ErrOver = errors.New("the run is over")

// IsOver reports whether a recovered panic is ErrOver.
func IsOver(reason any) bool {
	err, ok := reason.(error)
	return ok && errors.Is(err, ErrOver)
}

// World is what a runtime does for an agent.
type World interface {
	// Transmit puts an envelope on the network.
	Transmit(envelope *link.Envelope)
	// Nearby reports whether envelopes reach an agent without crossing a network.
	Nearby(peer algorithm.ID) bool
	// These are algorithm.Runtime's.
	Parallel(tasks int, work func(task int)) bool
	Now() int64
	WakeAt(cycle int64)
}

// Load is the work that an agent has done in all its incarnations.
type Load struct{ Messages, Checks, Dropped int64 }

// Plus returns the work of two together.
func (l Load) Plus(other Load) Load {
	return Load{l.Messages + other.Messages, l.Checks + other.Checks, l.Dropped + other.Dropped}
}

// Builder makes the machine of one incarnation.
type Builder func(incarnation uint64, runtime algorithm.Runtime) algorithm.Machine

// Observer sees each message that a machine sends.
type Observer func(from, to algorithm.ID, message algorithm.Message)

// Agent outlives its machines. Only Load may be called from several goroutines.
type Agent struct {
	World
	id    algorithm.ID
	links *link.Network
	// disturbed is set if faults are injected into links.
	disturbed bool
	build     Builder
	observe   Observer
	injector  *injector

	machine  algorithm.Machine
	endpoint link.Endpoint
	// overtaken holds the envelopes that are kept back until the next tick.
	overtaken []*link.Envelope

	// Counters are published once a batch, which keeps atomic operations off the path of a message.
	unpublished               Load
	messages, checks, dropped atomic.Int64
}

// Init makes an unused agent one that has not started. It must not move afterwards. The observer may be nil.
func (a *Agent) Init(program *Program, id algorithm.ID, build Builder, world World, observe Observer) {
	a.World, a.id, a.build, a.observe = world, id, build, observe
	a.links, a.disturbed, a.injector = &program.links, Disturbs(program.Job.Faults), newInjector(program.Job, id)
}

// Start begins an incarnation with a new machine and new links. Flush must follow.
func (a *Agent) Start(incarnation uint64) {
	a.endpoint, a.overtaken = *link.NewEndpoint(a.id, incarnation, a.links, (*carrier)(a)), nil
	a.WakeAt(0)
	a.machine = a.build(incarnation, a)
	if incarnation > 0 {
		a.endpoint.Greet(algorithm.Supervisor)
		for _, peer := range a.machine.Peers() {
			a.endpoint.Greet(peer)
		}
	}
	a.machine.Start()
}

// Receive takes an envelope from the network. It panics with ErrCrash where a crash is injected.
func (a *Agent) Receive(envelope *link.Envelope) { a.endpoint.Receive(envelope, (*receiver)(a)) }

// Flush ends a batch.
func (a *Agent) Flush() {
	a.machine.Flush()
	a.endpoint.Flush()
	publish(&a.messages, &a.unpublished.Messages)
	publish(&a.checks, &a.unpublished.Checks)
	publish(&a.dropped, &a.unpublished.Dropped)
}

// Waiting reports whether the agent needs ticks.
func (a *Agent) Waiting() bool { return len(a.overtaken) > 0 || a.endpoint.Waiting() }

// Tick lets time pass.
func (a *Agent) Tick() {
	for _, envelope := range a.overtaken {
		a.Transmit(envelope)
	}
	a.overtaken = nil
	a.endpoint.Tick()
}

// Acknowledged reports whether all that the agent has sent is known to have arrived.
func (a *Agent) Acknowledged() bool { return a.endpoint.Acknowledged() }

// Backlog returns the most messages that await acknowledgement on any one of the agent's links.
func (a *Agent) Backlog() int { return a.endpoint.Backlog() }

// Machine returns the present machine, for tests to audit.
func (a *Agent) Machine() algorithm.Machine { return a.machine }

// Load returns the work done up to the last Flush.
func (a *Agent) Load() Load { return Load{a.messages.Load(), a.checks.Load(), a.dropped.Load()} }

// StopFaults ends the injection of faults.
func (a *Agent) StopFaults() { a.injector = nil }

// Send implements algorithm.Runtime.
func (a *Agent) Send(to algorithm.ID, message algorithm.Message) {
	a.unpublished.Messages++
	if a.observe != nil {
		a.observe(a.id, to, message)
	}
	a.endpoint.Send(to, message)
}

// CountChecks implements algorithm.Runtime. In a long batch, it panics with ErrOver once the run is over.
func (a *Agent) CountChecks(checks int) {
	before := a.unpublished.Checks
	a.unpublished.Checks += int64(checks)
	if before>>lookBits != a.unpublished.Checks>>lookBits && !a.Parallel(0, nil) {
		panic(ErrOver)
	}
}

// Checks returns the checks made up to this moment.
func (a *Agent) Checks() int64 { return a.checks.Load() + a.unpublished.Checks }

func (a *Agent) transmit(envelope *link.Envelope) {
	if a.injector == nil {
		a.Transmit(envelope)
		return
	}
	copies := a.injector.Copies()
	if copies == 0 {
		a.unpublished.Dropped++
	}
	for range copies {
		if a.injector.Overtaken() {
			a.overtaken = append(a.overtaken, envelope)
		} else {
			a.Transmit(envelope)
		}
	}
}

func publish(counter *atomic.Int64, unpublished *int64) {
	if *unpublished != 0 {
		counter.Add(*unpublished)
		*unpublished = 0
	}
}

// carrier is the network as the agent's endpoint sees it.
type carrier Agent

func (c *carrier) Carry(envelope *link.Envelope) { (*Agent)(c).transmit(envelope) }

func (c *carrier) Reliable(peer algorithm.ID) bool { return !c.disturbed && c.Nearby(peer) }

// receiver is the agent as its endpoint sees it.
type receiver Agent

func (r *receiver) Receive(from algorithm.ID, message algorithm.Message) {
	if r.id != algorithm.Supervisor {
		r.injector.MaybeCrash()
	}
	r.machine.Receive(from, message)
}

func (r *receiver) PeerRestarted(peer algorithm.ID) { r.machine.PeerRestarted(peer) }
