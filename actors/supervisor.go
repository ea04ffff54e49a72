package actors

import (
	"context"
	"fmt"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/link"
	"github.com/adopt/adopt/internal/runtime/referee"
	"github.com/adopt/adopt/messages"
)

// crew is where the agents of a run live.
type crew interface {
	// hostOptions says how the supervisor's host reaches agents in other processes.
	hostOptions() hostOptions
	// launch has the supervisor order the plan, and starts its agents. It runs in the supervisor's actor.
	launch(ctx actor.Context, s *supervisor) error
	// tend looks after agents elsewhere. It runs in the supervisor's actor, after each batch that does not end the run.
	tend(s *supervisor) error
}

// supervisor is the actor that orders the agents, starts them, restarts those that fail, and gathers their result.
type supervisor struct {
	*run
	parent
	ctx  context.Context
	crew crew
	// self runs the referee as a variable runs any machine, which gives it links to the agents.
	self *variable
	// ended takes the reason for the end of the run, which is nil if the agents have ended it.
	ended chan error
	over  bool
}

// supervise runs the agents as actors, until they come to their end, one keeps failing or ctx ends.
func (r *run) supervise(ctx context.Context, crew crew) error {
	program, err := agent.NewProgram(r.plan.Job, r.plan.Algorithm, r.plan.Operator)
	if err != nil {
		return err
	}
	h := newHost(ctx, program, crew.hostOptions())
	defer h.Close()
	s := &supervisor{run: r, ctx: ctx, crew: crew, ended: make(chan error, 1)}
	s.parent = parent{h, s.takeFailure}
	var idle <-chan struct{}
	if h.options.elsewhere == nil {
		idle = h.Watch()
	}
	s.self = h.newVariable()
	h.spawnTop(s, &s.self.Mailbox)
	pulse := time.NewTicker(heartbeat)
	defer pulse.Stop()
	for {
		select {
		case err := <-s.ended:
			return err
		case <-ctx.Done():
			return nil
		case <-pulse.C:
			s.wake()
		case <-idle:
			if _, resting := h.rest(); resting && ctx.Err() == nil {
				s.self.Mailbox.PostUserMessage(quiet{})
			}
		}
	}
}

// quiet tells the supervisor that no agent has anything left to do.
type quiet struct{}

// Receive implements actor.Actor.
func (s *supervisor) Receive(ctx actor.Context) {
	if s.over {
		return
	}
	// Nobody could restart the supervisor, so its failure is that of the run.
	defer func() {
		if reason := recover(); reason != nil {
			s.end(fmt.Errorf("the supervisor failed: %v", reason))
		}
	}()
	var err error
	switch ctx.Message().(type) {
	case *actor.Started:
		err = s.crew.launch(ctx, s)
	case *link.Envelope, *messages.Tick, unreadable:
		s.self.Receive(ctx)
	case quiet:
		s.referee.Quiet()
	case *messages.Drained:
		s.self.Receive(ctx)
		err = s.endBatch()
	}
	if err != nil {
		s.end(err)
	}
}

// wake has the supervisor end a batch. Any goroutine may call it.
func (s *supervisor) wake() { s.self.Mailbox.PostUserMessage(&messages.Drained{}) }

// order gives the agents their roles, and starts the referee.
func (s *supervisor) order() error {
	if err := s.plan.Order(s.ctx); err != nil {
		return err
	}
	// Ordering lets the algorithm add its plan to the job.
	if err := s.host.program.Reopen(); err != nil {
		return err
	}
	s.referee, s.load = referee.New(s.plan), s.host.load
	s.self.register(algorithm.Supervisor, s.referee.Build, 0)
	s.self.start()
	return nil
}

func (s *supervisor) endBatch() error {
	s.report()
	s.lookAhead(s.ctx)
	if !s.referee.Ended() {
		if err := s.crew.tend(s); err != nil {
			return err
		}
	}
	if s.referee.Ended() {
		s.end(nil)
	}
	return nil
}

// takeFailure records an agent's failure, and reports whether the run goes on.
func (s *supervisor) takeFailure(failure *messages.AgentFailure) bool {
	if s.over {
		return false
	}
	if err := s.referee.Failed(failure.Agent, failure.Cause, failure.Injected); err != nil {
		s.end(err)
	}
	return !s.over
}

func (s *supervisor) end(err error) {
	if !s.over {
		s.over = true
		s.ended <- err
	}
}
