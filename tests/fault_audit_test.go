package tests

import (
	"errors"
	"fmt"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/shift"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/messages"
)

// shiftingMachine is an agent of adopt-tree, whose bounds are on shifted costs.
type shiftingMachine interface {
	ShiftedClaims() (claims []algorithm.Claim, level int)
}

func (t *trial) audit(machine algorithm.Machine) (err error) {
	if auditable, ok := machine.(algorithm.Auditable); ok {
		for _, claim := range auditable.Claims() {
			err = errors.Join(err, t.truth.Audit(claim))
		}
	}
	shifter, ok := machine.(shiftingMachine)
	if !ok || err != nil {
		return err
	}
	claims, level := shifter.ShiftedClaims()
	truth, err := t.shiftedTruth(level)
	if truth == nil {
		return err
	}
	for _, claim := range claims {
		err = errors.Join(err, truth.Audit(claim))
	}
	return err
}

// shiftedTruth enumerates the problem as shifters leave it that meet no fault. It returns nil if the job shifts nothing.
func (t *trial) shiftedTruth(level int) (*oracle.Subtrees, error) {
	if truth, known := t.shifted[level]; known {
		return truth, nil
	}
	plan, err := job.Unpack(t.job.Job.Plan)
	if first := plan.(*messages.TreePlan).Shifts; first > 0 {
		t.shifted[level] = oracle.EnumerateSubtrees(shiftCalmly(t.shares, t.job.Job.Top, int(first), level), t.job.Operator, t.job.Job.Top)
		if optimum := t.shifted[level].Optimum; optimum != t.truth.Optimum {
			return nil, fmt.Errorf("shifts have moved the optimum from %d to %d", t.truth.Optimum, optimum)
		}
	} else {
		t.shifted[level] = nil
	}
	return t.shifted[level], err
}

// handOver delivers a shifter's messages at once.
type handOver struct {
	algorithm.Runtime
	from     algorithm.ID
	shifters []*shift.Shifter
}

func (handOver) CountChecks(int) {}

func (h handOver) Send(to algorithm.ID, message algorithm.Message) {
	h.shifters[to].Receive(h.from, message.(*messages.Shift))
}

func shiftCalmly(shares []*messages.Share, top int64, first, level int) []*messages.Share {
	shifters := make([]*shift.Shifter, len(shares))
	for id, share := range shares {
		runtime := handOver{from: algorithm.ID(id), shifters: shifters}
		shifters[id] = shift.New(algorithm.Setup{Job: &algorithm.Job{Top: top}, Runtime: runtime, Role: share.Role, Held: share.Constraints}, first)
	}
	for done := false; !done; {
		done = true
		for _, shifter := range shifters {
			done = shifter.Advance(level) && done
		}
	}
	shifted := make([]*messages.Share, len(shares))
	for id, share := range shares {
		shifted[id] = &messages.Share{Role: share.Role, Constraints: shifters[id].Constraints()}
	}
	return shifted
}
