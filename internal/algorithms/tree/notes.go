package tree

import (
	"math"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/local/annealing"
	"github.com/adopt/adopt/messages"
)

// Notes returns what the steps need at each agent, beyond its role.
func Notes(shape algorithm.Shape) []algorithm.Message {
	crowding := make([]float32, len(shape.Roles))
	for _, role := range shape.Roles {
		var contexts float32
		for _, size := range role.SeparatorSizes {
			contexts += float32(math.Log2(float64(size)))
		}
		for _, ancestor := range role.Separator {
			crowding[ancestor] = max(crowding[ancestor], contexts)
		}
	}
	notes, sheltered := make([]algorithm.Message, len(shape.Roles)), countSheltered(shape)
	for id, place := range annealing.Plan(shape) {
		notes[id] = &messages.TreeNote{Crowding: crowding[id], Anneal: place, Sheltered: sheltered[id], Strangers: strangersOf(shape, id)}
	}
	return notes
}

// countSheltered returns each agent's TreeNote.Sheltered.
func countSheltered(shape algorithm.Shape) []int32 {
	// reach is the depth of the highest ancestor up to which the agent's branch stays in its home.
	reach, sheltered := make([]int32, len(shape.Roles)), make([]int32, len(shape.Roles))
	for _, id := range shape.Preorder {
		role := shape.Roles[id]
		reach[id] = shape.Depth[id]
		if role.Parent != algorithm.Supervisor && (shape.Homes == nil || shape.Homes[id] == shape.Homes[role.Parent]) {
			reach[id] = reach[role.Parent]
		}
		for _, ancestor := range role.Separator {
			if shape.Depth[ancestor] >= reach[id] {
				sheltered[id]++
			}
		}
	}
	return sheltered
}

func strangersOf(shape algorithm.Shape, id int) (strangers []algorithm.ID) {
	for _, neighbor := range shape.Roles[id].Neighbors {
		if shape.Homes != nil && shape.Homes[neighbor] != shape.Homes[id] {
			strangers = append(strangers, neighbor)
		}
	}
	return strangers
}
