// Package tree is the default algorithm. Its steps raise a lower bound and look for better assignments until the two meet,
// and a scheduler at each root divides the effort among them. docs/internals/adopt-tree.md explains it.
package tree

import (
	"errors"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/anneal"
	"github.com/adopt/adopt/internal/algorithms/tree/bound"
	"github.com/adopt/adopt/internal/algorithms/tree/dpop"
	"github.com/adopt/adopt/internal/algorithms/tree/gather"
	"github.com/adopt/adopt/internal/algorithms/tree/narrow"
	"github.com/adopt/adopt/internal/algorithms/tree/pack"
	"github.com/adopt/adopt/internal/algorithms/tree/price"
	"github.com/adopt/adopt/internal/algorithms/tree/repair"
	"github.com/adopt/adopt/internal/algorithms/tree/search"
	"github.com/adopt/adopt/internal/algorithms/tree/shift"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/internal/algorithms/tree/start"
	"github.com/adopt/adopt/messages"
)

// mostConcurrency is far above what prepare plans, and still makes only small allocations.
const mostConcurrency = 1 << 16

// steps lists them in the order in which they advance. Of two equal offers the earlier wins.
func steps() []standing.Kind {
	return []standing.Kind{
		start.Kind(),
		shift.Kind(),
		bound.Kind(),
		narrow.Kind(),
		pack.Kind(),
		anneal.Kind(),
		repair.Kind(),
		search.Kind(),
		gather.Kind(),
		price.Kind(),
	}
}

// Algorithm describes adopt-tree.
func Algorithm() algorithm.Algorithm {
	kinds := steps()
	return algorithm.Algorithm{
		Name: "adopt-tree", Summary: "bound tables on a pseudo-tree, then a search with caches, beside local search; the default",
		Exact: true, Ordering: algorithm.TreeOrGraph, AllConstraints: true, Sums: true,
		Operators: []string{algorithm.Sum, algorithm.Max}, ErrorBound: true,
		Prepare: prepare, Admit: admit,
		New:        func(setup algorithm.Setup) algorithm.Machine { return newAgent(setup, kinds) },
		Supersedes: func(later, earlier algorithm.Message) bool { return supersedes(kinds, later, earlier) },
		Kinds: map[string]string{
			"SHIFTFLOOR": "FLOOR", "BOUNDREQUEST": "GROW", "BOUNDTABLES": "TABLES", "SEARCHQUESTIONS": "VALUE", "SEARCHANSWERS": "VIEW",
			"TRIALREQUEST": "DECIDE", "TRIALOUTCOME": "OUTCOME", "REPAIRREQUEST": "REPAIR", "REPAIRWORD": "HELD", "REPAIRTABLES": "TABLES",
			"NARROWREQUEST": "NARROW", "NARROWDONE": "JUDGED", "UTIL": "TABLES", "CONTEXT": "DECIDE",
		},
	}
}

// newAgent builds the machine for the kind of problem that prepare has found.
func newAgent(setup algorithm.Setup, kinds []standing.Kind) algorithm.Machine {
	plan, searched := setup.Plan.(*messages.TreePlan)
	switch {
	case !searched:
		return newExact(setup)
	case len(plan.Sizes) == 0 && plan.Price == nil:
		return algorithm.WithSampling(newTreeless)(setup)
	}
	return newMachine(setup, plan, kinds)
}

// admit relies on no sound plan having a table or a cache that is larger than its whole budget.
func admit(job *algorithm.Job, memory int64) error {
	plan, searched := job.Plan.(*messages.TreePlan)
	if !searched {
		return dpop.Admit(job, memory)
	}
	within := func(number, most int32) bool { return 0 <= number && number <= most }
	if !within(plan.Concurrency, mostConcurrency) || !within(plan.ShiftLevels, mostLevels) || !within(plan.Shifts, shift.MostIterations>>plan.ShiftLevels) {
		return errors.New("its settings are out of range")
	}
	if plan.Price != nil {
		plan.Price.Memory = min(plan.Price.Memory, memory)
	}
	for _, size := range plan.Sizes {
		size.Limit, size.CacheBytes = min(size.Limit, max(memory, 1)), min(size.CacheBytes, memory)
	}
	return nil
}
