package actors

import (
	"context"
	"time"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
)

// firstLook is when the lower bound is first noted. It is looked at again each time that the run's age has doubled,
// and judged from the third look on. Sooner would warn of runs that are about to end, and later keep the user waiting.
const firstLook = 750 * time.Millisecond

// outlook follows a run that only a proof can end, to tell its user in good time if none is to be expected.
type outlook struct {
	schedule.Outlook
	next time.Duration
	// settled is set once there is nothing more to say.
	settled bool
}

// lookAhead may be called at any rate once the agents have started, from one goroutine at a time.
func (r *run) lookAhead(ctx context.Context) {
	o := &r.outlook
	if o.settled || o.next > 0 && time.Since(r.started) < o.next {
		return
	}
	_, limited := ctx.Deadline()
	if limited || r.settings.MaxCycles > 0 || !r.chosen.Exact {
		o.settled = true
		return
	}
	lower, upper := r.referee.Bounds()
	o.Note(int64(time.Since(r.started)), lower)
	// A gain of 0 may be just short of 1.
	stalled := o.next >= 4*firstLook && upper < r.plan.Job.Top && !o.InReach(lower+1, upper)
	if stalled || r.plan.Forest.Spanning && r.chosen.Ordering != algorithm.Graph && len(r.plan.Sums) == 0 {
		o.settled = true
		r.warn("a proof looks out of reach, and the search goes on until it is stopped: " +
			"Ctrl-C gives the best assignment so far, and --timeout or --error-bound would end it by themselves")
	}
	if o.next == 0 {
		o.next = firstLook
	} else {
		o.next = 2 * time.Since(r.started)
	}
}
