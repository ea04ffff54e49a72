package tests

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"
)

// triangles is one problem in each format: three variables of two values, where each pair pays 1 for being equal.
func triangles() map[string]string {
	return map[string]string{
		"p.wcsp": "p 3 2 3 9\n2 2 2\n-2 0 1 0 2\n0 0 1\n1 1 1\n2 1 2 0 -1\n2 0 2 0 -1\n",
		"p.col":  "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n",
		"p": "AGENT 1\nVARIABLE 0 1 2\nVARIABLE 1 1 2\nVARIABLE 2 1 2\nCONSTRAINT 0 1\nNOGOOD 0 0\nNOGOOD 1 1\n" +
			"CONSTRAINT 1 2\nNOGOOD 0 0\nNOGOOD 1 1\nCONSTRAINT 0 2\nNOGOOD 0 0\nNOGOOD 1 1\n",
		"p.yaml": `objective: min
domains: {d: {values: [thé, café]}}
variables: {a: {domain: d}, b: {domain: d}, c: {domain: d}}
constraints: {ab: {function: a == b}, bc: {function: b == c}, ac: {function: a == c}}
`,
		"p.xml": `<instance><presentation/><domains><domain name="d">0..1</domain></domains>
<variables><variable name="a" domain="d"/><variable name="b" domain="d"/><variable name="c" domain="d"/></variables>
<relations><relation name="r" semantics="soft" defaultCost="0">1:0 0|1 1</relation></relations>
<constraints><constraint scope="a b" reference="r"/><constraint scope="b c" reference="r"/>
<constraint scope="a c" reference="r"/></constraints></instance>
`,
	}
}

// savedOnWindows is how PowerShell saves text: in UTF-16, with a byte-order mark and CRLF.
func savedOnWindows(text string) string {
	var saved []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"))) {
		saved = append(saved, byte(unit), byte(unit>>8))
	}
	return string(saved)
}

func adoptWithInput(t *testing.T, stdin string, args ...string) finished {
	t.Helper()
	process := command(t, args...)
	process.Stdin = strings.NewReader(stdin)
	return finish(t, process)
}

func wantMention(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func wantSameJSON(t *testing.T, got, want string) {
	t.Helper()
	var gotValue, wantValue any
	if err := json.Unmarshal([]byte(want), &wantValue); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal([]byte(got), &gotValue); err != nil || !reflect.DeepEqual(gotValue, wantValue) {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

func TestEveryFormatIsSolvedAndVerified(t *testing.T) {
	for name, text := range triangles() {
		t.Run(name, func(t *testing.T) {
			path := writeFile(t, name, text)
			solved := adoptWithInput(t, savedOnWindows(text), "solve", "-", "--colors", "2", "--json").want(t, 0)
			if cost := solved.result(t).Cost.String(); cost != "1" {
				t.Errorf("the optimum is %s, want 1", cost)
			}
			verified := adoptWithInput(t, savedOnWindows(solved.stdout), "verify", path, "-", "--colors", "2").want(t, 0)
			wantMention(t, verified.stdout, "feasible: cost 1\n")
		})
	}
}

func TestBadInputNamesItsFileAndLine(t *testing.T) {
	path, result := writeFile(t, "p.wcsp", "p 1 2 1 9\n2\n1 0 0 1\n7 1\n"), writeFile(t, "r.json", "{}")
	for _, args := range [][]string{{"solve", path}, {"inspect", path}, {"verify", path, result}, {"convert", path, "-o", path + ".yaml"}} {
		got := adopt(t, args...).want(t, 2)
		if got.stdout != "" || !strings.HasPrefix(got.stderr, path+":4: the value 7 is out of range") {
			t.Errorf("%s gave %+v", args[0], got)
		}
	}
}

// The optima are those of an enumeration of the examples.
func TestConvertKeepsTheOptimumOfTheExamples(t *testing.T) {
	for _, c := range []struct{ example, output, cost, warning string }{
		{"meetings", "out.yaml", "2", ""},
		{"meetings", "out.XML.gz", "2", ""},
		{"meetings", "out.wcsp", "2", "cannot hold variable names"},
		{"sensors", "out.yml.xz", "17.5", ""},
		{"sensors", "out.xml", "17.5", "become their positions"},
		{"sensors", "out.wcsp", "165", "original total = 34 - cost / 10"},
	} {
		t.Run(c.example+" to "+c.output, func(t *testing.T) {
			output := filepath.Join(t.TempDir(), c.output)
			converted := adopt(t, "convert", "../examples/"+c.example+".yaml", "-o", output).want(t, 0)
			if converted.stdout != "" || !strings.Contains(converted.stderr, c.warning) || c.warning == "" && converted.stderr != "" {
				t.Errorf("got %+v, want the warning %q", converted, c.warning)
			}
			if cost := adopt(t, "solve", output, "--json").want(t, 0).result(t).Cost.String(); cost != c.cost {
				t.Errorf("the optimum is %s, want %s", cost, c.cost)
			}
		})
	}
}

func TestConvertInAPipe(t *testing.T) {
	converted := adoptWithInput(t, triangles()["p.xml"], "convert", "-", "--to", "yaml", "-o", "-").want(t, 0)
	wantMention(t, adoptWithInput(t, converted.stdout, "inspect", "-", "--format", "yaml", "--json").want(t, 0).stdout, `"constraints": 3`)
}

func TestConvertLeavesFilesAloneWhenItRefuses(t *testing.T) {
	// These costs add up to more than wcsp can hold, which shows only once writing has begun.
	const text = "objective: min\ndomains: {d: [1]}\nvariables: {x: {domain: d}}\nconstraints: {c: {function: x * 1e30}}\n"
	input := writeFile(t, "p.yaml", text)
	folder := filepath.Dir(input)
	link := filepath.Join(folder, "link.yaml")
	if err := os.Link(input, link); err != nil {
		t.Fatal(err)
	}
	for output, cause := range map[string]string{
		input:                                  "would replace the input",
		link:                                   "would replace the input",
		filepath.Join(folder, "p.wcsp"):        "64 bits",
		filepath.Join(folder, "p.txt"):         "must end in .yaml",
		filepath.Join(folder, "none", "p.xml"): "p.xml",
		"-":                                    "--to",
		"":                                     "-o",
	} {
		wantMention(t, adopt(t, "convert", input, "-o", output).want(t, 2).stderr, cause)
	}
	redirected, err := os.Open(input)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = redirected.Close() }()
	process := command(t, "convert", "-", "-o", input)
	process.Stdin = redirected
	wantMention(t, finish(t, process).want(t, 2).stderr, "would replace the input")

	files, _ := os.ReadDir(folder)
	if now, _ := os.ReadFile(input); string(now) != text || len(files) != 2 {
		t.Errorf("the folder has %v, and the input reads %q", files, now)
	}
}

func TestInspectMeasuresAProblem(t *testing.T) {
	// A triangle of one owner, and a lone variable.
	text := strings.Replace(triangles()["p.yaml"], "variables: {", "variables: {lone: {domain: d}, ", 1) +
		"name: t\nagents: {ann: {variables: [a, b, c]}}\n---\nconstraints: {hard: {variables: a, values: {.inf: thé}}}\n"
	wantSameJSON(t, adoptWithInput(t, text, "inspect", "-", "--json").want(t, 0).stdout, `{
		"name": "t", "objective": "min", "variables": 4, "agents": 2, "largest_domain": 2, "constraints": 4,
		"hard_constraints": 1, "largest_arity": 2, "sums": 0, "components": 2, "width": 2, "tree_depth": 3,
		"tree": [
			{"variable": "a", "parent": null, "separator": []}, {"variable": "b", "parent": "a", "separator": ["a"]},
			{"variable": "c", "parent": "b", "separator": ["a", "b"]}, {"variable": "lone", "parent": null, "separator": []}]}`)
}

func TestNamesStayTextInInspect(t *testing.T) {
	const text = `
name: "\e[2J"
objective: min
domains: {d: [0]}
variables: {'a"]; evil [x="': {domain: d}, 'b\N&lt;\': {domain: d, agent: "<b>\nann"}}
constraints: {c: {variables: ['a"]; evil [x="', 'b\N&lt;\'], default: .inf}}
`
	wantMention(t, adoptWithInput(t, text, "inspect", "-", "--dot").want(t, 0).stdout,
		`v0 [label="a\"]; evil [x=\""];`, `label="<b> ann"; v1 [label="b\\N&amp;lt;\\"];`, `v0 -- v1 [tooltip="c", style=bold];`)
	wantMention(t, adoptWithInput(t, text, "inspect", "-").want(t, 0).stdout, `"\x1b[2J"`)
}

func TestVerify(t *testing.T) {
	path := writeFile(t, "p.yaml", `
objective: min
cost_limit: 5
domains: {d: [1, 2, 3, 9]}
variables: {x: {domain: d}, assignment: {domain: d}}
constraints:
  half: {function: x / 2}
  rest: {function: assignment - 1}
  not_three: {variables: x, values: {.inf: 3}}
`)
	for _, c := range []struct {
		result, says string
		code         int
	}{
		{`{"x": 1.0, "assignment": 2}`, "feasible: cost 1.5", 0},
		{`{"cost": 1.5, "assignment": {"x": 1, "assignment": 2}}`, "feasible: cost 1.5", 0},
		{`{"cost": 1, "assignment": {"x": 1, "assignment": 2}}`, "states the cost 1, but its assignment costs 1.5", 1},
		{`{"x": 3, "assignment": 1}`, "forbidden  not_three", 1},
		{`{"x": 1, "assignment": 9}`, "limit of 5", 1},
		{`{"x": 1}`, `no value for "assignment"`, 2},
		{`{"x": 1, "x": 2, "assignment": 1}`, "assigned twice", 2},
		{`{"x": "1", "assignment": 1}`, `the value "1" is not in the domain of "x"`, 2},
		{`{"z": 1}`, `"z" is not a variable`, 2},
		{`{"status": "infeasible", "cost": null, "assignment": null}`, "no assignment", 2},
		{"{\n\"x\": oops}", "<stdin>:2: not valid JSON", 2},
		{`[1, 2]`, "must be a JSON object", 2},
	} {
		got := adoptWithInput(t, c.result, "verify", path, "-").want(t, c.code)
		wantMention(t, got.stdout+got.stderr, c.says)
	}
	worst := adoptWithInput(t, `{"x": 1, "assignment": 3}`, "verify", path, "-", "--aggregate", "max", "--json").want(t, 0)
	wantSameJSON(t, worst.stdout, `{"feasible": true, "cost": 2, "constraints": [
		{"name": "rest", "cost": 2, "values": {"assignment": 3}}, {"name": "half", "cost": 0.5, "values": {"x": 1}}]}`)
}

func TestAnInfiniteValueIsSolvedAndVerified(t *testing.T) {
	path := writeFile(t, "p.yaml", "objective: min\ndomains: {d: [3, -.inf]}\nvariables: {x: {domain: d, cost_function: x > 0}}\n")
	solved := adopt(t, "solve", path, "--json").want(t, 0)
	wantMention(t, solved.stdout, `"x": -1e999`)
	wantMention(t, adoptWithInput(t, solved.stdout, "verify", path, "-").want(t, 0).stdout, "feasible: cost 0\n")
}
