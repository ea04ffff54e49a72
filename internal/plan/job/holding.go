package job

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/problem/model"
)

// Holding is some tabulated constraints where they are at home: a file's with the supervisor, or a part's on its node.
// Several goroutines may use it.
type Holding struct {
	Local
	// Counts reports whether the constraint of an index is surveyed here, and not by another holder. Nil counts all.
	Counts func(constraint int) bool
	// last saves cutting the tables down twice for one search: to plan it, and to deal them.
	last atomic.Pointer[restriction]
}

// restriction has a constraint for each of the whole problem's.
type restriction struct {
	kept Kept
	left *model.Problem
}

// NewHolding returns one that counts all its constraints.
func NewHolding(problem *model.Problem) *Holding { return &Holding{Local: Local{problem}} }

// Remainder implements Narrowable. Its survey has only the sums, since a least or greatest cost is that of one row.
func (h *Holding) Remainder(_ context.Context, kept Kept) (Remainder, error) {
	left := h.restricted(kept)
	remainder := Remainder{Constant: make([]bool, len(left.Constraints))}
	var counted []model.Constraint
	for i, constraint := range left.Constraints {
		remainder.Constant[i] = len(constraint.Scope) == 0
		if h.Counts == nil || h.Counts(i) {
			counted = append(counted, constraint)
		}
	}
	remainder.Survey = scale.Take(left, counted)
	remainder.Survey.Least, remainder.Survey.Greatest = nil, nil
	return remainder, nil
}

// On returns the problem to deal to agents that have the kept values. Once it is narrowed it lacks its constants,
// which a sum's scale accounts for.
func (h *Holding) On(kept Kept) *model.Problem {
	if kept == nil {
		return h.Problem
	}
	left := *h.restricted(kept)
	h.last.Store(nil)
	left.Constraints = slices.DeleteFunc(slices.Clone(left.Constraints), func(c model.Constraint) bool { return len(c.Scope) == 0 })
	return &left
}

func (h *Holding) restricted(kept Kept) *model.Problem {
	if last := h.last.Load(); last != nil && slices.EqualFunc(last.kept, kept, slices.Equal) {
		return last.left
	}
	left := h.Problem.Restricted(kept)
	h.last.Store(&restriction{kept, left})
	return left
}
