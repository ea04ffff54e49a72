package referee_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/referee"
	"github.com/adopt/adopt/messages"
)

// bench is the referee of two components, x0 above x1 and x2 above x3, with a log of what it sends.
type bench struct {
	*referee.Referee
	algorithm.Runtime
	t    *testing.T
	sent []string
}

func newBench(t *testing.T, settings config.Settings, operator valuation.Operator) *bench {
	t.Helper()
	p, table := &model.Problem{}, model.NewDense([]model.Cost{{}, {}, {}, model.IntCost(100)})
	for i := range 4 {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("x", i), Domain: model.Range(2)})
	}
	p.Constraints = []model.Constraint{{Scope: []int{0, 1}, Table: table}, {Scope: []int{2, 3}, Table: table}}
	settings.Order = ordering.Lexicographic
	plan, err := referee.NewPlan(job.Local{Problem: p}.Outline(), settings, algorithm.Algorithm{Ordering: algorithm.Tree}, operator)
	if err == nil {
		err = plan.Order(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	b := &bench{Referee: referee.New(plan), t: t}
	b.Build(0, b)
	return b
}

func (b *bench) Send(to algorithm.ID, message algorithm.Message) {
	switch m := message.(type) {
	case *messages.Verdict:
		b.sent = append(b.sent, fmt.Sprintf("x%d: stamp %d, %d to %d", to, m.Stamp, m.Lower, m.Upper))
	case *messages.Slack:
		b.sent = append(b.sent, fmt.Sprintf("x%d: slack %d", to, m.Amount))
	}
}

func (b *bench) tell(from algorithm.ID, message algorithm.Message) {
	b.Receive(from, message)
	b.Flush()
}

// report gives a component a lower bound, and an assignment of that value to both its variables.
func (b *bench) report(root algorithm.ID, lower, upper int64, value int32) {
	b.tell(root, &messages.Bounds{Lower: lower, Upper: upper, Variables: []int32{root, root + 1}, Values: []int32{value, value}})
}

func (b *bench) want(proved bool, lower, upper int64, sent ...string) {
	b.t.Helper()
	if got := b.Standing(); got.Proved != proved || got.Lower != lower || got.Upper != upper || !slices.Equal(b.sent, sent) {
		b.t.Fatalf("got %+v and sent %q; want %t, %d to %d and %q", got, b.sent, proved, lower, upper, sent)
	}
	b.sent = nil
}

func (b *bench) wantValues(values ...int) {
	b.t.Helper()
	if got := b.Standing().Values; !slices.Equal(got, values) {
		b.t.Errorf("got the values %v, want %v", got, values)
	}
}

func TestAProofNeedsEveryComponentAndLateNewsChangesNothing(t *testing.T) {
	b := newBench(t, config.Default(), valuation.Sum())
	b.report(0, 3, 3, 1)
	b.want(false, 3, valuation.Infinity)
	b.report(2, 4, 5, 1)
	b.report(2, 1, 9, 0)
	b.want(false, 7, 8)
	b.tell(2, &messages.Bounds{Lower: 5})
	b.want(true, 8, 8)
	b.wantValues(1, 1, 1, 1)
}

func TestOneInfeasibleComponentEndsTheRun(t *testing.T) {
	b := newBench(t, config.Default(), valuation.Sum())
	b.tell(2, &messages.Bounds{Lower: 201})
	b.want(true, valuation.Infinity, valuation.Infinity)
	if got := b.Standing().Conflict; !slices.Equal(got, []int32{2, 3}) {
		t.Errorf("got the conflict %v", got)
	}
}

func TestChoicesFromBeforeAndAfterARestartAreNotMixed(t *testing.T) {
	b := newBench(t, config.Default(), valuation.Sum())
	b.report(2, 0, 0, 0)
	b.tell(1, &messages.Choice{Stamp: 1, Value: 0})
	b.tell(0, &messages.Choice{Stamp: 7, Value: 1})
	b.tell(0, &messages.Total{Cost: 100, Fingerprint: fingerprint(7, 1<<32), Confirm: true})
	b.want(false, 0, valuation.Infinity)
	b.wantValues(0, 0, 0, 0)
	b.tell(1, &messages.Choice{Stamp: 1 << 32, Value: 1})
	b.want(false, 0, 100, fmt.Sprintf("x0: stamp %d, 0 to 100", fingerprint(7, 1<<32)))
	b.wantValues(1, 1, 0, 0)
}

// fingerprint is that of the choices of x0 and x1 with these stamps.
func fingerprint(first, second uint64) uint64 {
	return algorithm.Fingerprint(0, first) + algorithm.Fingerprint(1, second)
}

func TestATotalGetsTheValuesOfItsOwnRound(t *testing.T) {
	b := newBench(t, config.Default(), valuation.Sum())
	b.report(2, 0, 5, 0)
	b.tell(0, &messages.Choice{Round: 1, Stamp: 1, Value: 1})
	b.tell(0, &messages.Choice{Round: 4, Stamp: 2, Value: 0})
	b.tell(0, &messages.Total{Round: 3, Cost: 20, Fingerprint: fingerprint(1, 1)})
	b.tell(0, &messages.Total{Round: 4, Cost: 30, Fingerprint: fingerprint(2, 1)})
	b.tell(0, &messages.Finished{})
	b.tell(2, &messages.Finished{})
	if b.Ended() {
		t.Fatal("the run has ended while a choice is still to come")
	}
	b.tell(1, &messages.Choice{Round: 0, Stamp: 1, Value: 1})
	b.want(false, 0, 25)
	b.wantValues(1, 1, 0, 0)
	if !b.Ended() {
		t.Error("the run goes on after both components have finished")
	}
}

func TestATotalWhoseChoiceIsLostHoldsBackNoLaterOneForGood(t *testing.T) {
	b := newBench(t, config.Default(), valuation.Sum())
	b.report(2, 0, 5, 0)
	b.tell(0, &messages.Choice{Stamp: 1, Value: 1})
	b.tell(0, &messages.Total{Round: 1, Cost: 10, Fingerprint: fingerprint(1, 1)})
	b.tell(1, &messages.Choice{Round: 2, Stamp: 1 << 32, Value: 1})
	b.tell(0, &messages.Total{Round: 2, Cost: 100, Fingerprint: fingerprint(1, 1<<32)})
	b.Quiet()
	b.want(false, 0, 105)
}

func TestTheErrorBoundIsSharedAndARestartedRootIsToldAgain(t *testing.T) {
	settings := config.Default()
	settings.ErrorBound.Amount = 7
	b := newBench(t, settings, valuation.Sum())
	b.report(0, 1, 10, 0)
	b.report(2, 2, 10, 0)
	b.want(false, 3, 20, "x0: slack 3", "x2: slack 3")
	b.PeerRestarted(3)
	b.PeerRestarted(2)
	b.want(false, 3, 20, "x2: stamp 0, 2 to 10", "x2: slack 3")
	b.report(0, 10, 10, 0)
	b.want(false, 12, 20, "x2: slack 7")
	b.report(2, 3, 10, 0)
	b.want(true, 13, 20)
}

func TestBoundsStayTrueWhenTheOperatorFails(t *testing.T) {
	b := newBench(t, config.Default(), valuation.Custom(func(int64, int64) int64 { panic("broken") }))
	b.tell(0, &messages.Bounds{Lower: 3})
	b.tell(2, &messages.Bounds{Lower: 4})
	b.want(false, 4, valuation.Infinity)
}

// restartsUntilGivenUp fails x1 until the referee refuses.
func (b *bench) restartsUntilGivenUp(injected bool) (restarts int) {
	b.t.Helper()
	for ; restarts < 1e6; restarts++ {
		if err := b.Failed(1, "the cause", injected); err != nil {
			if failure, ok := errors.AsType[*dcop.AgentError](err); !ok || *failure != (dcop.AgentError{Variable: "x1", Cause: "the cause"}) {
				b.t.Errorf("got %v", err)
			}
			break
		}
	}
	return restarts
}

func TestAnAgentIsGivenUpOnlyWithoutProgress(t *testing.T) {
	for _, c := range []struct {
		chance       float64
		injected     bool
		first, later int
	}{{0, false, 10, 10}, {1, true, 10, 10}, {0.5, true, 10_000, 210_020}} {
		settings := config.Default()
		settings.Faults.Crash = c.chance
		b := newBench(t, settings, valuation.Sum())
		first := b.restartsUntilGivenUp(c.injected)
		b.tell(2, &messages.Bounds{Lower: 1})
		later := b.restartsUntilGivenUp(c.injected)
		b.Moved(0)
		if first != c.first || later != c.later || b.RestartsOf(0) != 1 || b.Restarts() != b.RestartsOf(1)+1 {
			t.Errorf("%+v: given up after %d and %d restarts, with %d counted", c, first, later, b.Restarts())
		}
	}
}

func TestNarrowingWaitsUntilTheComponentsTogetherKeepToTheLimit(t *testing.T) {
	b := newBench(t, config.Default(), valuation.Sum())
	b.report(0, 0, 150, 1)
	b.report(2, 0, 150, 1) // each is below the top of 201, but not both
	for id := range algorithm.ID(4) {
		b.tell(id, &messages.Kept{Values: []int32{1}})
	}
	b.tell(0, &messages.Narrowed{})
	if b.Ended() {
		t.Fatal("the search has ended with no assignment to start the next from")
	}
	b.report(2, 0, 50, 1)
	if !b.Ended() || b.Standing().Kept == nil {
		t.Errorf("the offer was lost: %+v", b.Standing())
	}
}
