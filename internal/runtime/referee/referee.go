// Package referee is the pure core of the supervisor. It collects the bounds and assignments that agents
// report, and says when they amount to a proof. It does no search, and sees no constraint.
package referee

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/messages"
)

// Referee is the machine of the supervisor.
type Referee struct {
	plan       *job.Plan
	runtime    algorithm.Runtime
	components []component
	values     []int
	candidates []candidate
	// due lists the components whose totals are to be looked at.
	due       []*component
	failures  failures
	narrowing narrowing
	accounts  accounts

	// open lists the components whose bounds may not have met, and closed is the total of the others.
	open   []*component
	closed int64
	// unassigned counts the components that have no assignment yet, and unfinished those whose algorithm goes on.
	unassigned, unfinished int
	// conflict is the component that has been shown to have no solution.
	conflict *component
	changed  bool
	proved   bool
}

// component is what is known of one connected component.
type component struct {
	members      []int32 // the root first
	lower, upper int64
	slack        int64
	finished     bool
	// ledger is the root's latest, or nil.
	ledger *messages.Ledger
	assembly
}

// New returns the referee of a plan that has been ordered.
func New(plan *job.Plan) *Referee {
	members := plan.Forest.Members()
	r := &Referee{
		plan: plan, components: make([]component, len(members)), open: make([]*component, len(members)),
		values: make([]int, len(plan.Roles)), candidates: make([]candidate, len(plan.Roles)),
		unassigned: len(members), unfinished: len(members), changed: true,
	}
	for id, role := range plan.Roles {
		r.values[id] = int(role.GetStart())
	}
	for i := range members {
		r.components[i] = component{members: members[i], upper: valuation.Infinity}
		r.open[i] = &r.components[i]
	}
	return r
}

// Build is the supervisor's agent.Builder.
func (r *Referee) Build(_ uint64, runtime algorithm.Runtime) algorithm.Machine {
	r.runtime = runtime
	return r
}

// Peers implements algorithm.Machine. The supervisor never restarts.
func (*Referee) Peers() []algorithm.ID { return nil }

// Start implements algorithm.Machine.
func (*Referee) Start() {}

// Receive implements algorithm.Machine.
func (r *Referee) Receive(from algorithm.ID, message algorithm.Message) {
	c := r.componentOf(from)
	switch m := message.(type) {
	case *messages.Bounds:
		r.raise(c, m.Lower)
		if len(m.Variables) > 0 {
			r.takeAssignment(c, m)
		}
	case *messages.Choice:
		r.takeChoice(c, from, m)
	case *messages.Portion:
		r.takePortion(c, m)
	case *messages.Total:
		r.takeTotal(c, m)
	case *messages.Finished:
		c.finishing = true
		r.review(c)
	case *messages.Kept:
		r.takeKept(from, m)
	case *messages.Ledger:
		r.takeLedger(c, m)
	case *messages.Narrowed:
		r.narrowing.offered = true
	}
}

// PeerRestarted implements algorithm.Machine.
func (r *Referee) PeerRestarted(peer algorithm.ID) {
	if c := r.componentOf(peer); peer == c.members[0] {
		r.runtime.Send(peer, &messages.Verdict{Lower: c.lower, Upper: c.upper})
		r.runtime.Send(peer, &messages.Slack{Amount: c.slack})
	}
}

// Flush implements algorithm.Machine.
func (r *Referee) Flush() {
	for _, c := range r.due {
		c.due = false
		r.assemble(c, mostWaiting)
	}
	r.due = r.due[:0]
	if r.changed {
		r.changed = false
		r.judge()
	}
	r.weighOffer()
}

// Proved reports whether the bounds have met, lie within the error bound, or rule out every assignment.
func (r *Referee) Proved() bool { return r.proved }

// Ended reports whether the run is over, with a proof or without.
func (r *Referee) Ended() bool {
	return r.proved || r.narrowing.accepted || r.unfinished == 0 && len(r.components) > 0
}

// Quiet ends a run in which no agent has anything left to do.
func (r *Referee) Quiet() {
	r.Settle()
	r.unfinished = 0
	r.judge()
}

// Settle is for a run that takes no more messages. It gives up on missing choices, so that later totals can count.
func (r *Referee) Settle() {
	for _, c := range r.open {
		unconfirmed := len(c.totals) > 0 && !c.totals[0].Confirm
		if unconfirmed {
			r.assemble(c, 0)
		}
	}
}

// Bounds returns the bounds on the whole problem, in units.
func (r *Referee) Bounds() (lower, upper int64) {
	// Nothing supervises the caller, so if a user's operator fails it gets bounds that hold for any operator.
	defer func() {
		if recover() != nil {
			lower, _ = r.totals(valuation.Max().Combine)
			upper = valuation.Infinity
		}
	}()
	return r.totals(r.plan.Operator.Combine)
}

func (r *Referee) totals(combine func(a, b int64) int64) (lower, upper int64) {
	lower, upper = r.closed, r.closed
	for _, c := range r.open {
		lower, upper = combine(lower, c.lower), combine(upper, c.upper)
	}
	return lower, upper
}

// Standing returns what has been proved so far.
func (r *Referee) Standing() job.Standing {
	standing := job.Standing{Proved: r.proved, Values: slices.Clone(r.values), Conflict: r.plan.Forest.Preorder, Kept: r.keptValues()}
	standing.Lower, standing.Upper = r.Bounds()
	if r.conflict != nil {
		standing.Conflict = r.conflict.members
	}
	return standing
}

func (r *Referee) componentOf(id algorithm.ID) *component {
	return &r.components[r.plan.Forest.Component[id]]
}

func (r *Referee) raise(c *component, lower int64) {
	if lower <= c.lower {
		return
	}
	c.lower, r.changed = lower, true
	r.failures.progress++
	if lower >= r.plan.Job.Top {
		c.lower, r.conflict = valuation.Infinity, c
	}
}

// improves takes the cost of an assignment, and reports whether it is the component's best.
func (r *Referee) improves(c *component, cost int64) bool {
	if cost >= min(c.upper, r.plan.Job.Top) {
		return false
	}
	if c.upper == valuation.Infinity {
		r.unassigned--
	}
	c.upper, r.changed = cost, true
	r.failures.progress++
	return true
}

// judge ends the run if it can, and otherwise divides the error bound among the open components.
func (r *Referee) judge() {
	// With a top of 0, the problem's limit forbids even the least total that it could have.
	if r.conflict != nil || r.plan.Job.Top == 0 {
		r.proved = true
	}
	if r.proved || r.unassigned > 0 {
		return
	}
	r.open = slices.DeleteFunc(r.open, func(c *component) bool {
		if c.lower == c.upper {
			r.closed = r.plan.Operator.Combine(r.closed, c.upper)
		}
		return c.lower == c.upper
	})
	lower, upper := r.totals(r.plan.Operator.Combine)
	var allowance int64
	if upper < r.plan.Job.Top {
		allowance = r.plan.Allowance(upper)
	}
	r.proved = lower >= r.plan.Job.Top || upper-lower <= allowance
	if r.Ended() {
		return
	}
	switch r.plan.Operator.Name {
	case valuation.SumName:
		allowance /= int64(len(r.open))
	case valuation.CustomName:
		allowance = 0 // nothing says how the components' gaps add up
	}
	for _, c := range r.open {
		if c.slack != allowance {
			c.slack = allowance
			r.runtime.Send(c.members[0], &messages.Slack{Amount: allowance})
		}
	}
}
