package pack

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

// mostValues is the largest domain that can have conflicts, as one word holds a bit for each value.
const mostValues = 64

// survey returns what each of the agent's values costs by itself, and which of its neighbours' values it rules out.
// The two agents of a constraint both hold it, so each takes the other for a rival or neither does.
func survey(setup algorithm.Setup) (unary []int64, conflicts *messages.Conflicts) {
	role := setup.Role
	own, size := len(role.Neighbors), int(role.Size)
	unary = make([]int64, size)
	local, masks := make([]int32, own+1), make([][]uint64, own)
	for _, c := range setup.AllConstraints() {
		switch {
		case len(c.Scope) == 1:
			for value := range role.Size {
				local[own] = value
				unary[value] = min(unary[value]+min(c.Cost(local), setup.Top), setup.Top)
			}
		case len(c.Scope) == 2 && slices.Max(c.Sizes) <= mostValues:
			neighbor := slices.Min(c.Positions)
			if masks[neighbor] == nil {
				masks[neighbor] = make([]uint64, size)
			}
			for pair := range role.Size * role.NeighborSizes[neighbor] {
				local[own], local[neighbor] = pair%role.Size, pair/role.Size
				if c.Cost(local) >= setup.Top {
					masks[neighbor][local[own]] |= 1 << local[neighbor]
				}
			}
			setup.CountChecks(c.Sizes[0] * c.Sizes[1])
		}
	}
	conflicts = &messages.Conflicts{}
	for neighbor, excluded := range masks {
		if excluded != nil && slices.Max(excluded) != 0 {
			conflicts.Rivals = append(conflicts.Rivals, role.Neighbors[neighbor])
			conflicts.Masks = append(conflicts.Masks, excluded...)
		}
	}
	return unary, conflicts
}

// competes reports whether an agent prefers some values by themselves, and has a hard constraint with one neighbour.
// Packing can bound nothing without such agents.
func competes(setup algorithm.Setup) bool {
	var prefers, forbids bool
	for _, c := range setup.Held {
		switch {
		case len(c.Costs) == 0:
			forbids = forbids || len(c.Scope) == 2 && c.Fallback >= setup.Top
		case len(c.Scope) == 1:
			prefers = prefers || c.Sparse || slices.Min(c.Costs) != slices.Max(c.Costs)
		case len(c.Scope) == 2 && !forbids:
			forbids = max(slices.Max(c.Costs), c.Fallback) >= setup.Top
		}
	}
	return prefers && forbids
}
