package actors

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/adopt/adopt/dcop"
)

// searchUntilFinal searches again for as long as a search's result allows a finer scale for rounded costs, or leaves
// fewer values. Each further search gains digits or loses values, so there is a last.
func (r *run) searchUntilFinal(ctx context.Context) (*dcop.Result, error) {
	result, err := r.search(ctx)
	for err == nil && r.plan.Refinement() != nil {
		earlier := result
		r.refinement, r.spent = r.plan.Refinement(), earlier.Metrics
		r.referee, r.annotate = nil, nil
		if ctx.Err() == nil && r.hasCyclesAfter(0) {
			result, err = r.search(ctx)
		}
		if result == earlier || ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			earlier.Status = r.stoppedBy(ctx)
			result, err = earlier, nil
			break
		}
		if result != nil {
			carryOver(result, earlier)
		}
	}
	if result != nil && r.plan.Caveat(result) != "" {
		r.warn(r.plan.Caveat(result))
	}
	return result, err
}

// spentCycles returns those of earlier searches.
func (r *run) spentCycles() int64 {
	if r.spent.Cycles == nil {
		return 0
	}
	return *r.spent.Cycles
}

// hasCyclesAfter reports whether a search may go on after so many cycles of its own.
func (r *run) hasCyclesAfter(cycles int64) bool {
	return r.settings.MaxCycles == 0 || r.spentCycles()+cycles < r.settings.MaxCycles
}

// carryOver adds the effort of earlier searches to a result, and their assignment if it has none.
func carryOver(result, earlier *dcop.Result) {
	if result.Cost == nil {
		result.Cost, result.Assignment = earlier.Cost, earlier.Assignment
	}
	addMetrics(&result.Metrics, earlier.Metrics)
	if result.Agents == nil {
		result.Agents, result.Nodes = earlier.Agents, earlier.Nodes
		return
	}
	for i, spent := range earlier.Agents {
		result.Agents[i].Parent, result.Agents[i].Width = spent.Parent, spent.Width // those of the whole problem
		result.Agents[i].Messages += spent.Messages
		result.Agents[i].Checks += spent.Checks
		result.Agents[i].Restarts += spent.Restarts
	}
}

func addMetrics(total *dcop.Metrics, spent dcop.Metrics) {
	total.Messages += spent.Messages
	total.Restarts += spent.Restarts
	total.Dropped += spent.Dropped
	total.Checks += spent.Checks
	total.Bytes += spent.Bytes
	total.NonConcurrentChecks += spent.NonConcurrentChecks
	total.Steps = addSteps(spent.Steps, total.Steps)
	if total.Cycles == nil {
		total.Cycles, total.MessagesByType = spent.Cycles, spent.MessagesByType
		return
	}
	*total.Cycles += *spent.Cycles
	for kind, count := range spent.MessagesByType {
		total.MessagesByType[kind] += count
	}
}

func addSteps(earlier, later []dcop.Step) []dcop.Step {
	total := slices.Clone(earlier)
	for _, step := range later {
		at := slices.IndexFunc(total, func(known dcop.Step) bool { return known.Name == step.Name })
		if at < 0 {
			total = append(total, step)
			continue
		}
		total[at].Runs += step.Runs
		total[at].Effort += step.Effort
		total[at].Assignments += step.Assignments
		total[at].Gain = (*dcop.Number)(new(big.Rat).Add((*big.Rat)(total[at].Gain), (*big.Rat)(step.Gain)))
	}
	return total
}
