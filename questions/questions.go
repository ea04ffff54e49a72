// Package questions asks why: why there is no plan, what if a value were fixed, why a variable has its value, what a
// limit is worth, and which plans come next. Each answer is a loop over one mechanism, a solve under assumptions that
// starts from the last answer.
//
// All functions take the problem, settings and options of actors.Solve, and so work on the nodes' parts too.
// Settings.Timeout is for the whole question. Progress, warnings and the trace are those of its first solve.
package questions

import (
	"context"
	"errors"
	"time"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
)

// Question adds to a solve. The zero value asks only for a minimal conflict, if there is no plan.
type Question struct {
	// Fix gives variables these values, and Forbid keeps them from these. A string also matches a value of that spelling.
	Fix, Forbid []dcop.Binding
	// Solutions asks Solve for so many distinct plans, in Result.Solutions.
	Solutions int
	// ConflictTime bounds the search for each minimal conflict. 0 allows 1.5 s, or 10 s on a cluster, and half as
	// long as it took to prove that there is no plan.
	ConflictTime time.Duration
}

// Solve is actors.Solve with a question. The status is dcop.Optimal only if all the solutions are proved to be the best.
// Where values are fixed or forbidden, or solutions asked for, the owners' results stay as they are.
func Solve(ctx context.Context, problem *dcop.Problem, settings config.Settings, question Question, extras ...actors.Option) (*dcop.Result, error) {
	ctx, cancel := withTimeout(ctx, settings)
	defer cancel()
	q := &inquiry{Question: question, problem: problem, settings: settings, extras: extras}
	started := time.Now()
	result, err := q.answer(ctx)
	if stopped(ctx, err) {
		result, err = &dcop.Result{Status: stoppedBy(ctx)}, nil
	}
	if result != nil {
		result.Metrics.Seconds, result.Metrics.FurtherSolves = time.Since(started).Seconds(), q.further
	}
	return result, err
}

func (q *inquiry) answer(ctx context.Context) (*dcop.Result, error) {
	if len(q.Fix) == 0 && len(q.Forbid) == 0 && q.Solutions == 0 {
		return q.solvePlainly(ctx)
	}
	if err := q.begin(ctx); err != nil {
		return nil, err
	}
	if q.Solutions == 0 {
		return q.solveFirst(ctx, "what if")
	}
	result, err := q.solveFirst(ctx, nextBestPurpose)
	if err != nil {
		return nil, err
	}
	if err := q.enumerate(ctx, result); err != nil {
		return nil, err
	}
	return result, nil
}

// solvePlainly asks nothing of the nodes unless there is no plan.
func (q *inquiry) solvePlainly(ctx context.Context) (*dcop.Result, error) {
	if err := q.validate(); err != nil {
		return nil, err
	}
	result, err := actors.Solve(ctx, q.problem, q.settings, q.extras...)
	if err == nil && result.Conflict != nil && !q.settings.Private {
		q.minimise(ctx, result, nil)
	}
	return result, err
}

func withTimeout(ctx context.Context, settings config.Settings) (context.Context, context.CancelFunc) {
	if settings.Timeout > 0 {
		return context.WithTimeout(ctx, settings.Timeout)
	}
	return context.WithCancel(ctx)
}

// stopped reports whether an error is only that ctx has ended.
func stopped(ctx context.Context, err error) bool {
	return ctx.Err() != nil && errors.Is(err, ctx.Err())
}

func stoppedBy(ctx context.Context) dcop.Status {
	if errors.Is(ctx.Err(), context.Canceled) {
		return dcop.Interrupted
	}
	return dcop.Timeout
}

// weaker returns the status of an answer that rests on two solves.
func weaker(a, b dcop.Status) dcop.Status {
	for _, status := range []dcop.Status{dcop.Interrupted, dcop.Timeout, dcop.Unproved, dcop.Bounded} {
		if a == status || b == status {
			return status
		}
	}
	return a
}
