package cluster

import (
	"errors"
	"fmt"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

const mostNodes = 1024

// validate checks the numbers of a deployment that size an allocation or index a table. Running out of memory
// would end the process, whereas any other nonsense only makes an agent panic, which fails the job alone.
func validate(deploy *messages.Deploy, self string) error {
	job := deploy.Job
	_, known := valuation.Named(job.GetAggregate())
	switch {
	case !known || !job.Lossy || job.Top < 0:
		return errors.New("its settings are out of range")
	case int(job.Agents) != len(deploy.Homes) || job.Agents > limits.Variables:
		return errors.New("its agents and their homes differ in number")
	case len(deploy.Nodes) > mostNodes || deploy.Epoch >= wire.MostEpochs:
		return errors.New("it has too many nodes or epochs")
	case !allWithin(deploy.Homes, 0, int32(len(deploy.Nodes))-1):
		return errors.New("an agent has no home")
	}
	for _, share := range deploy.Shares {
		role := share.Role
		if role == nil || !within(role.Id, 0, job.Agents-1) || deploy.Nodes[deploy.Homes[role.Id]] != self {
			return errors.New("a share is for no agent of this node")
		}
		if !soundRole(role, job.Agents) {
			return fmt.Errorf("the share of agent %d makes no sense", role.Id)
		}
	}
	return wire.CheckAddresses(deploy.Nodes...)
}

func soundRole(role *messages.Role, agents int32) bool {
	others := func(ids []int32) bool { return allWithin(ids, 0, agents-1) && !slices.Contains(ids, role.Id) }
	sized := func(ids, sizes []int32) bool {
		return others(ids) && len(sizes) == len(ids) && allWithin(sizes, 1, limits.DomainSize)
	}
	// A spanning tree has no separators, and a sum makes its parents no neighbours.
	parentFits := role.Parent == algorithm.Supervisor || others([]int32{role.Parent})
	if len(role.Separator) > 0 {
		parentFits = role.Parent == role.Separator[len(role.Separator)-1]
	}
	for _, child := range role.Children {
		if !others([]int32{child.Id}) || !allWithin(child.Separator, 0, agents-1) {
			return false
		}
	}
	return parentFits && within(role.Size, 1, limits.DomainSize) && within(role.Height, 0, agents) && others(role.LinkedDescendants) &&
		sized(role.Separator, role.SeparatorSizes) && sized(role.Neighbors, role.NeighborSizes) && within(role.Higher, 0, int32(len(role.Neighbors)))
}

// validateConstraints is validate for what a node's part may have added since.
func validateConstraints(shares []*messages.Share) error {
	for _, share := range shares {
		if !soundConstraints(share) || !soundTerms(share) {
			return fmt.Errorf("the share of agent %d makes no sense", share.Role.Id)
		}
	}
	return nil
}

func soundConstraints(share *messages.Share) bool {
	role := share.Role
	sizeOf := map[algorithm.ID]int{role.Id: int(role.Size)}
	for i, neighbor := range role.Neighbors {
		sizeOf[neighbor] = int(role.NeighborSizes[i])
	}
	for i, ancestor := range role.Separator {
		if size, known := sizeOf[ancestor]; known && size != int(role.SeparatorSizes[i]) {
			return false
		}
	}
	for _, constraint := range share.Constraints {
		sizes := make([]int, len(constraint.Scope))
		for i, id := range constraint.Scope {
			sizes[i] = sizeOf[id]
		}
		fits := len(constraint.Costs) == model.TupleCount(sizes)
		if constraint.Sparse {
			fits = len(constraint.Tuples) == len(constraint.Costs)*len(sizes)
		}
		if !fits || slices.Contains(sizes, 0) || !slices.Contains(constraint.Scope, role.Id) {
			return false
		}
	}
	return true
}

func soundTerms(share *messages.Share) bool {
	return !slices.ContainsFunc(share.Terms, func(term *messages.Term) bool {
		return term.Sum == nil || term.Sum.Id < 0 || len(term.Values) != len(term.Weights) || !allWithin(term.Values, 0, share.Role.Size-1)
	})
}

func within(number, least, most int32) bool { return least <= number && number <= most }

func allWithin(numbers []int32, least, most int32) bool {
	return !slices.ContainsFunc(numbers, func(number int32) bool { return !within(number, least, most) })
}
