package service

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/lasting"
	"github.com/adopt/adopt/questions"
)

// mostWarnings keeps those of a long solve from growing without end.
const mostWarnings = 20

// leastLasting is the fewest variables whose agents are kept between plans. A smaller solve takes no longer than storing its plan.
const leastLasting = 500

// solve turns a panic into a failure of one version. Otherwise a stored problem could end every start of the service.
func (l *loop) solve(ctx context.Context, wanted *version) (_ *plan, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the solve has failed, which is a bug: %v", cause)
		}
	}()
	if wanted.unreadable != nil {
		return nil, wanted.unreadable
	}
	var heard warnings
	options := []actors.Option{actors.WithAlgorithms(l.service.options.Algorithms.Own()...), actors.WithWarnings(heard.add), actors.WithProgress(l.record)}
	solve := l.solveStored
	if l.parts != nil {
		solve = l.parts.solve
	}
	made, err := solve(ctx, wanted, options)
	if err != nil {
		return nil, err
	}
	made.Warnings = heard.all()
	return made, nil
}

func (l *loop) solveStored(ctx context.Context, wanted *version, options []actors.Option) (*plan, error) {
	problem := wanted.reading.Problem
	planOf := func(result *dcop.Result) *plan {
		return &plan{Version: wanted.number, Result: result, problem: problem}
	}
	start, changeCost := l.startFor(wanted)
	if result := l.revise(ctx, wanted, start, changeCost); result != nil {
		return planOf(result), nil
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	options = append(options, startOptions(start, changeCost)...)
	options = append(options, actors.WithImprovements(func(result *dcop.Result) { l.publish(planOf(result)) }))
	result, err := questions.Solve(ctx, (*dcop.Problem)(model.NewHandle(problem)), wanted.settings.Settings, wanted.settings.question, options...)
	if err == nil && l.agents == nil && len(problem.Variables) >= leastLasting && lasting.Promising(result) {
		l.agents = &lasting.Agents{}
		l.revise(ctx, wanted, result.Assignment, wanted.settings.changeCost) // so that the first change is cheap too
	}
	return planOf(result), err
}

// startOptions takes either as nil.
func startOptions(start dcop.Assignment, changeCost *float64) (options []actors.Option) {
	if start != nil {
		options = append(options, actors.WithStart(start))
	}
	if changeCost != nil {
		options = append(options, actors.WithChangeCost(*changeCost))
	}
	return options
}

// revise has the agents that have lasted take up a version. It returns nil if that needs a solve of its own.
func (l *loop) revise(ctx context.Context, wanted *version, start dcop.Assignment, changeCost *float64) *dcop.Result {
	if l.agents == nil || !wanted.settings.plain() {
		return nil
	}
	agents := l.agents
	l.agents = nil // unless they come through
	result, err := agents.Solve(ctx, lasting.Task{Problem: wanted.reading.Problem, Settings: wanted.settings.Settings, Start: start, ChangeCost: changeCost})
	if err == nil || ctx.Err() != nil {
		l.agents = agents
	} else if !errors.Is(err, lasting.ErrUnfit) {
		l.service.log.Error("cannot keep the agents", "problem", l.name, "error", err)
	}
	return result
}

// startFor returns the last plan, or nil if it has none of the variables. Changes are counted only from one that was
// finished, since no client should have acted on any other.
func (l *loop) startFor(wanted *version) (start dcop.Assignment, changeCost *float64) {
	from := l.state.Load().best
	if l.start != nil && (wanted.settings.changeCost != nil || from.Assignment == nil) {
		from, changeCost = l.start, wanted.settings.changeCost
	}
	if from == nil {
		return nil, nil
	}
	if start = within(wanted.reading.Problem, from.Assignment); len(start) == 0 {
		return nil, nil
	}
	return start, changeCost
}

// within leaves out the variables that a problem has lost.
func within(problem *model.Problem, assignment dcop.Assignment) dcop.Assignment {
	if len(assignment) == 0 || slices.EqualFunc(problem.Variables, assignment, func(v model.Variable, b dcop.Binding) bool { return v.Name == b.Variable }) {
		return assignment
	}
	names := make(map[string]bool, len(problem.Variables))
	for _, variable := range problem.Variables {
		names[variable.Name] = true
	}
	return slices.DeleteFunc(slices.Clone(assignment), func(b dcop.Binding) bool { return !names[b.Variable] })
}

func (l *loop) record(progress dcop.Progress) {
	next := moment{progress.Elapsed.Seconds(), progress.LowerBound, progress.UpperBound}
	if !next.sameBounds(l.state.Load().course.last()) {
		l.state.Update(func(s *state) { s.course = s.course.with(next) })
	}
}

// warnings gathers those of one solve, from any goroutine.
type warnings struct {
	mutex sync.Mutex
	heard []string
}

func (w *warnings) add(message string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if len(w.heard) < mostWarnings && !slices.Contains(w.heard, message) {
		w.heard = append(w.heard, message)
	}
}

func (w *warnings) all() []string {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return slices.Clone(w.heard)
}
