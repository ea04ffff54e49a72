package referee

import (
	"math/big"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/messages"
)

// accounts adds up what roots have said of their steps, in the order in which the steps were first heard of.
type accounts []*messages.StepAccount

// add counts a ledger in, or with a sign of -1 out again.
func (as *accounts) add(ledger *messages.Ledger, sign int64) {
	for _, more := range ledger.Accounts {
		at := slices.IndexFunc(*as, func(a *messages.StepAccount) bool { return a.Name == more.Name })
		if at < 0 {
			at, *as = len(*as), append(*as, &messages.StepAccount{Name: more.Name})
		}
		a := (*as)[at]
		a.Runs += sign * more.Runs
		a.Effort += sign * more.Effort
		a.Raised += sign * more.Raised
		a.Lowered += sign * more.Lowered
		a.Assignments += sign * more.Assignments
	}
}

// takeLedger replaces the last of the same root. One from before a restart stays in the totals.
func (r *Referee) takeLedger(c *component, ledger *messages.Ledger) {
	if c.ledger != nil && c.ledger.Incarnation == ledger.Incarnation {
		r.accounts.add(c.ledger, -1)
	}
	c.ledger = ledger
	r.accounts.add(ledger, 1)
}

// Steps returns what each step of the algorithm has spent and gained, or nil if it has none.
func (r *Referee) Steps() (steps []dcop.Step) {
	for _, a := range r.accounts {
		gain := new(big.Rat).Add(r.plan.Scale.Amount(a.Raised), r.plan.Scale.Amount(a.Lowered))
		steps = append(steps, dcop.Step{Name: a.Name, Runs: a.Runs, Effort: a.Effort, Gain: (*dcop.Number)(gain), Assignments: a.Assignments})
	}
	return steps
}
