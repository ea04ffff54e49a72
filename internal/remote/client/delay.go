package client

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/adopt/adopt/messages"
)

const (
	// A round trip is timed again if it took less than doubtfulTrip, since a busy processor can account for that much.
	// Timing a longer one again would cost the solve more than it could correct.
	doubtfulTrip = 40 * time.Millisecond
	// Below negligibleTrip, knowing better would not change a plan.
	negligibleTrip = 200 * time.Microsecond
	// Two trips within one part in steadiness of each other show the link, and not chance. Closer would take more trips.
	steadiness = 10
	// More than mostTrips would delay the solve, and rarely find a quicker one.
	mostTrips = 6
)

// Delay estimates the time from one node to another, by the round trips from here. It is measured once for a solve.
//
// Only the quickest trip counts. The first also waits for a new connection to warm up, and can take fifty times as
// long, which would have the solve planned for slow links.
func (f *Fleet) Delay(ctx context.Context) time.Duration {
	if f.delay != 0 {
		return f.delay
	}
	live := f.live()
	trips := make([]time.Duration, len(live))
	for i, m := range live {
		trips[i] = m.session.RoundTrip
	}
	quickest, steady := upperMedian(trips), false
	for trip := uint64(0); trip < mostTrips && !steady && quickest >= negligibleTrip && quickest < doubtfulTrip; trip++ {
		latest := upperMedian(f.timeTrips(ctx, live, math.MaxUint64-trip)) // a number that no survey reaches
		steady = (latest - quickest).Abs() < quickest/steadiness
		quickest = min(quickest, latest)
	}
	f.delay = quickest / 2
	return f.delay
}

// timeTrips probes some nodes. One that takes longer than doubtfulTrip to answer gets that.
func (f *Fleet) timeTrips(ctx context.Context, nodes []*member, probe uint64) []time.Duration {
	trips, sent := slices.Repeat([]time.Duration{doubtfulTrip}, len(nodes)), time.Now()
	for _, m := range nodes {
		m.session.Send(&messages.Note{Body: &messages.Note_Probe{Probe: &messages.Probe{Number: probe}}})
	}
	f.await(ctx, doubtfulTrip, func() bool {
		for i, m := range nodes {
			if m.pulse.GetProbe() == probe {
				trips[i] = min(trips[i], time.Since(sent))
			}
		}
		return upperMedian(trips) < doubtfulTrip
	})
	return trips
}

// upperMedian allows for one node that is right beside the supervisor, and for one that is far away.
func upperMedian(trips []time.Duration) time.Duration {
	if len(trips) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(trips))[len(trips)/2]
}
