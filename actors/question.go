package actors

import (
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// WithQuestion solves under assumptions, and leaves the owners' results as they are. It must be the last option.
// It is there for the package questions, which other programs use in its place.
func WithQuestion(question job.Question) Option {
	return func(o *options) {
		o.question = &question
		if question.Further {
			o.progress, o.improved, o.trace, o.warn = nil, nil, nil, func(string) {}
		}
		if question.Relaxed {
			o.start, o.changeCost, o.operator = nil, nil, valuation.Sum()
		}
		if question.Last != nil && o.changeCost == nil { // a change cost counts from the user's own start
			o.start = question.Last
		}
	}
}

// assumedOfParts is nil unless the nodes hold the constraints, and are asked a question.
func (r *run) assumedOfParts() map[string]*messages.Assumptions {
	if r.question == nil || r.source != nil {
		return nil
	}
	return r.question.ByPart
}

// edited returns the problem with what is assumed of its constraints.
func (r *run) edited(problem *model.Problem) (*model.Problem, error) {
	if r.question == nil {
		return problem, nil
	}
	edited, _, err := job.Edit(problem, r.question.ByPart[""])
	return edited, err
}

// confined returns the problem on the values that are assumed.
func (r *run) confined(problem *model.Problem) (*model.Problem, error) {
	if r.question == nil {
		return problem, nil
	}
	confined, err := job.Confine(problem, r.question.ByPart[""])
	if err == nil && r.question.Relaxed {
		confined = confined.WithoutIdle()
	}
	return confined, err
}
