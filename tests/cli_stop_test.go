//go:build unix

package tests

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/adopt/adopt/dcop"
)

// stalledInput gives a process a standard input that stays open.
func stalledInput(t *testing.T, process *exec.Cmd) io.Writer {
	t.Helper()
	stdin, err := process.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	return stdin
}

// signalWhen starts a solve --json, signals it once ready returns, and gives its result.
func signalWhen(t *testing.T, process *exec.Cmd, signal os.Signal, ready func() error) dcop.Result {
	t.Helper()
	var stdout strings.Builder
	process.Stdout = &stdout
	for _, step := range []func() error{process.Start, ready, func() error { return process.Process.Signal(signal) }} {
		if err := step(); err != nil {
			t.Fatal(err)
		}
	}
	_ = process.Wait()
	return finished{stdout: stdout.String(), code: process.ProcessState.ExitCode()}.want(t, 3).result(t)
}

// wantTrueOfTheClique knows that three colours do best on 60 vertices with 20 each.
func wantTrueOfTheClique(t *testing.T, result dcop.Result, status dcop.Status) {
	t.Helper()
	const optimum = 3 * 20 * 19 / 2
	if result.Status != status || len(result.Assignment) != 60 || result.LowerBound.Float64() > optimum ||
		result.Cost.Float64() < optimum || result.UpperBound.String() != result.Cost.String() {
		t.Errorf("got %+v", result)
	}
}

func TestASignalInReadingStillGivesAResult(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		process := command(t, "solve", "-", "--json")
		stdin := stalledInput(t, process)
		result := signalWhen(t, process, signal, func() error {
			_, err := io.WriteString(stdin, strings.Repeat("c more than a pipe holds\n", 100_000))
			return err
		})
		if result.Status != dcop.Interrupted || result.Cost != nil || result.LowerBound != nil {
			t.Errorf("%v gives %+v", signal, result)
		}
	}
}

func TestASignalInSearchPrintsAndSavesTheBestSoFar(t *testing.T) {
	problem := writeFile(t, "clique.col", cliqueGraph(60))
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		saved := filepath.Join(t.TempDir(), "result.json")
		process := command(t, "solve", problem, "--json", "-o", saved)
		progress, err := process.StderrPipe()
		if err != nil {
			t.Fatal(err)
		}
		result := signalWhen(t, process, signal, func() error {
			for lines := bufio.NewScanner(progress); lines.Scan(); {
				if strings.HasPrefix(lines.Text(), "searching") && strings.Contains(lines.Text(), " gap ") {
					return nil
				}
			}
			return io.ErrUnexpectedEOF
		})
		wantTrueOfTheClique(t, result, dcop.Interrupted)
		wantMention(t, adopt(t, "verify", problem, saved).want(t, 0).stdout, "feasible: cost "+result.Cost.String())
	}
}

func TestATimeoutEndsReadingAndSearch(t *testing.T) {
	reader := command(t, "solve", "-", "--timeout", "50ms")
	stalledInput(t, reader)
	wantMention(t, finish(t, reader).want(t, 3).stdout, "timeout: no feasible assignment found yet\n", "before the search began")

	searcher := adoptWithInput(t, cliqueGraph(60), "solve", "-", "--timeout", "1s", "--json", "--quiet").want(t, 3)
	// On a busy machine the second may pass before the problem has been read.
	if result := searcher.result(t); result.Algorithm != "" {
		wantTrueOfTheClique(t, result, dcop.Timeout)
	}
	if searcher.stderr != "" {
		t.Errorf("--quiet printed %q", searcher.stderr)
	}
}
