package repair

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// surroundings is what an agent keeps from one repair to the next.
type surroundings struct {
	// constraints are all that the agent is in. They read a local assignment that has the lower neighbours at its end,
	// and sizes is Agent.Sizes with theirs.
	constraints []algorithm.Constraint
	sizes       []int32
	// lower holds the last word of each lower neighbour. After a restart, that can come before its repair does.
	lower   []*messages.RepairWord
	lowerAt func(algorithm.ID) int
	// higher says where each higher neighbour stands in the separator.
	higher []int
}

func newSurroundings(a *standing.Agent) *surroundings {
	role := a.Role
	lower := role.Neighbors[role.Higher:]
	s := &surroundings{
		constraints: a.AllConstraints(), sizes: slices.Concat(a.Sizes, role.NeighborSizes[role.Higher:]),
		lower: make([]*messages.RepairWord, len(lower)), lowerAt: algorithm.Positions(lower, role.Id),
	}
	positionOf := algorithm.Positions(role.Separator, role.Id)
	for _, neighbor := range role.Neighbors[:role.Higher] {
		s.higher = append(s.higher, positionOf(neighbor))
	}
	for _, c := range s.constraints {
		for column, neighbor := range c.Positions {
			switch {
			case neighbor < len(s.higher):
				c.Positions[column] = s.higher[neighbor]
			case neighbor < len(role.Neighbors):
				c.Positions[column] = len(a.Sizes) + neighbor - len(s.higher)
			default:
				c.Positions[column] = len(role.Separator)
			}
		}
	}
	return s
}

// addTables adds a free agent's: those from its lower neighbours, and the constraints of which it is the lowest free
// variable, with the held ones fixed.
func (s *surroundings) addTables(e *standing.Elimination, format *bucket.Format, local []int32, ceiling int64) {
	held := append(make([]int32, 0, len(s.sizes)), local...)
	for _, word := range s.lower {
		e.AddSent(word.Tables)
		held = append(held, word.Value)
	}
	isLowerAndFree := func(position int) bool { return position >= len(local) && held[position] == bucket.Free }
	for i := range s.constraints {
		if c := &s.constraints[i]; !slices.ContainsFunc(c.Positions, isLowerAndFree) {
			e.Add(format.FromConstraint(c, s.sizes, held, ceiling))
		}
	}
}
