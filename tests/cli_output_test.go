package tests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSolveSavesItsFilesAndStillPrints(t *testing.T) {
	folder := t.TempDir()
	result, trace := filepath.Join(folder, "result.json"), filepath.Join(folder, "trace.jsonl")
	saveIn(t, folder, "result.json", "an older result")
	wantMention(t, adopt(t, "solve", meetingsExample, "-o", result, "--trace", trace).want(t, 0).stdout, "optimal: cost 2\n")
	wantMention(t, adopt(t, "verify", meetingsExample, result).want(t, 0).stdout, "feasible: cost 2\n")
	if lines := contentOf(t, trace); !strings.HasPrefix(lines, "{") || !strings.HasSuffix(lines, "}\n") {
		t.Errorf("the trace is %q", lines)
	}
	if files, _ := os.ReadDir(folder); len(files) != 2 {
		t.Errorf("the folder holds %v", files)
	}
	if cost := adopt(t, "solve", meetingsExample, "-o", "-").want(t, 0).result(t).Cost; cost.String() != "2" {
		t.Errorf("-o - gives the cost %s", cost)
	}
}

// The problem has no end, so each refusal has come before the solve.
func TestOutputsAreCheckedBeforeTheSolve(t *testing.T) {
	problem := writeFile(t, "clique.col", cliqueGraph(60))
	folder := filepath.Dir(problem)
	saveIn(t, folder, "adopt.yaml", "seed: 2")
	for flags, part := range map[string]string{
		"-o missing/result.json":            "cannot be written",
		"--report clique.col/report.html":   "cannot be written",
		"--trace .":                         "this is a folder",
		"--trace -":                         "standard output",
		"-o ./clique.col":                   "would replace an input",
		"--report clique.col":               "would replace an input",
		"--trace clique.col":                "would replace an input",
		"--config adopt.yaml -o adopt.yaml": "would replace an input",
		"-o out --report ./out":             "two outputs",
	} {
		process := command(t, append([]string{"solve", problem}, strings.Fields(flags)...)...)
		process.Dir = folder
		wantMention(t, finish(t, process).want(t, 2).stderr, part)
	}
	if files, _ := os.ReadDir(folder); len(files) != 2 || contentOf(t, problem) != cliqueGraph(60) {
		t.Errorf("the folder was changed, and holds %v", files)
	}
}

func TestBadInputLeavesOlderOutputsAlone(t *testing.T) {
	for _, flag := range []string{"-o", "--report", "--trace"} {
		older := writeFile(t, "older", "kept")
		if adopt(t, "solve", "missing.yaml", flag, older).want(t, 2); contentOf(t, older) != "kept" {
			t.Errorf("%s changed its file", flag)
		}
	}
}

func TestAFullDiskFailsTheCommandButLosesNoResult(t *testing.T) {
	const full = "/dev/full"
	if _, err := os.Stat(full); err != nil {
		t.Skip("this system has no", full)
	}
	for _, flag := range []string{"-o", "--report", "--trace"} {
		failed := adopt(t, "solve", meetingsExample, flag, full).want(t, 1)
		wantMention(t, failed.stdout, "optimal: cost 2\n")
		wantMention(t, failed.stderr, "no space left")
	}
}
