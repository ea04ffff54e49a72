// Package tree is the default algorithm: mini-bucket tables passed up a pseudo-tree, then a search with budgets and
// cached bounds for what the tables leave open, while annealing and repairs look for better assignments.
// docs/internals/adopt-tree.md explains it.
//
// The search counts residual costs: what a subtree costs beyond the tables that it sent its parent.
package tree

import (
	"errors"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/dpop"
	"github.com/adopt/adopt/messages"
)

// These are far above what prepare plans, and still make only small allocations.
const mostConcurrency, mostShifts = 1 << 16, 1 << 16

// Algorithm describes adopt-tree.
func Algorithm() algorithm.Algorithm {
	return algorithm.Algorithm{
		Name: "adopt-tree", Summary: "bound tables on a pseudo-tree, then a search with caches, beside local search; the default",
		New: newAgent, Exact: true, Ordering: algorithm.TreeOrGraph, AllConstraints: true,
		Operators: []string{algorithm.Sum, algorithm.Max}, ErrorBound: true,
		Prepare: prepare, Admit: admit, Supersedes: supersedes,
		Kinds: map[string]string{"TREEVALUE": "VALUE", "TREEVIEW": "VIEW", "UTIL": "TABLES", "CONTEXT": "DECIDE"},
	}
}

// newAgent builds the machine for the kind of problem that prepare has found.
func newAgent(setup algorithm.Setup) algorithm.Machine {
	plan, searched := setup.Plan.(*messages.TreePlan)
	switch {
	case !searched: // one round of exact tables is all that it takes
		return dpop.New(setup)
	case len(plan.Rounds) == 0:
		return algorithm.WithSampling(newTreeless)(setup)
	}
	return newMachine(setup, plan)
}

// admit relies on no sound plan having a table or a cache that is larger than its whole budget.
func admit(job *algorithm.Job, memory int64) error {
	plan, searched := job.Plan.(*messages.TreePlan)
	if !searched {
		return dpop.Admit(job, memory)
	}
	within := func(number, most int32) bool { return 0 <= number && number <= most }
	if !within(plan.Concurrency, mostConcurrency) || !within(plan.ShiftLevels, mostLevels) || !within(plan.Shifts, mostShifts>>plan.ShiftLevels) {
		return errors.New("its settings are out of range")
	}
	for _, round := range plan.Rounds {
		round.Limit, round.CacheBytes = min(round.Limit, max(memory, 1)), min(round.CacheBytes, memory)
	}
	return nil
}
