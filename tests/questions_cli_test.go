package tests

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/adopt/adopt/dcop"
)

// The haulier needs 4 and the mill 3 of a quay that has 6, unless the haulier comes by night.
const quay = `
objective: min
domains: {load: {values: [0, 1, 2, 3, 4]}, shift: {values: [day, night]}}
variables:
  lorries: {domain: load, agent: haulier}
  when: {domain: shift, agent: haulier}
  logs: {domain: load, agent: mill}
  cranes: {domain: load, agent: port}
constraints:
  orders: {type: intention, function: "0 if lorries >= (4 if when == 'day' else 2) else float('inf')"}
  overtime: {type: intention, function: "7717 if when == 'night' else 0"}
  saws: {type: intention, function: "10 * (4 - logs) if logs >= 3 else float('inf')"}
  wages: {type: intention, function: cranes}
  quay: {type: sum, terms: {lorries: 1, logs: 1, cranes: 1}, at_most: 6}
`

func TestQuestionsOnTheCommandLine(t *testing.T) {
	t.Parallel()
	file := writeFile(t, "quay.yaml", quay)
	wantMention(t, adopt(t, "solve", file, "--fix", "when=day", "--conflict-time", "1h").want(t, 0).stdout,
		"given: when = day", "orders ("+file+":10)", "saws ("+file+":12)", "quay ("+file+":14)")
	wantMention(t, adopt(t, "solve", file, "--solutions", "9").want(t, 0).stdout, "all 4 plans", "4. cost 7728: logs = 3, cranes = 1")
	wantMention(t, adopt(t, "explain", file, "--variable", "logs").want(t, 0).stdout,
		"logs is 4 in the best plan, which costs 7717.", "With logs = 3, the best plan costs 7727, 10 more.", "Worse: saws by 10.")
	wantMention(t, adopt(t, "explain", file, "--sum", "quay").want(t, 0).stdout,
		"quay totals 6 (at most 6)", "mill 4, haulier 2, port 0", "1 higher, the best plan costs 10, 7707 less", "1 lower, the best plan costs 7727")
	var explained struct {
		Value        string
		Alternatives []map[string]json.RawMessage
	}
	printed := adopt(t, "explain", file, "--variable", "when", "--json").want(t, 0).stdout
	if err := json.Unmarshal([]byte(printed), &explained); err != nil || explained.Value != "night" || len(explained.Alternatives) != 1 {
		t.Fatalf("%v in %s", err, printed)
	}
	if day := explained.Alternatives[0]; string(day["value"])+string(day["status"])+string(day["cost"]) != `"day""infeasible"null` || day["conflict"] == nil {
		t.Errorf("the answer is %s", printed)
	}
	for args, want := range map[string]string{
		"solve --fix lorrys=1":                    `no variable "lorrys": did you mean "lorries"?`,
		"solve --forbid when=nihgt":               `no value "nihgt": did you mean "night"?`,
		"solve --fix when":                        "takes NAME=VALUE",
		"solve --fix when=day --forbid when=day":  "no value",
		"solve --solutions 0":                     "1 or more",
		"explain --sum key":                       `did you mean "quay"?`,
		"explain --sum wages":                     "type: sum",
		"explain --sum quay --variable when":      "either",
		"explain --variable when --fix cranes=17": `did you mean "1"?`,
	} {
		wantMention(t, adopt(t, append(strings.Fields(args), file)...).want(t, 2).stderr, want)
	}
}

func TestSolutionsThatRunOutOfTimeAreTheBestFound(t *testing.T) {
	t.Parallel()
	text := "objective: min\ndomains: {d: {values: [0, 1]}}\nvariables:\n"
	for i := range 40 {
		text += fmt.Sprintf("  x%d: {domain: d, cost_function: x%[1]d}\n", i)
	}
	result := adopt(t, "solve", writeFile(t, "many.yaml", text), "--solutions", "1000000", "--timeout", "2s", "--json").want(t, 3).result(t)
	if result.Status != dcop.Timeout || result.Cost != nil && result.Solutions[0].Cost.String() != result.Cost.String() {
		t.Errorf("%s at %s, with %d solutions", result.Status, result.Cost, len(result.Solutions))
	}
}

func TestNodesLogQuestionsAndKeepTheirCostsAndResults(t *testing.T) {
	t.Parallel()
	flags := ownerFlags(t, writeFile(t, "quay.yaml", quay))
	nodes := startApart(t, flags)
	cluster := addressesOf(nodes)
	wantMention(t, adopt(t, "solve", "--cluster", cluster, "--fix", "when=day", "--conflict-time", "1h").want(t, 0).stdout,
		"orders (haulier)", "saws (mill)", "quay (haulier, mill, port)")
	adopt(t, "solve", "--cluster", cluster, "--fix", "logs=3").want(t, 0)
	wantMention(t, adopt(t, "explain", "--cluster", cluster, "--variable", "logs").want(t, 0).stdout, "Worse: saws (mill).")
	for _, node := range nodes {
		node.awaitLog(t, `"msg":"question"`)
	}
	nodes[0].awaitLog(t, `"confines":"when`)
	if strings.Contains(nodes[0].logged(), "logs") || strings.Contains(nodes[2].logged(), "when") {
		t.Errorf("a node has heard of another's variable:\n%s%s", nodes[0].logged(), nodes[2].logged())
	}
	for _, path := range resultsOf(flags) {
		if _, err := os.Stat(path); err == nil {
			t.Errorf("a question has saved %s", path)
		}
	}
}

func TestANodeMayRefuseQuestions(t *testing.T) {
	t.Parallel()
	flags := ownerFlags(t, writeFile(t, "quay.yaml", strings.Replace(quay, "at_most: 6", "at_most: 4", 1)))
	willing := addressesOf(startApart(t, flags[:2]))
	for _, flag := range []string{"--no-questions", "--private"} {
		cluster := willing + "," + addressesOf(startApart(t, [][]string{{"--part", flags[2][1], flag}}))
		wantMention(t, adopt(t, "explain", "--cluster", cluster, "--variable", "when").want(t, 1).stderr, `"port"`, "answers no questions")
		if flag == "--private" {
			wantMention(t, adopt(t, "solve", "--cluster", cluster, "--private", "--fix", "when=day").want(t, 2).stderr, "answers no questions")
			continue
		}
		conflict := adopt(t, "solve", "--cluster", cluster, "--json").want(t, 0).result(t).Conflict
		if conflict.Minimal || len(conflict.Constraints) != 3 || !strings.Contains(conflict.Note, "answers no questions") {
			t.Errorf("the conflict is %+v", conflict)
		}
	}
}

func TestTheReportShowsPlansAndAConflict(t *testing.T) {
	file := writeFile(t, "quay.yaml", quay)
	wantMention(t, reportOf(t, 0, "", "solve", file, "--solutions", "2").section("plans").text(), "1: cost 7717 2: cost 7727", "logs 4 3")
	page := reportOf(t, 0, "", "solve", file, "--fix", "when=day", "--conflict-time", "1h")
	wantMention(t, page.section("conflict").text(), "without any one", "saws hard constraint", "quay.yaml:12 mill")
	wantMention(t, page.section("graph").text(), "in the conflict")
}
