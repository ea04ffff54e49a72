package price

import (
	"fmt"
	"slices"
	"time"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/price/row"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// slowPass is the delay from which a round trip takes longer than the work that it asks for.
const slowPass = 5 * time.Millisecond

// Further lanes hide a cluster's delay. Those of a search work on nodes that a better plan might have spared it, so in one
// process, where the stewards of one round fill the cores, they gain nothing.
const clusterPlanners, clusterHelpers = 6, 31

// Prepare makes each owner's first agent in a component its steward there. So a root is always one.
func Prepare(job *algorithm.Job, shape algorithm.Shape) (algorithm.Plan, error) {
	if job.Top > row.MostTop {
		return algorithm.Plan{}, &model.InputError{Cause: fmt.Sprintf(
			"with sums, costs and penalties together must stay below %d units of their last decimal: make them smaller, or round them", int64(row.MostTop))}
	}
	notes := make([]*messages.PriceNote, len(shape.Roles))
	type place struct{ root, owner int32 }
	stewards := map[place]algorithm.ID{}
	var root algorithm.ID
	for _, id := range shape.Preorder {
		if shape.Roles[id].Parent == algorithm.Supervisor {
			root = id
		}
		notes[id] = &messages.PriceNote{Root: root}
		steward, known := stewards[place{root, shape.Owners[id]}]
		if !known {
			steward, stewards[place{root, shape.Owners[id]}] = id, id
			notes[root].Stewards = append(notes[root].Stewards, id)
		}
		notes[id].Steward = steward
	}
	plan := algorithm.Plan{Notes: make([]algorithm.Message, len(notes))}
	roots := 0
	for id, note := range notes {
		steward := notes[note.Steward]
		steward.Members, steward.Peers = append(steward.Members, int32(id)), int32(len(notes[note.Root].Stewards))
		for _, neighbor := range shape.Roles[id].Neighbors {
			note.NeighborStewards = append(note.NeighborStewards, notes[neighbor].Steward)
		}
		plan.Notes[id], roots = &messages.TreeNote{Price: note}, roots+min(1, len(note.Stewards))
	}
	for id, scope := range shape.Sums {
		if !slices.ContainsFunc(scope, func(agent int32) bool { return notes[agent].Steward != notes[scope[0]].Steward }) {
			continue
		}
		for _, agent := range scope {
			steward := notes[notes[agent].Steward]
			if last := len(steward.SharedSums) - 1; last < 0 || steward.SharedSums[last] != int32(id) {
				steward.SharedSums = append(steward.SharedSums, int32(id))
			}
		}
	}
	common := &messages.PricePlan{Slow: shape.Pass >= slowPass, Memory: shape.Memory / int64(2*max(roots, 1)), Planners: 1}
	if shape.Clustered {
		common.Planners, common.Helpers = clusterPlanners, clusterHelpers
	}
	plan.Common = &messages.TreePlan{Price: common}
	return plan, nil
}
