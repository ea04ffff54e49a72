package tree

import (
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

func TestSupersedesKeepsWhatIsStillNeeded(t *testing.T) {
	questions := func(turn uint64) algorithm.Message { return &messages.SearchQuestions{Turn: &messages.Turn{Id: turn}} }
	for _, c := range []struct {
		later, earlier algorithm.Message
		want           bool
	}{
		{questions(1), questions(1), false},
		{&messages.RepairRequest{Turn: &messages.Turn{Id: 2}}, questions(1), true},
		{&messages.TrialRequest{Turn: &messages.Turn{Id: 2}}, &messages.RepairRequest{Turn: &messages.Turn{Id: 2}}, false},
		{questions(2), &messages.BoundRequest{}, false},
		{&messages.RepairTables{Turn: 2}, &messages.BoundTables{}, false},
		{&messages.SearchAnswers{}, &messages.SearchAnswers{}, false},
	} {
		if got := supersedes(steps(), c.later, c.earlier); got != c.want {
			t.Errorf("%T %[1]v after %T %[2]v: got %t", c.later, c.earlier, got)
		}
	}
}
