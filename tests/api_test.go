package tests

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func contentOf(t testing.TB, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

func saveIn(t testing.TB, folder, name, content string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

// offlineGo runs the go command with only the modules that building the tests has fetched.
func offlineGo(t *testing.T, folder string, args ...string) *exec.Cmd {
	process := exec.CommandContext(t.Context(), "go", args...)
	process.Dir, process.Env = folder, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	return process
}

func TestTheProgramsOfTheAPIPageRunInAnotherModule(t *testing.T) {
	const module = "github.com/adopt/adopt"
	checkout, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	for _, name := range []string{"go.mod", "go.sum"} {
		saveIn(t, folder, name, contentOf(t, checkout, name))
	}
	finish(t, offlineGo(t, folder, "mod", "edit", "-module=example.com/user", "-require="+module+"@v0.0.0", "-replace="+module+"="+checkout)).want(t, 0)
	programs := regexp.MustCompile("(?s)```go\n(.*?)```\n\n```text\n(.*?)```").FindAllStringSubmatch(manualPage(t, "guides/go-api.md"), -1)
	if len(programs) < 2 {
		t.Fatalf("the page has %d programs", len(programs))
	}
	for _, program := range programs {
		saveIn(t, folder, "main.go", program[1])
		if ran := finish(t, offlineGo(t, folder, "run", ".")).want(t, 0); ran.stdout != program[2] || ran.stderr != "" {
			t.Errorf("got %q and on standard error %q, want %q", ran.stdout, ran.stderr, program[2])
		}
	}
}
