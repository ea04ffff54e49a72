package questions

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/messages"
)

var errChanged = errors.New("a part has changed since the question began: ask again")

// inquiry is the state of one question.
type inquiry struct {
	Question
	problem  *dcop.Problem
	settings config.Settings
	extras   []actors.Option

	// These are set by begin. given has the values that Fix and Forbid leave.
	*shape
	holders holders
	given   job.Kept
	// further counts the solves after the first.
	further int64
}

// assumptions are those of one solve.
type assumptions struct {
	// purpose goes to every node's log, so it names nothing.
	purpose string
	kept    job.Kept
	// A relaxed solve has only what the rules of hard forbid.
	relaxed bool
	hard    []*rule
	// shifted is a sum whose limits are higher by shift, or nil.
	shifted *rule
	shift   int32
}

func (q *inquiry) validate() error {
	if q.Solutions < 0 || q.ConflictTime < 0 {
		return &dcop.InputError{Cause: "the number of solutions and the time for a conflict must not be negative"}
	}
	return q.settings.Validate()
}

// begin finds out the problem's shape, and what is given of its values.
func (q *inquiry) begin(ctx context.Context) (err error) {
	if err := q.validate(); err != nil {
		return err
	}
	switch {
	case q.settings.Private:
		return &dcop.InputError{Cause: "a private solve answers no questions, since each answer tells something of the owners' costs"}
	case q.problem != nil:
		err = q.holdFile(ctx)
	case len(q.settings.Cluster) > 0:
		err = q.reachParts(ctx)
	default:
		return &dcop.InputError{Cause: "no problem is given"}
	}
	if err != nil {
		return err
	}
	q.given, err = q.keptBy(q.Fix, q.Forbid)
	return err
}

// solveFirst finds the plan that a question is about, or else a conflict.
func (q *inquiry) solveFirst(ctx context.Context, purpose string) (*dcop.Result, error) {
	result, err := q.solve(ctx, q.pose(assumptions{purpose: purpose, kept: q.given}))
	if err == nil && result.Conflict != nil {
		q.minimise(ctx, result, &assumptions{kept: q.given})
	}
	return result, err
}

// solveFurther is a later solve, which starts from an earlier answer.
func (q *inquiry) solveFurther(ctx context.Context, assumed assumptions, last dcop.Assignment) (*dcop.Result, error) {
	if ctx.Err() != nil {
		return &dcop.Result{Status: stoppedBy(ctx)}, nil
	}
	q.further++
	question := q.pose(assumed)
	question.Further, question.Last = true, last
	return q.solve(ctx, question)
}

func (q *inquiry) solve(ctx context.Context, question job.Question) (*dcop.Result, error) {
	result, err := actors.Solve(ctx, q.problem, q.settings, append(slices.Clip(q.extras), actors.WithQuestion(question))...)
	if err == nil && !q.isAbout(result.Parts) {
		return nil, errChanged
	}
	return result, err
}

// pose tells each part what concerns it, in its own indexes.
func (s *shape) pose(assumed assumptions) job.Question {
	question := job.Question{ByPart: map[string]*messages.Assumptions{}, Relaxed: assumed.relaxed}
	own := make([]*messages.Assumptions, len(s.parts))
	for i, part := range s.parts {
		own[i] = &messages.Assumptions{Purpose: assumed.purpose, Seal: part.seal, Kept: assumed.kept.Encode(part.variables)}
		if assumed.relaxed {
			own[i].Relaxation = &messages.Relaxation{}
		}
		question.ByPart[part.name] = own[i]
	}
	for _, r := range assumed.hard {
		for _, at := range r.places {
			relaxation := own[at.part].GetRelaxation()
			relaxation.Constraints = append(relaxation.Constraints, at.index)
		}
	}
	if assumed.shifted != nil {
		for _, at := range assumed.shifted.places {
			own[at.part].Shift = &messages.LimitShift{Constraint: at.index, Amount: assumed.shift}
		}
	}
	return question
}

// compare orders two costs, the better first.
func (s *shape) compare(a, b *dcop.Number) int {
	if s.maximize {
		a, b = b, a
	}
	return (*big.Rat)(a).Cmp((*big.Rat)(b))
}
