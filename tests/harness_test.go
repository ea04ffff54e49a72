// Package tests holds the tests that span packages or processes.
package tests

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms"
)

// patience ends a process that hangs. No test measures time by it.
const patience = 3 * time.Minute

// scratch is the folder of the built binary.
var scratch string

func TestMain(m *testing.M) {
	// Many tests of clusters only wait for a node to be missed, so more of them run at once than there are cores.
	const leastParallel = 4
	err := flag.Set("test.parallel", fmt.Sprint(max(leastParallel, runtime.GOMAXPROCS(0))))
	if err != nil {
		panic(err)
	}
	if scratch, err = os.MkdirTemp("", "adopt-tests"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

var build = sync.OnceValues(func() (string, error) {
	path := filepath.Join(scratch, "adopt")
	if output, err := exec.Command("go", "build", "-o", path, "../cmd/adopt").CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return path, nil
})

// binary returns the path of adopt, built from this checkout.
func binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// command returns an adopt process that has not started, and that ends with the test.
func command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	path := binary(t)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	return exec.CommandContext(ctx, path, args...)
}

// finished is what a process left.
type finished struct {
	stdout, stderr string
	code           int
}

// adopt runs the binary to its end.
func adopt(t testing.TB, args ...string) finished {
	t.Helper()
	return finish(t, command(t, args...))
}

// finish runs a process to its end, and fails the test on a stack trace.
func finish(t testing.TB, process *exec.Cmd) finished {
	t.Helper()
	var stdout, stderr bytes.Buffer
	process.Stdout, process.Stderr = &stdout, &stderr
	err := process.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	if strings.Contains(stderr.String(), "goroutine ") {
		t.Fatalf("%v printed a stack trace:\n%s", process.Args, &stderr)
	}
	return finished{stdout.String(), stderr.String(), process.ProcessState.ExitCode()}
}

// want fails the test on another exit code.
func (f finished) want(t testing.TB, code int) finished {
	t.Helper()
	if f.code != code {
		t.Fatalf("exit %d, want %d\nstdout: %s\nstderr: %s", f.code, code, f.stdout, f.stderr)
	}
	return f
}

// result decodes the output of solve --json.
func (f finished) result(t testing.TB) dcop.Result {
	t.Helper()
	var result dcop.Result
	if err := json.Unmarshal([]byte(f.stdout), &result); err != nil {
		t.Fatalf("%v\nstdout: %s\nstderr: %s", err, f.stdout, f.stderr)
	}
	return result
}

// writeFile puts a file in a new folder that ends with the test, and returns its path.
func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// exactAlgorithms returns the built-in algorithms that prove an optimum, the default first.
func exactAlgorithms() algorithms.List {
	return slices.DeleteFunc(algorithms.BuiltIn(), func(listed algorithm.Algorithm) bool { return !listed.Exact })
}

func exactNames() []string { return exactAlgorithms().Names() }

func builtIn(name string) algorithm.Algorithm {
	list := algorithms.BuiltIn()
	return list[slices.Index(list.Names(), name)]
}
