//go:build unix

package tests

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// watchedSolve is a solve of the parts that runs beside the test.
type watchedSolve struct {
	warnings chan string
	stop     context.CancelFunc
	// These may be read once warnings is closed.
	result *dcop.Result
	err    error
}

func watchSolve(t testing.TB, settings config.Settings) *watchedSolve {
	ctx, stop := context.WithCancel(t.Context())
	s := &watchedSolve{warnings: make(chan string, 100), stop: stop}
	go func() {
		defer close(s.warnings)
		s.result, s.err = actors.Solve(ctx, nil, settings, actors.WithWarnings(func(warning string) { s.warnings <- warning }))
	}()
	return s
}

func (s *watchedSolve) awaitWarning(t testing.TB, words string) {
	t.Helper()
	for warning := range s.warnings {
		if strings.Contains(warning, words) {
			return
		}
	}
	t.Fatalf("the solve has ended with %v, and without a warning of %q", s.err, words)
}

func (s *watchedSolve) wait() (*dcop.Result, error) {
	for range s.warnings { //nolint:revive // it is closed at the end
	}
	return s.result, s.err
}

func TestClusterSolvesAtOnceLeaveOnePlan(t *testing.T) {
	t.Parallel()
	const solves, rounds = 6, 3
	p := smallNetwork()
	f := newFederation(t, p.Problem, 3)
	for round := range rounds {
		var all sync.WaitGroup
		for i := range solves {
			all.Go(func() {
				settings := f.settings()
				settings.Cluster = []string{f.nodes[i%len(f.nodes)].address} // so they reach the nodes in different orders
				if result, err := actors.Solve(t.Context(), nil, settings); err != nil {
					t.Error(err)
				} else {
					p.wantProved(t, settings, result)
				}
			})
		}
		all.Wait()
		for _, path := range f.results {
			if own := readOwnResult(t, path); own.Job != readOwnResult(t, f.results[0]).Job || own.Plan != (round+1)*solves {
				t.Fatalf("after %d solves an owner has plan %d of the job %s", (round+1)*solves, own.Plan, own.Job)
			}
		}
	}
}

func TestClusterSolveWaitsForItsTurn(t *testing.T) {
	t.Parallel()
	p := denseNetwork()
	f := newFederation(t, p.Problem, 2)
	first := watchSolve(t, endless(f.settings()))
	awaitCluster(t, "the agents search", func() bool { return f.nodes[1].metric(t, "messages_total") > 0 })
	second := watchSolve(t, f.settings())
	second.awaitWarning(t, "waiting for another solve")
	first.stop()
	result, err := second.wait()
	if err != nil {
		t.Fatal(err)
	}
	p.wantProved(t, f.settings(), result)
	_, _ = first.wait()
	wantOwnResults(t, result, f.results)
}

func TestClusterFrozenSupervisorCannotReplaceANewerPlan(t *testing.T) {
	t.Parallel()
	p := denseNetwork()
	f := newFederation(t, p.Problem, 2)
	frozen := command(t, append([]string{"solve", "--algorithm", "synchid", "--faults", "drop=0.3"}, f.solveFlags()...)...)
	var complaints strings.Builder
	frozen.Stderr = &complaints
	if err := frozen.Start(); err != nil {
		t.Fatal(err)
	}
	awaitCluster(t, "the agents search", func() bool { return f.nodes[1].metric(t, "messages_total") > 0 })
	_ = frozen.Process.Signal(syscall.SIGSTOP)
	result := p.wantSolved(t, f.solveFlags()...)
	_ = frozen.Process.Signal(syscall.SIGCONT)
	_ = frozen.Wait()
	wantMention(t, complaints.String(), "newer plan")
	wantOwnResults(t, &result, f.results)
}

func TestClusterSolveWaitsForAReload(t *testing.T) {
	t.Parallel()
	before := smallNetwork()
	f := newFederation(t, before.Problem, 2)
	first := before.wantSolved(t, f.solveFlags()...)
	wantParts(t, &first, "[{part-1 1 false} {part-2 1 false}]")

	// A pipe in place of the part takes as long to read as the test likes.
	dearer := contentOf(t, f.parts[0]) + "---\nconstraints: {fee: {type: intention, function: '1000'}}\n"
	if err := os.Remove(f.parts[0]); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Mkfifo(f.parts[0], 0o600); err != nil {
		t.Fatal(err)
	}
	f.nodes[0].signal(t, syscall.SIGHUP)
	pipe, err := os.OpenFile(f.parts[0], os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	solve := watchSolve(t, f.settings())
	solve.awaitWarning(t, `"part-1" to read its part again`)
	_, _ = pipe.WriteString(dearer)
	_ = pipe.Close()
	second, err := solve.wait()
	if err != nil {
		t.Fatal(err)
	}
	if second.Cost.Float64() != first.Cost.Float64()+1000 || readOwnResult(t, f.results[0]).Version != 2 {
		t.Errorf("the cost has gone from %s to %s, and the owner has %s", first.Cost, second.Cost, contentOf(t, f.results[0]))
	}
	wantParts(t, second, "[{part-1 2 false} {part-2 1 false}]")
}

func TestClusterWarnsOfAStalePart(t *testing.T) {
	t.Parallel()
	f := newFederation(t, smallNetwork().Problem, 2)
	folder, name := filepath.Split(f.parts[1])
	good := contentOf(t, f.parts[1])
	for _, step := range []struct{ content, parts string }{
		{"variables: [", "[{part-1 1 false} {part-2 1 true}]"},
		{good, "[{part-1 1 false} {part-2 1 false}]"},
	} {
		saveIn(t, folder, name, step.content)
		f.nodes[1].reload(t)
		solved := adopt(t, append([]string{"solve", "--json"}, f.solveFlags()...)...).want(t, 0)
		wantParts(t, new(solved.result(t)), step.parts)
		if strings.Contains(solved.stderr, `"part-2" is stale`) == (step.content == good) {
			t.Errorf("with the parts %s, the solve says %q", step.parts, solved.stderr)
		}
	}
}

func wantParts(t testing.TB, result *dcop.Result, want string) {
	t.Helper()
	if got := fmt.Sprint(result.Parts); got != want {
		t.Errorf("the parts are %s, not %s", got, want)
	}
}

func TestClusterTellsARevokedSupervisorSo(t *testing.T) {
	t.Parallel()
	f := newFederation(t, denseNetwork().Problem, 2)
	solve := watchSolve(t, endless(f.settings()))
	awaitCluster(t, "the agents search", func() bool { return f.nodes[1].metric(t, "messages_total") > 0 })
	f.revoke(t, "planner", f.keys[1])
	f.nodes[1].reload(t)
	_, err := solve.wait()
	wantMention(t, fmt.Sprint(err), "part-2", "revoked")
}

func TestClusterNamesANodeThatDiesAsTheJobOpens(t *testing.T) {
	t.Parallel()
	f := newFederation(t, smallNetwork().Problem, 2)
	// A job that has the turn keeps the next one opening.
	open := &messages.Note{Body: &messages.Note_Open{Open: &messages.Open{Job: 1, Parts: true}}}
	holder, _, err := wire.Dial(t.Context(), f.nodes[1].address, securityOf(t, f.planner), open)
	if err != nil {
		t.Fatal(err)
	}
	go firstComplaint(t, holder)
	awaitMetric(t, "jobs", 1, f.nodes[1])
	solve := watchSolve(t, f.settings())
	solve.awaitWarning(t, "waiting for another solve")
	f.nodes[1].kill()
	_, err = solve.wait()
	wantMention(t, fmt.Sprint(err), `"part-2" was lost as the job opened`)
	if _, blamesInput := err.(*dcop.InputError); blamesInput { //nolint:errorlint // Solve wraps none
		t.Errorf("%v is no fault of the input", err)
	}
}
