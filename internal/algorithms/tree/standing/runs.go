package standing

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/messages"
)

// runs is a root's record of its steps' runs.
type runs struct {
	scheduler schedule.Scheduler
	// accounts has the steps that have run, and latest indexes that of the last run. All gains are put down to it.
	accounts []account
	latest   int
	// cheapest is the least cost that has been proposed, or Top.
	cheapest int64

	run   schedule.Run
	state runState
	// These are the run's: what it has spent, and the lower bound and the best cost before it.
	effort, lower, best int64
}

type runState int

const (
	between runState = iota
	running
	// ending waits for the run's trial.
	ending
)

type account struct {
	name                                       string
	runs, effort, raised, lowered, assignments int64
}

// Effort returns what the runs that have ended have spent on an aim.
func (r *Root) Effort(aim schedule.Aim) int64 { return r.scheduler.Effort(aim) }

// AllEffort returns that of both aims.
func (r *Root) AllEffort() int64 { return r.Effort(schedule.Proof) + r.Effort(schedule.Plan) }

// End ends the running step's run, once its trial is over.
func (r *Root) End(effort int64) {
	r.state, r.effort = ending, effort
	r.account().effort += effort
}

// Idle books a run that is over, and reports whether there is a need for another.
func (r *Root) Idle() bool {
	if r.state == ending && !r.Trying() {
		r.state = between
		raised, lowered, gap := r.Lower-r.lower, r.best-r.bestCost(), max(r.best-r.lower, 1)
		gain := (float64(raised) + float64(lowered)) / float64(gap)
		r.scheduler.Book(r.run, schedule.Report{Effort: r.effort, Gain: min(gain, 1), Raised: raised})
	}
	return r.state == between && r.Lower <= r.HighestUseful()
}

// bestCost is above Top while all trials have broken constraints, so that fewer of those is a gain.
func (r *Root) bestCost() int64 {
	if r.Upper < r.agent.Top {
		return r.Upper
	}
	return r.Best.Cost
}

// Choose has the scheduler pick the next run, and tells the supervisor. The chosen step must then begin it.
func (r *Root) Choose(bids []schedule.Bid, nameOf func(step int) string) schedule.Run {
	r.run, r.state = r.scheduler.Choose(bids, r.Upper-r.Lower), running
	r.lower, r.best = r.Lower, r.bestCost()
	name := nameOf(r.run.Step)
	r.BookTo(name)
	r.account().runs++
	ledger := r.ledger()
	ledger.Chosen, ledger.Reason, ledger.Allowance = name, r.run.Reason(), r.run.Allowance
	r.agent.Send(algorithm.Supervisor, ledger)
	return r.run
}

// BookTo puts the effort and the gains that follow down to a name. A step whose work has several kinds may name those.
func (r *Root) BookTo(name string) {
	r.latest = slices.IndexFunc(r.accounts, func(a account) bool { return a.name == name })
	if r.latest < 0 {
		r.latest, r.accounts = len(r.accounts), append(r.accounts, account{name: name})
	}
}

// Spend books work of a run that is not over, for the metrics alone.
func (r *Root) Spend(runs, effort int64) {
	r.account().runs += runs
	r.account().effort += effort
}

// Announce books an assignment that reaches the supervisor without a trial.
func (r *Root) Announce(cost int64) {
	r.credit(cost)
	r.agent.Send(algorithm.Supervisor, r.ledger())
}

// account returns that of the last run.
func (r *runs) account() *account {
	if len(r.accounts) == 0 {
		return &account{}
	}
	return &r.accounts[r.latest]
}

// credit puts an assignment down to the last run.
func (r *Root) credit(cost int64) {
	if cost >= r.cheapest {
		return
	}
	if r.cheapest < r.agent.Top {
		r.account().lowered += r.cheapest - cost
	}
	r.account().assignments++
	r.cheapest = cost
}

func (r *Root) ledger() *messages.Ledger {
	ledger := &messages.Ledger{Incarnation: r.agent.Incarnation, Accounts: make([]*messages.StepAccount, len(r.accounts))}
	for i, a := range r.accounts {
		ledger.Accounts[i] = &messages.StepAccount{
			Name: a.name, Runs: a.runs, Effort: a.effort, Raised: a.raised, Lowered: a.lowered, Assignments: a.assignments,
		}
	}
	return ledger
}
