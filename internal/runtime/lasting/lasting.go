// Package lasting keeps a narrow problem's agents, with their ordering and tables, from one version of it to the next.
//
// They are DPOP's, one for each variable. A change is dealt to the agents that hold it, and only those whom their
// messages then reach do any work. As in the simulator, they take turns on one goroutine.
package lasting

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms/tree/dpop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/problem/model"
)

const (
	// largestTable makes a problem narrow. Past it, the default algorithm's many cores and bounds do better than exact tables.
	largestTable = 1 << 14
	// widest is what that allows where every variable has two values.
	widest = 14
)

// ErrUnfit reports a task that needs a solve of its own: it is wide, has sums, rounded costs or a limit, or its settings ask for more.
var ErrUnfit = errors.New("the agents of this problem cannot last")

// Task is one version to solve. The start and its change cost are as for actors.Solve, and may be nil.
type Task struct {
	Problem    *model.Problem
	Settings   config.Settings
	Start      dcop.Assignment
	ChangeCost *float64
}

// Agents solves one task after another. The zero value has none yet.
type Agents struct{ crew *crew }

// Promising reports whether a solve has shown its problem to be narrow.
func Promising(result *dcop.Result) bool {
	width := 0
	for _, agent := range result.Agents {
		if agent.Parent >= 0 && agent.Width == 0 {
			return false // the graph is too wide to have had a pseudo-tree
		}
		width = max(width, agent.Width)
	}
	return result.Status.Proved() && result.Assignment != nil && width <= widest
}

// Solve returns an optimal result, or nil if there is no assignment: naming the conflict takes a solve of its own.
// If ctx ends, the next call takes up what is left.
func (a *Agents) Solve(ctx context.Context, task Task) (*dcop.Result, error) {
	began := time.Now()
	if !task.fits() {
		return nil, ErrUnfit
	}
	if a.crew == nil || !a.crew.takeUp(task) {
		a.crew = nil
		fresh, err := newCrew(ctx, task)
		if err != nil {
			return nil, err
		}
		if !fresh.takeUp(task) {
			return nil, ErrUnfit
		}
		a.crew = fresh
	}
	if err := a.crew.settle(ctx); err != nil {
		return nil, err
	}
	result, err := a.crew.conclude()
	if result != nil {
		result.Metrics.Seconds = time.Since(began).Seconds()
	}
	return result, err
}

func (t Task) fits() bool {
	s := t.Settings
	plain := s.Runtime == config.Actors && s.Aggregate == valuation.SumName && s.Faults == config.Faults{} && len(s.Parameters) == 0
	noTable := func(c model.Constraint) bool { return c.Table == nil || c.Formula != nil }
	return plain && (s.Algorithm == "" || s.Algorithm == dpop.Algorithm().Name) &&
		t.Problem.Limit == nil && !slices.ContainsFunc(t.Problem.Constraints, noTable)
}
