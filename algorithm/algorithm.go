// Package algorithm is the kit from which DCOP algorithms are made, the built-in ones too.
//
// An algorithm is a [Machine] for one variable, and an [Algorithm] that describes it. Hand that to cmd.Main, or to
// actors.WithAlgorithms, and it runs on actors, on a cluster, in the simulator and under injected faults.
// [InRounds] makes the machine of a synchronous local search from one function, and [WithSnapshots] reports for an
// asynchronous one. The package algorithmtest tests any of them, and docs/guides/own-algorithm.md walks through an example.
//
// Agents always minimise, their costs are whole and never negative, and a value is an index into a domain.
package algorithm

import (
	"context"
	"strings"
	"time"

	"github.com/adopt/adopt/messages"
)

// Algorithm describes an algorithm. Only Name and New are required.
type Algorithm struct {
	// Name is what --algorithm takes, and Summary a line for "adopt algorithms".
	Name, Summary string
	// New builds one agent's machine: at the start, and again after each crash of that agent.
	New func(Setup) Machine
	// Exact promises that a run which is not stopped ends with a proof.
	Exact      bool
	Parameters []Parameter

	Ordering Ordering
	// AllConstraints gives an agent in a Tree or Chain every constraint that it is in, as a Graph always does.
	// Otherwise it gets those of which it is the lowest variable.
	AllConstraints bool
	// Sums asks for a problem's sums as Setup.Terms, to be counted beside the constraints. If Shape.Sums then has any, the
	// ordering is a Graph whatever was asked for, in which a parent and its child may have only a sum in common.
	// Otherwise sums become tables, and a problem with a large one is refused. The same goes for any operator but Sum,
	// and for a problem whose sums are all tiny. InRounds and WithSnapshots count no sums.
	Sums bool
	// Operators names the ways to aggregate costs that the algorithm honours. None means Sum alone.
	Operators []string
	// ErrorBound says that the algorithm raises its lower bound as it goes, so that an error bound can stop it early.
	ErrorBound bool

	// Prepare runs in the supervisor before any agent starts. It refuses a problem with a *dcop.InputError.
	Prepare func(context.Context, *Job, Shape) (Plan, error)
	// Admit runs on each node of a cluster before its agents start. It checks a job against the memory that the node
	// has granted, since a panic fails only the job, but a huge allocation would end the node.
	Admit func(job *Job, memory int64) error
	// Supersedes reports whether a message makes an earlier one to the same agent needless. A congested link then drops
	// the earlier. An algorithm that sends without waiting for answers needs this to keep its queues bounded.
	Supersedes func(later, earlier Message) bool
	// Kinds renames types of message in metrics and traces. It is keyed by the names that they would otherwise get.
	Kinds map[string]string
}

// Ordering is the arrangement of agents that an algorithm needs. Each connected component gets one of its own.
type Ordering int

const (
	// Graph gives an agent its neighbours, and a parent and children in a shallow spanning tree. Its cost does not
	// depend on the graph's width.
	Graph Ordering = iota
	// Tree is a pseudo-tree: the variables of each constraint lie on one branch. An agent also gets its separator.
	Tree
	// Chain is a pseudo-tree that never branches. An agent also gets its linked descendants.
	Chain
	// TreeOrGraph is a Tree, unless the graph is too wide to have one of any use. Shape.Spanning says which.
	TreeOrGraph
)

// Shape is what the supervisor knows when it prepares a job. No cost is among it, and none of it may be changed.
type Shape struct {
	Roles []*messages.Role
	// Preorder lists each agent before its descendants, and Depth counts each one's ancestors.
	Preorder, Depth []int32
	// Scopes lists the agents of each constraint.
	Scopes [][]int32
	// Sums lists the agents of each sum, by its id: see Algorithm.Sums. These are not among Scopes, and make no neighbours.
	Sums [][]int32
	// Owners numbers each agent's owner from 0. An agent without one has a number of its own.
	Owners []int32
	// Memory is the budget in bytes of each process.
	Memory int64
	// Clustered is set if messages cross a network.
	Clustered bool
	// Pass is the delay that a message meets on its way between a root and its furthest leaf, as far as that is known.
	Pass time.Duration
	// Spanning is set if the ordering is a Graph.
	Spanning bool
	// Owned is set if the problem is the union of owners' parts, which they keep from each other.
	Owned bool
	// Homes then numbers the part of each agent. It is nil for a problem that one party holds whole.
	Homes []int32
	// Narrowing is set if the supervisor can plan again on fewer values: see Setup.ReportKept.
	Narrowing bool
}

// Plan is what an algorithm prepares for its agents. Either field may be nil.
type Plan struct {
	// Common becomes Job.Plan.
	Common Message
	// Notes is indexed by agent, and gives each its Setup.Note.
	Notes []Message
}

// Kind names a message's type in metrics and traces: its protobuf name in capitals, unless Kinds renames that.
func (a Algorithm) Kind(message Message) string {
	kind := strings.ToUpper(string(message.ProtoReflect().Descriptor().Name()))
	if renamed, ok := a.Kinds[kind]; ok {
		return renamed
	}
	return kind
}
