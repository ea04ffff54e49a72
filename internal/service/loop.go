package service

import (
	"context"
	"errors"
	"time"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/lasting"
)

const (
	// A solve begins once no change has come for quiet, or longestBurst after the first. The former delays every plan,
	// and a client that pauses for longer between changes gets a solve for each.
	quiet, longestBurst = 10 * time.Millisecond, 250 * time.Millisecond
	// A change ends a solve at once, unless the last was ended so too. Then it has a grace, which doubles each time,
	// so that a steady stream still gets plans. The longest is how long a change may have to wait for its solve to begin.
	leastGrace, longestGrace = 250 * time.Millisecond, 8 * time.Second
	// retryPause follows a solve that has failed through no fault of the problem.
	retryPause = time.Second
)

// loop keeps one problem's plan up to date. Only its goroutine, and the solve that it waits for, touch its own fields.
type loop struct {
	service *Service
	*problem
	// parts is nil for a stored problem.
	parts *partsFollower

	// answered is the last version that needs no further solve.
	answered *version
	// start is the last finished plan that has an assignment, or nil.
	start *plan
	grace time.Duration
	// agents is set while the problem is narrow enough for them to last.
	agents *lasting.Agents
}

func (l *loop) run(ctx context.Context) {
	defer close(l.stopped)
	for {
		if _, err := l.state.Await(ctx, func(s state) bool { return s.wanted != l.answered }); err != nil {
			return
		}
		l.awaitQuiet(ctx)
		if l.parts == nil && !l.service.takeSeat(ctx) {
			return
		}
		again := l.plan(ctx, l.state.Load().wanted)
		if l.parts == nil {
			<-l.service.solving
		}
		if ctx.Err() != nil {
			return
		}
		if again {
			l.awaitChange(ctx, l.state.Load().wanted, retryPause)
		}
	}
}

// takeSeat waits for room among the solves, and reports false if ctx ends first.
func (s *Service) takeSeat(ctx context.Context) bool {
	s.queued.Add(1)
	defer s.queued.Add(-1)
	select {
	case s.solving <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (l *loop) awaitQuiet(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, longestBurst)
	defer cancel()
	for changed := true; changed; {
		changed = l.awaitChange(ctx, l.state.Load().wanted, quiet)
	}
}

// awaitChange reports whether another version has come in time.
func (l *loop) awaitChange(ctx context.Context, seen *version, patience time.Duration) bool {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	_, err := l.state.Await(ctx, func(s state) bool { return s.wanted != seen })
	return err == nil && ctx.Err() == nil
}

// plan runs one solve and publishes what comes of it. It reports whether that has failed, and is worth another try.
func (l *loop) plan(ctx context.Context, wanted *version) (again bool) {
	if wanted.standsBy {
		l.answered = wanted
		l.state.Update(func(s *state) { s.activity = standingBy })
		return false
	}
	l.state.Update(func(s *state) { s.activity, s.course = solving, course{version: wanted.number} })
	l.service.counters.solves.Inc()
	began := time.Now()
	solveCtx, end := context.WithCancel(ctx)
	defer end()
	go l.endIfOvertaken(solveCtx, wanted, l.grace, end)
	made, err := l.solve(solveCtx, wanted)

	ended := solveCtx.Err() != nil && (err != nil || made.Status == dcop.Interrupted)
	switch {
	case ctx.Err() != nil:
		return false
	case ended:
		l.grace = nextGrace(l.grace, time.Since(began))
		if err == nil && made.Assignment != nil {
			l.publish(made)
		}
	case err != nil:
		again = l.fail(wanted, err)
	default:
		l.answered = wanted
		l.finish(made)
	}
	l.rest()
	return again
}

func (l *loop) rest() {
	l.state.Update(func(s *state) {
		s.activity = queued
		if s.wanted == l.answered {
			s.activity, l.grace = idle, 0
		}
	})
}

// nextGrace starts anew after a long calm, which is no stream.
func nextGrace(grace, lasted time.Duration) time.Duration {
	if lasted > 2*longestGrace {
		return 0
	}
	return min(max(2*grace, leastGrace), longestGrace)
}

func (l *loop) endIfOvertaken(ctx context.Context, solved *version, grace time.Duration, end func()) {
	graceCtx, cancel := context.WithTimeout(ctx, grace)
	defer cancel()
	_, _ = l.state.Await(graceCtx, func(s state) bool { return s.wanted.standsBy })
	_, _ = l.state.Await(ctx, func(s state) bool { return s.wanted != solved })
	end()
}

func (l *loop) fail(wanted *version, err error) (again bool) {
	_, badInput := errors.AsType[*model.InputError](err)
	again = l.parts != nil && !badInput
	if !again {
		l.answered = wanted
	}
	if last := l.state.Load().failure; last == nil || last.err.Error() != err.Error() {
		l.service.log.Warn("solve failed", "problem", l.name, "version", wanted.number, "error", err)
	}
	l.service.counters.failed.Inc()
	l.state.Update(func(s *state) { s.failure = &failure{wanted.number, err, again} })
	return again
}

// publish makes a plan that is not finished the best so far.
func (l *loop) publish(made *plan) {
	if l.complete(made) {
		l.state.Update(func(s *state) { s.best = made })
	}
}

// finish stores a plan before anyone sees it, so that after a restart changes are counted from what clients have.
func (l *loop) finish(made *plan) {
	made.Finished = true
	if !l.complete(made) {
		return
	}
	var start []byte
	if made.Assignment != nil {
		l.start = made
	} else if l.start != nil {
		start = l.start.text
	}
	if l.parts == nil {
		if err := l.service.store.SavePlan(l.name, made.text, start); err != nil {
			l.service.log.Error("cannot store the plan", "problem", l.name, "error", err)
		}
	}
	l.service.counters.plans.Inc()
	l.service.log.Info("plan finished", "problem", l.name, "version", made.Version, "status", made.Status, "seconds", made.Metrics.Seconds)
	l.state.Update(func(s *state) {
		s.finished, s.best, s.failure = made, made, nil
		s.course = s.course.with(moment{made.Metrics.Seconds, made.LowerBound, made.UpperBound})
	})
}

func (l *loop) complete(made *plan) bool {
	if l.start != nil {
		made.before = l.start.Assignment
	}
	err := made.encode()
	if err != nil {
		l.state.Update(func(s *state) { s.failure = &failure{version: made.Version, err: err} })
	}
	return err == nil
}
