package job

import (
	"context"

	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/messages"
)

func newRoles(ctx context.Context, graph ordering.Graph, forest *ordering.Forest, chain bool) ([]*messages.Role, error) {
	neighbors, higher, err := graph.Neighbors(ctx, forest.Preorder)
	if err != nil {
		return nil, err
	}
	sizesOf := func(variables []int32) []int32 {
		sizes := make([]int32, len(variables))
		for i, variable := range variables {
			sizes[i] = graph.Sizes[variable]
		}
		return sizes
	}
	roles := make([]*messages.Role, len(graph.Sizes))
	for _, id := range forest.Preorder {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		role := &messages.Role{
			Id: id, Name: graph.Names[id], Size: graph.Sizes[id], Parent: forest.Parent[id], Height: forest.Height[id],
			Separator: forest.Separator[id], SeparatorSizes: sizesOf(forest.Separator[id]),
			Neighbors: neighbors[id], NeighborSizes: sizesOf(neighbors[id]), Higher: higher[id],
		}
		for _, child := range forest.Children[id] {
			role.Children = append(role.Children, &messages.Child{Id: child, Separator: forest.Separator[child], Height: forest.Height[child]})
		}
		if chain {
			for _, ancestor := range role.Separator {
				roles[ancestor].LinkedDescendants = append(roles[ancestor].LinkedDescendants, id)
			}
		}
		roles[id] = role
	}
	return roles, nil
}
