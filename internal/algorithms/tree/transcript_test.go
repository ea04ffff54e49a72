package tree_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms/tree"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

var update = flag.Bool("update", false, "write the golden transcript anew")

// transcribe returns a line for each message of the run that docs/internals/adopt-tree.md follows.
func transcribe(t *testing.T) string {
	problem, err := formats.ReadFiles(t.Context(), []string{"testdata/triangle.yaml"}, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	settings, chosen := config.Default(), tree.Algorithm()
	settings.Memory, settings.Order = 0, ordering.Lexicographic
	plan, shares, err := sim.Prepare(t.Context(), problem, settings, chosen)
	if err != nil {
		t.Fatal(err)
	}
	var transcript strings.Builder
	names := append([]string{"supervisor"}, plan.Graph.Names...)
	simulation, err := sim.New(t.Context(), plan, shares, sim.Options{Observe: func(cycle int64, from, to algorithm.ID, message algorithm.Message) {
		fmt.Fprintf(&transcript, "%d %s>%s %s %s\n", cycle, names[from+1], names[to+1], chosen.Kind(message), brief(t, message))
	}})
	for err == nil && !simulation.Referee.Ended() {
		err = simulation.Step()
	}
	if lower, upper := simulation.Referee.Bounds(); err != nil || lower != 3 || upper != 3 {
		t.Fatalf("got the bounds %d and %d, want 3: %v", lower, upper, err)
	}
	return transcript.String()
}

// brief leaves out a ledger's accounts, which would change with each estimate of effort.
func brief(t *testing.T, message algorithm.Message) string {
	if ledger, ok := message.(*messages.Ledger); ok {
		message = &messages.Ledger{Chosen: ledger.Chosen, Reason: ledger.Reason}
	}
	var compact bytes.Buffer
	if err := json.Compact(&compact, []byte(protojson.Format(message))); err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(compact.String(), `"`, "")
}

func TestTheTranscriptOfASmallRun(t *testing.T) {
	const path = "testdata/triangle.transcript"
	got := transcribe(t)
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if got != strings.ReplaceAll(string(want), "\r\n", "\n") {
		t.Errorf("if this is as it should be, run the test with -update, and check the manual's page:\n%s", got)
	}
}
