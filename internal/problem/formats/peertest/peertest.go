// Package peertest runs the programs that tests compare the readers and writers with.
package peertest

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"testing"
)

// missing skips a test on a developer's machine, but fails it in CI, where a skip would go unseen.
func missing(t *testing.T, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is not installed, and CI must compare with it", what)
	}
	t.Skipf("%s is not installed, so there is nothing to compare with", what)
}

// Toulbar2 returns the path of toulbar2.
func Toulbar2(t *testing.T) string {
	t.Helper()
	return Program(t, "toulbar2")
}

// Program returns the path of a program.
func Program(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, name)
	}
	return path
}

// Python runs a script that reads a JSON list of questions and prints a JSON list of as many answers.
// It needs a Python that can import the module.
func Python[Question, Answer any](t *testing.T, module, script string, questions []Question) (answers []Answer) {
	t.Helper()
	input, err := json.Marshal(questions)
	if err != nil {
		t.Fatal(err)
	}
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), pythonWith(t, module), "-W", "ignore", "-X", "utf8", "-c", script)
	command.Stdin = bytes.NewReader(input)
	command.Stderr = &stderr
	output, err := command.Output()
	if err == nil {
		err = json.Unmarshal(output, &answers)
	}
	if err != nil || len(answers) != len(questions) {
		t.Fatalf("Python gave %d answers to %d questions: %v\n%s", len(answers), len(questions), err, &stderr)
	}
	return answers
}

// pythonWith tries the system's Python first, as only that one sees Debian's packages.
func pythonWith(t *testing.T, module string) string {
	t.Helper()
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.CommandContext(t.Context(), python, "-c", "import "+module).Run() == nil {
			return python
		}
	}
	missing(t, "python3 with the module "+module)
	return ""
}
