package standing

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/messages"
)

// Root is what the steps of a component's highest agent share. Steps only read its fields, except for Base and Draft.
//
// Invariant: Upper falls only on the supervisor's verdict. So no step prunes by the cost of an assignment that a crash
// could still lose.
type Root struct {
	agent *Agent
	// Lower is proved, and Upper is the cost of an assignment that the supervisor holds, or Top.
	Lower, Upper int64
	// Recovered is the lower bound from before a restart.
	Recovered int64
	// Shifts is the bound that the last level of shifts gives by itself. The step shift writes it.
	Shifts int64
	// Best is the cheapest trial, and Base the one that the next repair starts from.
	Best, Base Trial
	// Draft is set by a step that has made its trial the Base, and wants that repaired. It may be nil.
	Draft *Draft

	// granule divides every allowed total, unless it is 0. slack is how far apart the bounds may stay.
	granule, slack int64
	// reported is the lower bound that the supervisor has.
	reported int64
	trial    trial
	runs
}

// Trial is an assignment that has been totalled, by the turn in which that was. A broken hard constraint counts as Top.
type Trial struct {
	Turn uint64
	Cost int64
}

// Draft is a wish for repairs.
type Draft struct {
	// Effort is what making the assignment took, and Polish what repairs have spent on it since.
	Effort, Polish int64
	Priority       schedule.Priority
}

// trial is the assignment that is on its way to the supervisor.
type trial struct {
	state trialState
	// then awaits the cost.
	then func(Trial)
	// fingerprint is what the verdict will name.
	fingerprint uint64
}

type trialState int

const (
	settled trialState = iota
	totalling
	// confirming waits until the supervisor has all values of a better assignment.
	confirming
)

func newRoot(a *Agent) *Root {
	none := Trial{Cost: algorithm.Infinity}
	r := &Root{agent: a, Upper: a.Top, Best: none, Base: none}
	r.scheduler.Policy = schedule.Policy{PlanAfter: a.Plan.FirstRepair, Wide: a.Plan.Wide}
	r.cheapest = a.Top
	return r
}

// Raise takes a lower bound on the component's cost.
func (r *Root) Raise(lower int64) {
	if lower = min(r.RoundedUp(lower), r.agent.Top); lower > r.Lower {
		if lower < r.agent.Top { // that there is no solution is no amount
			r.account().raised += lower - r.Lower
		}
		r.Lower = lower
	}
}

// SetGranule takes a number that divides every allowed total.
func (r *Root) SetGranule(granule int64) { r.granule = granule }

// RoundedUp returns the least total that a lower bound leaves possible. Shifts make bounds that lie between totals.
func (r *Root) RoundedUp(lower int64) int64 {
	if r.granule > 1 && lower < r.agent.Top {
		return (lower + r.granule - 1) / r.granule * r.granule
	}
	return lower
}

// RoundedDown returns the highest possible total up to a number.
func (r *Root) RoundedDown(total int64) int64 {
	if r.granule > 1 && total > 0 {
		return total - total%r.granule
	}
	return total
}

// HighestUseful returns the highest total that would still be worth finding. The proof is done once Lower is above it.
func (r *Root) HighestUseful() int64 { return r.UsefulBelow(r.Upper) }

// UsefulBelow is what HighestUseful would be with another Upper.
func (r *Root) UsefulBelow(upper int64) int64 {
	if upper < r.agent.Top {
		return r.RoundedDown(upper - 1 - r.slack)
	}
	return r.agent.Top - 1
}

// NewTurn returns a turn that ends all earlier ones once it is entered.
func (r *Root) NewTurn(quota int64) *messages.Turn {
	return &messages.Turn{Id: r.agent.Stamp(), Edition: r.agent.Edition.Message(), Quota: quota}
}

// Ask hands a request to the root's own side of a step, as a parent would.
func (r *Root) Ask(request algorithm.Message) { r.agent.Deliver(algorithm.Supervisor, request) }

// Try has the agents take their values from the running step, which must be a Source, and total them. An assignment that
// is the best so far goes to the supervisor. The turn must have had no trial yet, and the last must be over: see Trying.
// The target may be nil, and so may then, which gets the trial before Best and Upper take it in.
func (r *Root) Try(turn *messages.Turn, target *int64, then func(Trial)) {
	r.trial = trial{state: totalling, then: then}
	r.Ask(&messages.TrialRequest{Turn: turn, Best: r.Best.Turn, Base: r.Base.Turn, Source: r.account().name, Target: target})
}

// Trying reports whether an assignment awaits its total or its verdict. Until then no agent may report another value.
func (r *Root) Trying() bool { return r.trial.state != settled }

// TakeTotal ends a trial. It is called again if a restart below has changed the trial while it awaits its verdict.
func (r *Root) TakeTotal(tried Trial, fingerprint uint64) {
	if !r.Trying() {
		return
	}
	if then := r.trial.then; then != nil {
		r.trial.then = nil
		then(tried)
	}
	if tried.Cost <= r.Best.Cost { // a tie replaces the older, so that repairs move on
		r.Best = tried
	}
	r.Propose(tried.Cost, fingerprint)
}

// Propose is for a step that totals an assignment itself. The fingerprint is the sum of all agents' Report.
func (r *Root) Propose(cost int64, fingerprint uint64) {
	r.trial = trial{}
	if cost >= r.Upper {
		return
	}
	r.trial = trial{state: confirming, fingerprint: fingerprint}
	r.credit(cost)
	r.agent.Send(algorithm.Supervisor, r.ledger()) // first, since the total may end the solve
	r.agent.ReportTotal(cost, fingerprint)
}

// TakeVerdict takes the supervisor's.
func (r *Root) TakeVerdict(verdict *messages.Verdict) {
	r.Upper = min(r.Upper, verdict.Upper)
	r.cheapest = min(r.cheapest, r.Upper)
	if verdict.Lower > r.Lower {
		r.Lower, r.Recovered, r.reported = verdict.Lower, verdict.Lower, verdict.Lower
	}
	if r.trial.state == confirming && verdict.Stamp == r.trial.fingerprint {
		r.trial = trial{}
	}
}

// TakeSlack takes the supervisor's.
func (r *Root) TakeSlack(slack *messages.Slack) { r.slack = slack.Amount }

// ReportLower tells the supervisor of a lower bound that it lacks.
func (r *Root) ReportLower() {
	if r.Lower > r.reported {
		r.reported = r.Lower
		r.agent.Send(algorithm.Supervisor, r.ledger()) // first, since the bound may end the solve
		r.agent.ReportLower(r.Lower)
	}
}
