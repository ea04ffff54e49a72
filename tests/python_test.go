package tests

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/adopt/adopt/internal/problem/formats/peertest"
)

func TestThePythonPackage(t *testing.T) {
	// Go's cache of results sees only the files that a test opens itself.
	sources, _ := filepath.Glob("../python/*/*.py")
	for _, path := range append(sources, "../python/backend.py", "../examples/depot.py", "../docs/guides/python.md") {
		contentOf(t, path)
	}
	process := exec.CommandContext(t.Context(), peertest.Program(t, "python3"), "-B", "-m", "unittest", "discover", "--start-directory", "tests")
	process.Dir = "../python"
	process.Env = append(os.Environ(), "PATH="+filepath.Dir(binary(t))+string(os.PathListSeparator)+os.Getenv("PATH"))
	finish(t, process).want(t, 0)
}
