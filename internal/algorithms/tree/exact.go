package tree

import (
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/bound"
	"github.com/adopt/adopt/internal/algorithms/tree/dpop"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// Where small tables are exact, the step bound is all that runs, and DPOP is the same with fewer messages and less memory.

// prepareExact gives the root of each component that has constraints between agents its account of that step.
func prepareExact(f *forecaster, limit int64) algorithm.Plan {
	plan, work := dpop.Plan(limit), 0.0
	plan.Notes = make([]algorithm.Message, len(f.Roles))
	for _, id := range slices.Backward(f.Preorder) {
		role := f.Roles[id]
		work += f.format.Work(int64(f.contexts[id]), int(role.Size), 1)
		if role.Parent != algorithm.Supervisor {
			continue
		}
		if len(role.Children) > 0 {
			plan.Notes[id] = &messages.StepAccount{Name: bound.Name, Runs: 1, Effort: int64(work/standing.WorkPerEffort) + 1}
		}
		work = 0
	}
	return plan
}

func newExact(setup algorithm.Setup) algorithm.Machine {
	if account, accounts := setup.Note.(*messages.StepAccount); accounts {
		setup.Runtime = accountant{setup.Runtime, account, setup.Top}
	}
	return dpop.New(setup)
}

// accountant sends a ledger ahead of a root's optimum. It is that of incarnation 0, since a restarted root says the same.
type accountant struct {
	algorithm.Runtime
	planned *messages.StepAccount
	top     int64
}

// Send implements algorithm.Runtime.
func (a accountant) Send(to algorithm.ID, message algorithm.Message) {
	if bounds, isOptimum := message.(*messages.Bounds); isOptimum {
		account := proto.CloneOf(a.planned)
		if bounds.Lower < a.top {
			account.Raised, account.Assignments = bounds.Lower, 1
		}
		a.Runtime.Send(to, &messages.Ledger{Accounts: []*messages.StepAccount{account}})
	}
	a.Runtime.Send(to, message)
}
