package tests

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/dev/oracle"
)

// ownProgram names a program that adds an algorithm to adopt.
type ownProgram string

const (
	exampleProgram ownProgram = "own-algorithm"
	quietProgram   ownProgram = "quiet"

	linkFaults = "drop=0.2,duplicate=0.1,reorder=0.2"
)

// buildOwnPrograms copies both programs into a module of their own, builds them offline, and returns their folder.
var buildOwnPrograms = sync.OnceValues(func() (string, error) {
	const module = "github.com/adopt/adopt"
	checkout, err := filepath.Abs("..")
	if err != nil {
		return "", err
	}
	folder := filepath.Join(scratch, "user")
	for _, source := range []string{"../examples/own-algorithm", "testdata/quiet"} {
		if err := os.CopyFS(filepath.Join(folder, filepath.Base(source)), os.DirFS(source)); err != nil {
			return "", err
		}
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		content, err := os.ReadFile(filepath.Join(checkout, name))
		if err != nil {
			return "", err
		}
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o600); err != nil {
			return "", err
		}
	}
	for _, args := range [][]string{
		{"mod", "edit", "-module=example.com/user", "-require=" + module + "@v0.0.0", "-replace=" + module + "=" + checkout},
		{"build", "-o", "bin/", "./..."},
	} {
		process := exec.Command("go", args...)
		process.Dir = folder
		process.Env = append(os.Environ(), "GOPROXY=off", "GOWORK=off")
		if output, err := process.CombinedOutput(); err != nil {
			return "", fmt.Errorf("go %s: %w\n%s", args[0], err, output)
		}
	}
	return filepath.Join(folder, "bin"), nil
})

func (p ownProgram) command(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	folder, err := buildOwnPrograms()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	return exec.CommandContext(ctx, filepath.Join(folder, string(p)), args...)
}

func (p ownProgram) run(t *testing.T, args ...string) finished {
	t.Helper()
	return finish(t, p.command(t, args...))
}

// startNodes starts one of the program's nodes for each list of flags, and returns the flag that names them all.
func (p ownProgram) startNodes(t *testing.T, flags [][]string) string {
	t.Helper()
	var addresses []string
	for _, own := range flags {
		args := append([]string{"node", "--listen", clusterHost() + ":0"}, own...)
		addresses = append(addresses, launchNode(t, p.command(t, args...)).address)
	}
	return "--cluster=" + strings.Join(addresses, ",")
}

// wantUnproved solves smallNetwork, and expects exit 0, an assignment with its true cost, true bounds and no proof.
func (p ownProgram) wantUnproved(t *testing.T, args ...string) dcop.Result {
	t.Helper()
	result := p.run(t, append([]string{"solve", "--json"}, args...)...).want(t, 0).result(t)
	err := oracle.Check(smallNetwork().Problem, config.Default(), smallNetwork().optimum, &result)
	if err != nil || result.Status != dcop.Unproved || result.Cost == nil {
		t.Fatalf("%v: status %s, cost %v: %v", args, result.Status, result.Cost, err)
	}
	return result
}

func TestKitExampleRunsInOneProcess(t *testing.T) {
	t.Parallel()
	solve := func(flags ...string) dcop.Result {
		common := []string{problemFile(t, smallNetwork().Problem), "--algorithm=best-response", "--param=rounds=20"}
		return exampleProgram.wantUnproved(t, append(common, flags...)...)
	}
	onActors, simulated := solve(), solve("--runtime=cycles")
	// Rounds hide the schedule, so only a crash can change what a seed finds.
	for _, other := range []dcop.Result{simulated, solve("--faults", linkFaults)} {
		if other.Cost.String() != onActors.Cost.String() {
			t.Errorf("one seed has found the costs %v and %v", onActors.Cost, other.Cost)
		}
	}
	if longer := solve("--runtime=cycles", "--param=rounds=40"); longer.Metrics.Messages <= simulated.Metrics.Messages {
		t.Errorf("20 rounds send %d messages, and 40 send %d", simulated.Metrics.Messages, longer.Metrics.Messages)
	}
	if crashed := solve("--runtime=cycles", "--faults", linkFaults+",crash=0.01"); crashed.Metrics.Restarts == 0 || crashed.Metrics.Dropped == 0 {
		t.Errorf("faults are missing from %+v", crashed.Metrics)
	}
}

func TestKitExampleRunsInAPlan(t *testing.T) {
	t.Parallel()
	plan := writeFile(t, "plan.yaml", fmt.Sprintf("problems: [%q]\nalgorithms: [best-response, dpop]\nseeds: 1..2\n", problemFile(t, smallNetwork().Problem)))
	output := filepath.Join(t.TempDir(), "results.csv")
	exampleProgram.run(t, "experiment", "run", plan, "-o", output).want(t, 0)
	rows, err := csv.NewReader(strings.NewReader(contentOf(t, output))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	runs := map[string]int{}
	for _, row := range rows[1:] {
		runs[row[slices.Index(rows[0], "algorithm")]+" "+row[slices.Index(rows[0], "status")]]++
	}
	if want := map[string]int{"best-response unproved": 2, "dpop optimal": 2}; !maps.Equal(runs, want) {
		t.Errorf("got %v, want %v", runs, want)
	}
}

func TestKitExampleRunsOnItsOwnNodes(t *testing.T) {
	t.Parallel()
	file := problemFile(t, smallNetwork().Problem)
	for name, args := range map[string][]string{
		"file":  {file, exampleProgram.startNodes(t, make([][]string, 2))},
		"parts": {exampleProgram.startNodes(t, splitFlags(t, smallNetwork().Problem, 2))},
	} {
		result := exampleProgram.wantUnproved(t, append(args, "--algorithm=best-response", "--param=rounds=20")...)
		if len(result.Nodes) != 2 {
			t.Errorf("%s: the agents are on %v", name, result.Nodes)
		}
	}
}

func TestKitStockNodeNamesTheAlgorithmThatItLacks(t *testing.T) {
	t.Parallel()
	node := startNode(t)
	ran := exampleProgram.run(t, "solve", problemFile(t, smallNetwork().Problem), "--algorithm=best-response", "--cluster", node.address)
	if ran.code == 0 {
		t.Errorf("the solve has succeeded: %s", ran.stdout)
	}
	wantMention(t, ran.stderr, node.address, `lacks the algorithm "best-response"`)
}

func TestKitListsAlgorithmsWithTheirParameters(t *testing.T) {
	t.Parallel()
	var listed []struct {
		Name       string
		Exact      bool
		Parameters []struct{ Name, Default any }
	}
	if err := json.Unmarshal([]byte(exampleProgram.run(t, "algorithms", "--json").want(t, 0).stdout), &listed); err != nil {
		t.Fatal(err)
	}
	var names []string
	entries := map[string]string{}
	for _, entry := range listed {
		names = append(names, entry.Name)
		entries[entry.Name] = fmt.Sprint(entry.Exact, entry.Parameters)
		if entry.Parameters == nil {
			t.Errorf("the parameters of %s are no list", entry.Name)
		}
	}
	if want := append(algorithms.BuiltIn().Names(), "best-response"); !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
	if entries["best-response"] != "false [{rounds 100} {sideways true}]" || entries["dpop"] != "true []" {
		t.Errorf("got %v", entries)
	}
}

func TestKitRefusesABadParameterBeforeReadingTheFile(t *testing.T) {
	t.Parallel()
	for given, valid := range map[string]string{
		"rounds=0":       "a whole number from 1 to",
		"sideways=maybe": "true or false",
		"colour=red":     "sideways (true or false)",
	} {
		name, value, _ := strings.Cut(given, "=")
		solve := []string{"solve", filepath.Join(t.TempDir(), "missing.yaml"), "--algorithm=best-response"}
		settings := writeFile(t, "settings.yaml", fmt.Sprintf("param: {%s: %s}\n", name, value))
		fromEnvironment := exampleProgram.command(t, solve...)
		fromEnvironment.Env = append(os.Environ(), "ADOPT_PARAM="+given)
		for _, ran := range []finished{
			exampleProgram.run(t, append(solve, "--param", given)...),
			exampleProgram.run(t, append(solve, "--config", settings)...),
			finish(t, fromEnvironment),
		} {
			wantMention(t, ran.want(t, 2).stderr, name, valid)
		}
	}
}

func TestKitEndsARunWhoseAgentsGoQuiet(t *testing.T) {
	t.Parallel()
	file, nodes := problemFile(t, smallNetwork().Problem), quietProgram.startNodes(t, make([][]string, 2))
	for _, flags := range [][]string{
		{},
		{"--runtime=cycles"},
		{"--faults", linkFaults},
		{"--faults", linkFaults, "--runtime=cycles"},
		{nodes},
		{"--faults", linkFaults, nodes},
	} {
		quietProgram.wantUnproved(t, append(flags, file, "--algorithm=quiet")...)
	}
}

func TestDPOPRefusesTablesThatPassTheMemory(t *testing.T) {
	t.Parallel()
	// No machine holds the first problem's tables, so a refusal that came only after trying would never come.
	for variables, memory := range map[int]string{40: "1GiB", 14: "1MiB"} {
		ran := adopt(t, "solve", writeFile(t, "clique.col", cliqueGraph(variables)), "--algorithm=dpop", "--memory", memory)
		wantMention(t, ran.want(t, 2).stderr, fmt.Sprint("width of ", variables-1), "--memory")
	}
}

func TestDPOPSendsOneUtilAndOneValueForEachEdgeOfTheTree(t *testing.T) {
	t.Parallel()
	file, trace := problemFile(t, smallNetwork().Problem), filepath.Join(t.TempDir(), "trace.jsonl")
	var inspected struct {
		Tree []struct{ Variable, Parent string }
	}
	if err := json.Unmarshal([]byte(adopt(t, "inspect", file, "--json").want(t, 0).stdout), &inspected); err != nil {
		t.Fatal(err)
	}
	type message struct{ Type, From, To string }
	want := map[message]int{}
	for _, place := range inspected.Tree {
		if place.Parent != "" {
			want[message{"UTIL", place.Variable, place.Parent}] = 1
			want[message{"VALUE", place.Parent, place.Variable}] = 1
		}
	}
	smallNetwork().wantSolved(t, file, "--algorithm=dpop", "--trace", trace)
	sent := map[message]int{}
	for line := range strings.Lines(contentOf(t, trace)) {
		var traced message
		if err := json.Unmarshal([]byte(line), &traced); err != nil {
			t.Fatal(err)
		}
		if traced.From != "" && traced.To != "" {
			sent[traced]++
		}
	}
	if !maps.Equal(sent, want) || len(want) != 2*(len(smallNetwork().Variables)-1) {
		t.Errorf("got %v, want %v", sent, want)
	}
}

func TestKitWalkthroughQuotesTheExample(t *testing.T) {
	const mostLines = 120
	program := contentOf(t, "../examples/own-algorithm/main.go")
	if lines := strings.Count(program, "\n"); lines > mostLines {
		t.Errorf("the example has %d lines", lines)
	}
	source := program + contentOf(t, "../examples/own-algorithm/main_test.go")
	walkthrough, _, _ := strings.Cut(manualPage(t, "guides/own-algorithm.md"), "\n## The rest of the kit\n")
	quotes := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(walkthrough, -1)
	if len(quotes) == 0 {
		t.Fatal("the page quotes nothing")
	}
	for _, quote := range quotes {
		if !strings.Contains(source, quote[1]) {
			t.Errorf("the example does not have this:\n%s", quote[1])
		}
	}
}
