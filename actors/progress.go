package actors

import (
	"time"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
)

const (
	// heartbeat is the time between reports while nothing changes.
	heartbeat = 200 * time.Millisecond
	// reportRest keeps reports, which visit every agent, apart by so many times as long as one takes.
	reportRest, longestRest = 50, time.Second
)

// watch remembers the last report of progress.
type watch struct {
	lower, upper, restarts int64
	at, notBefore          time.Time
	// cycles is how many the simulator has run, also since that report.
	cycles int64
}

// reportCycle is report for the simulator, where no better assignment may wait: its cycle is a measurement.
func (r *run) reportCycle(cycles int64) {
	if r.progress == nil {
		return
	}
	r.watch.cycles = cycles
	if _, upper := r.referee.Bounds(); upper != r.watch.upper {
		r.watch.notBefore = time.Time{}
	}
	r.report()
}

// report tells the caller of progress, if there is any or a heartbeat is due. Only one goroutine at a time may call it.
func (r *run) report() {
	if r.progress == nil {
		return
	}
	now := time.Now()
	if now.Before(r.watch.notBefore) && (r.referee == nil || !r.referee.Ended()) {
		return
	}
	next := watch{upper: valuation.Infinity, at: now, cycles: r.watch.cycles}
	progress := dcop.Progress{Phase: dcop.Ordering, Elapsed: now.Sub(r.started), Cycles: next.cycles}
	if r.referee != nil {
		next.lower, next.upper = r.referee.Bounds()
		next.restarts = r.referee.Restarts()
		progress.Phase = dcop.Searching
		if next.lower == 0 && next.upper == valuation.Infinity {
			progress.Phase = dcop.Bounding
		}
	}
	last := r.watch
	if next.lower == last.lower && next.upper == last.upper && next.restarts == last.restarts && now.Sub(last.at) < heartbeat/2 {
		r.watch.notBefore = afterRest(now)
		return
	}
	if r.referee != nil {
		progress.Messages, progress.Restarts = r.spent.Messages+r.totalLoad().Messages, r.spent.Restarts+next.restarts
	}
	progress.LowerBound, progress.UpperBound = r.plan.Bounds(next.lower, next.upper)
	if r.planned > 0 && r.referee != nil {
		progress.Phase, progress.Done = dcop.Computing, float64(progress.Messages-r.spent.Messages)/float64(r.planned)
		progress.LowerBound, progress.UpperBound = nil, nil
	}
	if next.upper < last.upper {
		r.reportImprovement()
	}
	next.notBefore = afterRest(now)
	r.watch = next
	r.progress(progress)
}

func (r *run) reportImprovement() {
	if r.improved == nil || r.source == nil || r.referee == nil || r.referee.Ended() {
		return
	}
	result := r.plan.SoFar(r.planSource, r.referee.Standing())
	if result == nil {
		return
	}
	if r.changing != nil {
		r.changing.Annotate(result)
	}
	r.improved(result)
}

// afterRest returns when the next report may follow one that began then. The cap keeps a report
// during which the process was paused from silencing the next ones.
func afterRest(began time.Time) time.Time {
	return began.Add(min(reportRest*time.Since(began), longestRest))
}
