package tests

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/adopt/adopt/dcop"
)

const meetingsExample = "../examples/meetings.yaml"

// cliqueGraph is a DIMACS graph with every edge. With 60 vertices, no proof ends.
func cliqueGraph(vertices int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "p edge %d %d\n", vertices, vertices*(vertices-1)/2)
	for a := range vertices {
		for b := range a {
			fmt.Fprintf(&text, "e %d %d\n", a+1, b+1)
		}
	}
	return text.String()
}

// problemNamed has a variable, a value, an owner and a constraint of this name, and is itself called so.
func problemNamed(t *testing.T, name string, cost float64) string {
	t.Helper()
	b := dcop.NewBuilder(name)
	b.Variable(name, dcop.NewDomain(name))
	b.Owner(name, name)
	b.Table(name, []string{name}, []float64{cost})
	problem, err := b.Build()
	path := writeFile(t, "named.yaml", "")
	if err == nil {
		err = dcop.WriteFile(t.Context(), path, problem)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheJSONResultHasItsFixedKeys(t *testing.T) {
	for path, want := range map[string]string{
		problemNamed(t, "x", -1.5): `{"status": "optimal", "cost": -1.5, "lower_bound": -1.5, "upper_bound": -1.5, "assignment": {"x": "x"}}`,
		problemNamed(t, "x", dcop.Forbidden()): `{"status": "infeasible", "cost": null, "lower_bound": null, "upper_bound": null, "assignment": null, ` +
			`"conflict": {"variables": ["x"], "constraints": ["x"], "minimal": true, "sources": [{"name": "x", "file": "<stdin>", "line": 13, "owners": ["x"]}]}}`,
	} {
		solved := adoptWithInput(t, contentOf(t, path), "solve", "-", "--json", "--quiet").want(t, 0)
		var object map[string]json.RawMessage
		if err := json.Unmarshal([]byte(solved.stdout), &object); err != nil || solved.stderr != "" {
			t.Fatalf("got %v and %q", err, solved.stderr)
		}
		wantMention(t, string(object["metrics"]), `"seconds": `, `"messages": `, `"cycles": null`, `"restarts": 0`, `"dropped": 0`)
		delete(object, "metrics")
		delete(object, "algorithm")
		rest, _ := json.Marshal(object)
		wantSameJSON(t, string(rest), want)
	}
}

func TestTheSummaryIsShortAndHarmless(t *testing.T) {
	name, hard := "a\x1b[2J\n"+strings.Repeat("b", 300), writeFile(t, "clique.col", cliqueGraph(60))
	for _, c := range []struct {
		args  []string
		code  int
		parts []string
	}{
		{[]string{problemNamed(t, name, 2)}, 0, []string{"optimal: cost 2\n", `"a\x1b[2J\nbbb`}},
		{[]string{problemNamed(t, name, dcop.Forbidden())}, 0, []string{"infeasible: every assignment is forbidden\n", "the others can:\n    \"a\\x1b"}},
		{[]string{hard, "--error-bound", "5000"}, 0, []string{"bounded: cost ", "the optimum is between", "and 40 more"}},
		{[]string{hard, "--runtime", "cycles", "--algorithm", "adopt", "--max-cycles", "3"}, 3, []string{"timeout: best cost so far ", "3 cycles"}},
	} {
		summary := adopt(t, append([]string{"solve"}, c.args...)...).want(t, c.code).stdout
		wantMention(t, summary, c.parts...)
		if strings.Contains(summary, "\x1b") || strings.Count(summary, "\n") > 24 || len(summary) > 600 {
			t.Errorf("got %q", summary)
		}
	}
}

func TestBadUsageExitsWith2AndPrintsNoResult(t *testing.T) {
	for part, args := range map[string][]string{
		"no problem file":         {"solve"},
		"missing.yaml: ":          {"solve", "missing.yaml"},
		"bad.col:2: ":             {"solve", writeFile(t, "bad.col", "p edge 2 1\ne 1 7\n")},
		"unknown flag: --fast":    {"solve", meetingsExample, "--fast"},
		"use adopt-tree":          {"solve", meetingsExample, "--algorithm", "guess"},
		"--timeout":               {"solve", meetingsExample, "--timeout", "soon"},
		`unknown key "timout"`:    {"solve", meetingsExample, "--config", writeFile(t, "adopt.yaml", "timout: 1s")},
		"Did you mean this?":      {"slove"},
		`unknown command "extra"`: {"version", "extra"},
		"and then the result":     {"verify", meetingsExample},
		"give one plan":           {"experiment", "run"},
		"one of: health":          {"cluster"},
		"one of: bash":            {"completion"},
	} {
		refused := adopt(t, args...).want(t, 2)
		if wantMention(t, refused.stderr, part); refused.stdout != "" {
			t.Errorf("%v printed %q", args, refused.stdout)
		}
	}
}

func TestRoundingNeverDecidesWhetherATotalIsBelowTheLimit(t *testing.T) {
	// Only x = 1 can be below the limit, at three times COST. The huge cost leaves room for 7 decimals.
	const problem = `
objective: min
cost_limit: LIMIT
domains: {d: {values: [0, 1, 2]}}
variables: {x: {domain: d}}
constraints:
  a: {type: extensional, variables: x, values: {COST: 1, 100000000000: 2}}
  b: {type: extensional, variables: x, values: {COST: 1, .inf: 0}}
  c: {type: extensional, variables: x, values: {COST: 1}}
`
	for _, c := range []struct {
		cost, limit string
		code        int
		want        string
	}{
		{"0.666666666", "2", 0, "optimal: cost 1.999999998"},
		{"0.333333334", "1", 0, "infeasible"},
		{"0.666666666", "1.9999", 0, "infeasible"},
		{"0.666666666", "0", 0, "infeasible"},
	} {
		text := strings.NewReplacer("COST", c.cost, "LIMIT", c.limit).Replace(problem)
		got := adopt(t, "solve", writeFile(t, "limit.yaml", text)).want(t, c.code)
		wantMention(t, got.stdout+got.stderr, c.want)
	}
}

func TestABadAddressIsNotBlamedOnTheFile(t *testing.T) {
	if message := adopt(t, "solve", meetingsExample, "--cluster", "7010").want(t, 2).stderr; !strings.HasPrefix(message, `"7010" is no address`) {
		t.Errorf("got %q", message)
	}
}

func TestSplitWarnsOfThePartsOfAnEarlierSplit(t *testing.T) {
	folder := t.TempDir()
	if warnings := adopt(t, "split", meetingsExample, "--parts", "3", "-o", folder).want(t, 0).stderr; warnings != "" {
		t.Errorf("got %q", warnings)
	}
	wantMention(t, adopt(t, "split", meetingsExample, "--parts", "2", "-o", folder).want(t, 0).stderr, "part-3.yaml is not of this split")
}

func TestSettingsComeFromFlagsThenTheEnvironmentThenTheFile(t *testing.T) {
	file := "ADOPT_CONFIG=" + writeFile(t, "adopt.yaml", "algorithm: synchbb\njson: true\nlisten: of another command\n")
	for want, c := range map[string]struct{ environment, flags []string }{
		"synchbb": {[]string{file}, nil},
		"synchid": {[]string{file, "ADOPT_ALGORITHM=synchid"}, nil},
		"adopt":   {[]string{file, "ADOPT_ALGORITHM=synchid"}, []string{"--algorithm", "adopt"}},
	} {
		process := command(t, append([]string{"solve", meetingsExample}, c.flags...)...)
		process.Env = append(os.Environ(), c.environment...)
		if got := finish(t, process).want(t, 0).result(t).Algorithm; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestCompletionKnowsTheValuesOfFlags(t *testing.T) {
	wantMention(t, adopt(t, "completion", "bash").want(t, 0).stdout, "__complete")
	for line, value := range map[string]string{
		"solve --algorithm": "simple-adopt\n", "inspect --order": "min-fill\n", "convert --to": "wcsp\n", "solve --format": "dimacs\n", "experiment": "paper\t",
	} {
		wantMention(t, adopt(t, append(strings.Fields("__complete "+line), "")...).want(t, 0).stdout, value)
	}
}
