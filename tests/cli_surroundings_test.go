//go:build linux

package tests

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/adopt/adopt/dcop"
)

// inShell returns a script that runs in a new folder, with the binary as $0 and a small problem as $1.
func inShell(t *testing.T, script string) *exec.Cmd {
	t.Helper()
	problem, err := filepath.Abs(meetingsExample)
	if err != nil {
		t.Fatal(err)
	}
	process := command(t)
	process.Args = []string{"sh", "-c", script, process.Path, problem}
	process.Path, process.Dir = "/bin/sh", t.TempDir()
	return process
}

func savedResult(t *testing.T, path string) (result dcop.Result) {
	t.Helper()
	if err := json.Unmarshal([]byte(contentOf(t, path)), &result); err != nil {
		t.Fatal(err)
	}
	return result
}

// awaitSearch starts a solve, and returns once its standard error shows an assignment.
func awaitSearch(t *testing.T, process *exec.Cmd) {
	t.Helper()
	progress, stderr, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = progress.Close() })
	process.Stderr = stderr
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	_ = stderr.Close()
	for lines := bufio.NewScanner(progress); lines.Scan(); {
		if strings.Contains(lines.Text(), " gap ") {
			return
		}
	}
	t.Fatal("the solve ended before it searched")
}

func TestASmallProblemSolvesUnderUlimit(t *testing.T) {
	for _, limit := range []string{"-v 2000000", "-d 500000"} {
		// Each thread counts against these limits, so the number of cores is fixed.
		limited := "export GOMAXPROCS=2; ulimit " + limit + `; "$0" solve "$1"`
		wantMention(t, finish(t, inShell(t, limited)).want(t, 0).stdout, "optimal: cost 2\n")
		wantMention(t, finish(t, inShell(t, limited+" --memory 4GiB")).want(t, 0).stderr, "--memory is more than")
	}
}

func TestASmallSolveForcesNoCollection(t *testing.T) {
	if log := finish(t, inShell(t, `GODEBUG=gctrace=1 "$0" solve "$1"`)).want(t, 0).stderr; strings.Contains(log, "forced") {
		t.Error(log)
	}
}

func TestAnOutputThatIsADescriptorAddsToItsFile(t *testing.T) {
	for script, parts := range map[string][]string{
		`echo older > log; "$0" solve "$1" --trace /dev/fd/1 >> log`:                                            {"older\n{", "}\noptimal: cost 2\n"},
		`{ echo older; "$0" solve "$1" --trace /dev/stdout -o /dev/stdout; } > log`:                             {"older\n{", `"status": "optimal"`, "}\noptimal: cost 2\n"},
		`echo older > log; "$0" convert "$1" --to yaml -o /proc/self/fd/3 3>> log`:                              {"older\nname:"},
		`echo older > log; ln -s /dev/stderr out; "$0" solve "$1" -o out 2>> log`:                               {"older\n{"},
		`echo "{problems: '$1', algorithms: adopt-tree}" > plan; "$0" experiment run plan -o /dev/stdout > log`: {"problem,", "optimal", "1 runs added"},
	} {
		process := inShell(t, script)
		finish(t, process).want(t, 0)
		wantMention(t, contentOf(t, filepath.Join(process.Dir, "log")), parts...)
	}
}

func TestAnOutputThatWouldBeLostIsRefused(t *testing.T) {
	for script, part := range map[string]string{
		`"$0" solve "$1" --trace log >> log`:               "standard output goes to this file",
		`"$0" solve "$1" --trace /dev/fd/1 -o log >> log`:  "two outputs",
		`"$0" solve "$1" -o /dev/fd/77`:                    "cannot be written",
		`touch in; "$0" solve "$1" -o /dev/fd/3 3< in`:     "cannot be written",
		`ln -s a b; ln -s b a; "$0" solve "$1" -o a`:       "cannot be written",
		`ln -s missing/r link; "$0" solve "$1" -o link`:    "cannot be written",
		`ln -s r link; "$0" solve "$1" -o link --report r`: "two outputs",
	} {
		wantMention(t, finish(t, inShell(t, script)).want(t, 2).stderr, part)
	}
}

func TestADanglingLinkIsFollowed(t *testing.T) {
	script := `mkdir -p a/b; ln -s a/b deep; ln -s ../r.json deep/link; "$0" solve "$1" -o deep/link && test -L deep/link && cat a/r.json`
	wantMention(t, finish(t, inShell(t, script)).want(t, 0).stdout, `"status": "optimal"`)
}

func TestAMountedFileIsWrittenOrRefusedBeforeTheSolve(t *testing.T) {
	const mount = `seq 9999 > host; touch r.json; unshare -rm sh -c 'mount --bind host r.json && `
	if finish(t, inShell(t, mount+`true'`)).code != 0 {
		t.Skip("this system allows no mount namespace")
	}
	process := inShell(t, mount+`"$0" solve "$1" -o r.json' "$0" "$1"`)
	finish(t, process).want(t, 0)
	if result := savedResult(t, filepath.Join(process.Dir, "host")); result.Status != dcop.Optimal {
		t.Errorf("saved %+v", result)
	}
	readOnly := inShell(t, mount+`mount -o remount,bind,ro r.json && "$0" solve "$1" -o r.json' "$0" "$1"`)
	wantMention(t, finish(t, readOnly).want(t, 2).stderr, "cannot be written")
}

func TestAHangupSavesTheBestSoFar(t *testing.T) {
	// Under nohup a child would inherit that SIGHUP is ignored. A signal that is caught here has its default there.
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGHUP)
	defer signal.Stop(caught)
	folder := t.TempDir()
	saved := filepath.Join(folder, "result.json")
	process := command(t, "solve", writeFile(t, "clique.col", cliqueGraph(60)), "-o", saved)
	awaitSearch(t, process)
	for range 2 {
		_ = process.Process.Signal(syscall.SIGHUP)
	}
	_ = process.Wait()
	wantTrueOfTheClique(t, savedResult(t, saved), dcop.Interrupted)
}

func TestAKilledSolveLeavesNoDraft(t *testing.T) {
	folder := t.TempDir()
	process := command(t, "solve", writeFile(t, "clique.col", cliqueGraph(60)), "--trace", filepath.Join(folder, "trace"))
	awaitSearch(t, process)
	_ = process.Process.Kill()
	_ = process.Wait()
	if files, _ := os.ReadDir(folder); len(files) != 0 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestAClosedStandardErrorLosesNoResult(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	_ = reader.Close()
	defer func() { _ = writer.Close() }()
	process := inShell(t, `ADOPT_WORTH_A_WARNING=1 exec "$0" solve "$1" -o r.json`)
	process.Stdout, process.Stderr = writer, writer
	_ = process.Run() // the summary has nowhere to go
	if result := savedResult(t, filepath.Join(process.Dir, "r.json")); result.Status != dcop.Optimal {
		t.Errorf("saved %+v", result)
	}
}

func TestSettingsMeanWhatTheySay(t *testing.T) {
	generate := func(seed string) string { return adopt(t, "generate", "coloring", "--seed", seed).want(t, 0).stdout }
	if padded := generate("012"); padded != generate("12") || padded == generate("10") {
		t.Error("--seed 012 is not twelve")
	}
	finish(t, inShell(t, `echo 'output: 1.10' > c; "$0" solve "$1" --config c && test -s 1.10`)).want(t, 0)
	warnings := finish(t, inShell(t, `ADOPT_TIMOUT=1s ADOPT_LISTEN=:1 ADOPT_SERVICE_HOST=a "$0" solve "$1" --quiet`)).want(t, 0).stderr
	if !strings.Contains(warnings, "ADOPT_TIMOUT is ignored") || strings.Count(warnings, "\n") != 1 {
		t.Errorf("got the warnings %q", warnings)
	}
}

func TestAnExperimentResumesAfterARowThatWasCutShort(t *testing.T) {
	process := inShell(t, `echo "{problems: '$1', algorithms: adopt-tree, seeds: 1..2}" > plan.yaml
		"$0" experiment run plan.yaml && truncate -s -5 plan.csv && "$0" experiment run plan.yaml`)
	wantMention(t, finish(t, process).want(t, 0).stdout, "1 runs added, 1 there before")
	rows := strings.Split(strings.TrimSpace(contentOf(t, filepath.Join(process.Dir, "plan.csv"))), "\n")
	if len(rows) != 3 || strings.Count(rows[2], ",") != strings.Count(rows[0], ",") {
		t.Errorf("got the rows %q", rows)
	}
}

func TestAPlanMeansWhatItSays(t *testing.T) {
	const plan = `printf "problems: '$1'\nalgorithms: adopt-tree\nmax-cycles: 0100\n%s" > plan.yaml; "$0" experiment run plan.yaml`
	wantMention(t, finish(t, inShell(t, fmt.Sprintf(plan+"; cat plan.csv", "---"))).want(t, 0).stdout, "max-cycles=100")
	wantMention(t, finish(t, inShell(t, fmt.Sprintf(plan, `---\ntimeout: 1s`))).want(t, 2).stderr, "second YAML document")
}
