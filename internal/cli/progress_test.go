package cli

import (
	"fmt"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/adopt/adopt/dcop"
)

func searchingAt(elapsed time.Duration, lower, upper int64) dcop.Progress {
	return dcop.Progress{
		Phase: dcop.Searching, Elapsed: elapsed, Messages: 2 * elapsed.Milliseconds(),
		LowerBound: (*dcop.Number)(big.NewRat(lower, 1)), UpperBound: (*dcop.Number)(big.NewRat(upper, 1)),
	}
}

func TestPlainLinesComeOnlyForBetterBoundsAndOnceASecond(t *testing.T) {
	var out strings.Builder
	display := newProgressDisplay(&out, time.Now())
	display.draw(quietStart)
	for _, progress := range []dcop.Progress{
		searchingAt(time.Second, 1, 10), searchingAt(1500*time.Millisecond, 2, 10),
		searchingAt(2*time.Second, 3, 10), searchingAt(9*time.Second, 3, 10),
	} {
		display.update(progress)
		display.draw(progress.Elapsed)
	}
	want := "searching   1.0s  lower 1  upper 10  gap 90.0%  2k messages/s\n" +
		"searching   2.0s  lower 3  upper 10  gap 70.0%  2k messages/s\n"
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}

func TestTheLiveLineIsWrittenOverFitsAndMakesWayForWarnings(t *testing.T) {
	var out strings.Builder
	display := newProgressDisplay(&out, time.Now())
	display.line = &liveLine{out: &out, columns: func() int { return 26 }}
	display.draw(quietStart)
	display.update(searchingAt(time.Second, 1, 10))
	display.draw(time.Second)
	_, _ = fmt.Fprintln(display, "warning")
	want := "\rreading    500ms\rsearching   1.0s  lower 1\r" + strings.Repeat(" ", 25) + "\rwarning\n"
	if out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func TestTheGapOfNegativeAndZeroBounds(t *testing.T) {
	for want, progress := range map[string]dcop.Progress{
		"  lower -10  upper -9  gap 10.0%": searchingAt(0, -10, -9),
		"  lower 0  upper 0":               searchingAt(0, 0, 0),
		"  lower none  upper none":         {Phase: dcop.Bounding},
	} {
		if got := boundsText(progress); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
