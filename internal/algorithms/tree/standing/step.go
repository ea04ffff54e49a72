// Package standing is all that the steps of adopt-tree have in common: an agent's place and tables, a root's bounds,
// and the interfaces by which the algorithm drives a step. Steps reach each other only through it.
package standing

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/messages"
)

// WorkPerEffort is the words of a table, each of about a nanosecond, that take as long as the simplest question of the
// search. That question is the unit of effort.
const WorkPerEffort = 48

// MessageEffort is that of a message which is not part of a batch, as in annealing.
const MessageEffort = 7

// Kind describes a step.
type Kind struct {
	// Name is the step's in metrics and traces.
	Name string
	// Applies reports whether the step takes part. All agents of a component must get the same answer. Nil means always.
	Applies func(*Agent) bool
	// New builds an agent's side of the step when it is first needed: for a message, a value or an offer.
	New func(*Agent) Step
	// Eager has it built at the start, for a step that begins by itself.
	Eager bool
	// Owns reports whether a message is for this step. Nil means that it has none.
	Owns func(algorithm.Message) bool
	// Peers lists those beyond the neighbours, the parent and the children that must hear of a restart. It may be nil.
	Peers func(*Agent) []algorithm.ID
	// Supersedes is algorithm.Algorithm's, and may be nil. A request with a Turn is superseded by any later turn anyway.
	Supersedes func(later, earlier algorithm.Message) bool
}

// Step is one agent's side of a step. It may also be a Leader, a Source, a Judge or an Auditor.
type Step interface {
	// Receive takes a message that the step owns. What a root asks of itself comes from its parent, the supervisor.
	Receive(from algorithm.ID, message algorithm.Message)
	// PeerRestarted is algorithm.Machine's. A step that has not been built is not told.
	PeerRestarted(peer algorithm.ID)
	// Advance does what the news allows. It follows Receive, PeerRestarted, Begin and Agent.Stir. A step that waits for
	// anything else, such as an alarm, returns true. It is then advanced in each batch, after the steps listed before it.
	Advance() (watching bool)
}

// Leader is a step that a root can run. One runs at a time.
type Leader interface {
	// Offer proposes the step's next run, or returns false if it has none now. It is called between runs.
	Offer() (schedule.Offer, bool)
	// Begin starts the run that was offered. That lasts until the step calls Root.End, here or in a later Advance.
	Begin(allowance int64)
}

// Source is a step that has values for trials: see Root.Try.
type Source interface {
	// Choose gives the agent's value, or false if that has to wait. It is then asked again in each batch.
	Choose(request *messages.TrialRequest) (Choice, bool)
}

// Choice is an agent's part in a trial.
type Choice struct {
	Value int32
	// Targets, if there are any, has each child's TrialRequest.Target.
	Targets []int64
	// Cost is the agent's part of the total beyond Agent.Constraints, which are counted anyway.
	Cost int64
}

// Judge is a step whose bound can rule out values.
type Judge interface {
	// Gap is called at a root that has an assignment. It returns what RulesOut needs, or nil, and the bound that it is from.
	Gap() (gap *messages.Gap, bound int64)
	// RulesOut reports whether no assignment with a value beats the best one. It is false if the agent cannot tell.
	RulesOut(gap *messages.Gap, value int32) bool
}

// Auditor is a step that shows what it believes, for tests to compare with the truth.
type Auditor interface {
	// Claims returns those about the true costs, and those about the costs as the agent's edition has shifted them.
	Claims() (plain, shifted []algorithm.Claim)
}

// Steps is how a step reaches the others of its agent.
type Steps interface {
	// Deliver hands a message to the step that owns it, at once.
	Deliver(from algorithm.ID, message algorithm.Message)
	// Find returns a step by the name in a message.
	Find(name string) Step
	// Judges returns those that have been built.
	Judges() []Judge
	// Stir has all steps advanced, because something that they share has changed.
	Stir()
}

// Quiet is for embedding in a step that has no messages.
type Quiet struct{}

// Receive implements Step.
func (Quiet) Receive(algorithm.ID, algorithm.Message) {}

// PeerRestarted implements Step.
func (Quiet) PeerRestarted(algorithm.ID) {}

// Advance implements Step.
func (Quiet) Advance() bool { return false }

// Is reports whether a message has a type.
func Is[M algorithm.Message](message algorithm.Message) bool {
	_, is := message.(M)
	return is
}

// Both reports whether two messages have a type. It is the Supersedes of a type of which only the latest matters.
func Both[M algorithm.Message](later, earlier algorithm.Message) bool {
	return Is[M](later) && Is[M](earlier)
}
