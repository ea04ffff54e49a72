package tree

import (
	"context"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/internal/algorithms/tree/search"
	"github.com/adopt/adopt/messages"
)

// largeConstraint is the number of entries from which a constraint may be sparse, so that filling it takes memory.
const largeConstraint = 1 << 9

// forecast is what one size of tables will take.
type forecast struct {
	limit       int64
	work, bytes float64
	// channels counts the links that will need a search, and frameBytes is the memory of one frame at each agent on them.
	channels   int
	frameBytes float64
	// caches adds up the channels' search.CacheWeight.
	caches float64
}

// forecaster plays an edition through on scopes alone. A variable is named by its depth, which is unique on a branch.
type forecaster struct {
	algorithm.Shape
	format *bucket.Format
	// contexts counts those of each agent's separator, and widest the most in its subtree.
	contexts, widest []float64
	// held lists the scopes of each agent's constraints, without the agent.
	held [][][]int32
}

func newForecaster(job *algorithm.Job, shape algorithm.Shape) *forecaster {
	n := len(shape.Roles)
	f := &forecaster{Shape: shape, format: bucket.NewFormat(job.Top, false), contexts: make([]float64, n), widest: make([]float64, n)}
	for _, id := range slices.Backward(shape.Preorder) {
		role := shape.Roles[id]
		f.contexts[id] = 1
		for _, size := range role.SeparatorSizes {
			f.contexts[id] *= float64(size)
		}
		f.widest[id] = max(f.widest[id], f.contexts[id])
		if role.Parent != algorithm.Supervisor {
			f.widest[role.Parent] = max(f.widest[role.Parent], f.widest[id])
		}
	}
	return f
}

// exact forecasts the tables that split no bucket.
func (f *forecaster) exact() forecast {
	const most = 1 << 50
	tables := forecast{limit: 1}
	for id, role := range f.Roles {
		contexts := int64(min(f.contexts[id], most))
		tables.limit = max(tables.limit, contexts)
		f.count(&tables, contexts, role, 1)
	}
	return tables
}

func (f *forecaster) count(tables *forecast, contexts int64, role *messages.Role, miniBuckets int) {
	tables.work += f.format.Work(contexts, int(role.Size), miniBuckets)
	tables.bytes += float64(contexts) * float64(f.format.Width())
}

func (f *forecaster) forecast(ctx context.Context, limit int64) (forecast, error) {
	f.listHeld()
	tables := forecast{limit: limit}
	// These follow the branch that is being walked. arrived holds the scopes of the tables that wait at each depth.
	var branch []*messages.Role
	var sizes []int32
	var arrived [][][]int32
	pass := func(scope []int32) {
		if last := len(scope) - 1; last >= 0 {
			arrived[scope[last]] = append(arrived[scope[last]], scope[:last])
		}
	}
	leave := func() {
		depth := len(branch) - 1
		role := branch[depth]
		if f.widest[role.Id] <= float64(limit) {
			f.count(&tables, int64(f.contexts[role.Id]), role, 1)
			if role.Parent != algorithm.Supervisor && f.widest[role.Parent] > float64(limit) {
				pass(f.depthsOf(role.Separator))
			}
		} else {
			minis := bucket.Partition(append(arrived[depth], f.held[role.Id]...), sizes, limit)
			for _, mini := range minis {
				// What is left of an oversized function is no larger than the constraint that it came from.
				if mini.Contexts <= limit || len(mini.Scope) == 1 {
					f.count(&tables, mini.Contexts, role, len(minis))
				}
				pass(mini.Scope)
			}
			tables.channels += min(depth, 1)
			if depth > 0 {
				tables.caches += search.CacheWeight(len(role.Separator), len(branch[depth-1].Separator))
			}
			tables.frameBytes += float64(int(role.Size)*(24+16*len(role.Children)) + 128 + len(role.Separator))
		}
		for _, scope := range f.held[role.Id] {
			if contexts := bucket.Contexts(scope, sizes); contexts <= limit && contexts*int64(role.Size) > largeConstraint {
				tables.bytes += float64(contexts) * float64(role.Size) * float64(f.format.Width())
			}
		}
		branch, sizes, arrived = branch[:depth], sizes[:depth], arrived[:depth]
	}
	for _, id := range f.Preorder {
		for len(branch) > int(f.Depth[id]) && ctx.Err() == nil {
			leave()
		}
		branch, sizes, arrived = append(branch, f.Roles[id]), append(sizes, f.Roles[id].Size), append(arrived, nil)
	}
	for len(branch) > 0 && ctx.Err() == nil {
		leave()
	}
	return tables, ctx.Err()
}

func (f *forecaster) listHeld() {
	if f.held != nil {
		return
	}
	f.held = make([][][]int32, len(f.Roles))
	for _, scope := range f.Scopes {
		for _, id := range scope {
			if algorithm.IsLowest(f.Roles[id], scope) {
				depths := f.depthsOf(scope)
				slices.Sort(depths)
				f.held[id] = append(f.held[id], depths[:len(depths)-1])
			}
		}
	}
}

func (f *forecaster) depthsOf(agents []int32) []int32 {
	depths := make([]int32, len(agents))
	for i, id := range agents {
		depths[i] = f.Depth[id]
	}
	return depths
}
