package standing

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

// Agent is what the steps of one agent share.
//
// Two things order all that it does, and both only grow. The edition says which tables the bounds are counted against,
// and the turn says what the root wants now. A message of an earlier edition or turn is dropped, and one of a later
// one moves the agent on. So nothing needs to be cancelled, and a restarted agent catches up from any message.
type Agent struct {
	algorithm.Setup
	Steps
	Plan *messages.TreePlan
	Note *messages.TreeNote
	// Constraints are those of which the agent is the lowest variable. There are none without a pseudo-tree.
	Constraints []algorithm.Constraint
	// Worst is set if costs are aggregated by maximum.
	Worst bool
	// Sizes gives the number of values at each position of the local assignment: the separator, then the agent.
	Sizes    []int32
	Children []Child
	indexOf  func(child algorithm.ID) int
	stamps   uint64

	// Turn is the latest that the agent has heard of, or nil.
	Turn *messages.Turn
	Tables
	Memory Memory
	// Root is nil unless the agent is one.
	Root *Root
}

// Child is what an agent keeps for each child.
type Child struct {
	*messages.Child
	// Positions says where the child's separator stands in this agent's local assignment.
	Positions []int32
	// Tables is the child's for this edition, or nil while they are awaited.
	Tables *messages.BoundTables
}

// NewAgent returns the standing of an agent that has just started.
func NewAgent(setup algorithm.Setup, plan *messages.TreePlan, steps Steps) *Agent {
	role := setup.Role
	a := &Agent{
		Setup: setup, Steps: steps, Plan: plan, Worst: setup.Operator.Name == algorithm.Max,
		Sizes: slices.Concat(role.SeparatorSizes, []int32{role.Size}), Children: make([]Child, len(role.Children)),
	}
	a.Note, _ = setup.Note.(*messages.TreeNote)
	if HasTables(a) {
		a.Constraints = setup.LowestConstraints()
	}
	if plan.Shifts == 0 {
		a.Shifted = &Shifted{Constraints: a.Constraints}
	}
	positionOf, ids := algorithm.Positions(role.Separator, role.Id), make([]algorithm.ID, len(role.Children))
	for i, described := range role.Children {
		ids[i] = described.Id
		a.Children[i] = Child{Child: described, Positions: make([]int32, len(described.Separator))}
		for j, id := range described.Separator {
			a.Children[i].Positions[j] = int32(positionOf(id))
		}
	}
	a.indexOf = algorithm.Positions(ids, role.Id)
	if setup.IsRoot() {
		a.Root = newRoot(a)
	}
	return a
}

// HasTables is the Kind.Applies of a step that needs a pseudo-tree, and takes Agent.Constraints for all the cost.
func HasTables(a *Agent) bool { return len(a.Plan.Sizes) > 0 }

// ChildIndex finds a peer among Children.
func (a *Agent) ChildIndex(peer algorithm.ID) (index int, isChild bool) {
	index = a.indexOf(peer)
	return index, index >= 0
}

// Enter moves on to a turn and its edition, if they are later than the agent's. It reports whether the turn is current.
func (a *Agent) Enter(turn *messages.Turn) (current bool) {
	if turn.Id > a.Turn.GetId() {
		a.Turn = turn
	}
	if EditionOf(turn.Edition).After(a.Edition) {
		a.Deliver(a.Role.Parent, &messages.BoundRequest{Edition: turn.Edition})
	}
	return a.IsCurrent(turn.Id)
}

// IsCurrent is false for a turn that a later one has ended.
func (a *Agent) IsCurrent(turn uint64) bool { return turn == a.Turn.GetId() }

// Stamp returns a number above all that this agent has used, in any incarnation.
func (a *Agent) Stamp() uint64 {
	a.stamps++
	return a.Incarnation<<32 + a.stamps
}

// Combine aggregates two costs.
func (a *Agent) Combine(x, y int64) int64 {
	if a.Worst {
		return max(x, y)
	}
	return algorithm.Add(x, y)
}

// Project returns the values of the child's separator.
func (c *Child) Project(local []int32) []int32 {
	values := make([]int32, len(c.Positions))
	for i, position := range c.Positions {
		values[i] = local[position]
	}
	return values
}
