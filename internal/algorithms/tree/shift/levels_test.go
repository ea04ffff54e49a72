package shift

import (
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

func TestARestartedChildsFirstLevelReplacesALaterOne(t *testing.T) {
	role := &messages.Role{Size: 2, Parent: algorithm.Supervisor, Children: []*messages.Child{{Id: 1}}}
	levels := NewLevels(algorithm.Setup{Job: &algorithm.Job{Top: 100}, Role: role}, 1)
	levels.Receive(1, &messages.ShiftFloor{Level: 1, Least: 9})
	levels.Receive(1, &messages.ShiftFloor{Level: 0, Least: 7})
	if sum := levels.Sum(0); sum.GetLeast() != 7 {
		t.Errorf("the first level's sums are %v", sum)
	}
}
