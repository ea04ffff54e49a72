package tests

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// improvementsOf returns the cycle, seconds and cost of each improvement in a row.
func improvementsOf(row map[string]string) (steps [][]string) {
	for word := range strings.FieldsSeq(strings.TrimPrefix(row["improvements"], "'")) {
		steps = append(steps, strings.Split(word, ":"))
	}
	return steps
}

func TestExperimentRunGivesEachAlgorithmItsParameters(t *testing.T) {
	plan := writeFile(t, "plan.yaml", `
problems: {class: scale-free, variables: 20}
algorithms: [dsa, {rounds: [40, 80], name: dsa, probability: 0}]
param: rounds=20
`)
	adopt(t, "experiment", "run", plan).want(t, 0)
	var got []string
	for _, row := range sheetRows(t, strings.TrimSuffix(plan, "yaml")+"csv") {
		got = append(got, fmt.Sprintf("[%s: %s, %sx cycles, moves %t]", row["algorithm"], row["status"], row["cycles"][:1], len(improvementsOf(row)) > 1))
	}
	wantMention(t, fmt.Sprint(got), "[dsa: unproved, 2x cycles, moves true]",
		"[dsa probability=0 rounds=40: unproved, 4x cycles, moves false]", "[dsa probability=0 rounds=80: unproved, 8x cycles, moves false]")
	wantMention(t, adopt(t, "experiment", "run", plan).want(t, 0).stdout, "0 runs added, 3 there before")
}

func TestTheRecordOfImprovementsIsWhatAStoppedRunWouldHave(t *testing.T) {
	const cycles = 24
	problem := filepath.Join(t.TempDir(), "p.yaml")
	adopt(t, "generate", "scale-free", "--variables", "40", "-o", problem).want(t, 0)
	text := contentOf(t, problem)
	wantMention(t, text, "objective: min")
	for _, objective := range []string{"min", "max"} {
		problem := writeFile(t, "p.yaml", strings.Replace(text, "objective: min", "objective: "+objective, 1))
		plan := writeFile(t, "plan.yaml", fmt.Sprintf("problems: %q\nalgorithms: mgm\nmax-cycles: %d\n", problem, cycles))
		adopt(t, "experiment", "run", plan).want(t, 0)
		steps := improvementsOf(sheetRows(t, strings.TrimSuffix(plan, "yaml")+"csv")[0])
		if len(steps) < 4 {
			t.Fatalf("only %v are recorded", steps)
		}
		var best string
		for cycle := 1; cycle <= cycles; cycle++ {
			if len(steps) > 0 && steps[0][0] == fmt.Sprint(cycle) {
				best, steps = steps[0][2], steps[1:]
			}
			if best == "" {
				continue
			}
			stopped := adopt(t, "solve", problem, "--algorithm", "mgm", "--runtime", "cycles", "--max-cycles", fmt.Sprint(cycle), "--json")
			if cost := stopped.want(t, 3).result(t).Cost; cost.String() != best {
				t.Errorf("%s: after %d cycles the cost is %s, but the record says %s", objective, cycle, cost, best)
			}
		}
	}
}

func TestASheetWithoutImprovementsResumes(t *testing.T) {
	const stored = `problem,algorithm,seed,settings,status,cost,lower_bound,upper_bound,seconds,messages,checks,restarts,dropped,cycles,bytes,non_concurrent_checks,error
coloring --variables=6 --colors=3 --connected=false --density=2,adopt,2,max-cycles=5000,optimal,1,1,1,0.007297,455,580,0,0,51,2259,297,
coloring --variables=6 --colors=3 --connected=false --density=2,adopt,1,max-cycles=5000,optimal,1,1,1,0.017335,304,416,0,0,31,1322,183,
random --variables=5 --values=3 --density=2,adopt,1,max-cycles=5000,optimal,247,247,247,0.016947,2017,3477,0,0,213,11086,1992,
random --variables=5 --values=3 --density=2,adopt,2,max-cycles=5000,optimal,363,363,363,0.009756,6839,11224,0,0,858,40619,7212,
`
	const start = "problems: [{class: coloring, variables: 6}, {class: random, variables: 5}]\nseeds: 1..2\nmax-cycles: 5000\n"
	sheet := writeFile(t, "out.csv", stored)
	same := writeFile(t, "plan.yaml", start+"algorithms: [adopt]\n")
	wantMention(t, adopt(t, "experiment", "run", same, "-o", sheet).want(t, 0).stdout, "0 runs added, 4 there before")
	if text := contentOf(t, sheet); text != stored {
		t.Errorf("with nothing to add, the file became %s", text)
	}
	grown := writeFile(t, "plan.yaml", start+"algorithms: [adopt, {name: mgm, rounds: 9}]\n")
	wantMention(t, adopt(t, "experiment", "run", grown, "-o", sheet).want(t, 0).stdout, "4 runs added, 4 there before")
	widened := strings.Replace(strings.ReplaceAll(stored, "\n", ",\n"), "error,", "error,improvements", 1)
	if rows := sheetRows(t, sheet); !strings.HasPrefix(contentOf(t, sheet), widened) || len(rows) != 8 || len(improvementsOf(rows[7])) == 0 {
		t.Errorf("the file became %s", contentOf(t, sheet))
	}
	wantMention(t, adopt(t, "experiment", "run", grown, "-o", sheet).want(t, 0).stdout, "0 runs added, 8 there before")
}

func TestTheReportOfAPlanDrawsMeanCosts(t *testing.T) {
	const start = "problems: {class: grid, variables: 25}\nalgorithms: {name: dsa, rounds: 30, variant: [A, C]}\nseeds: 1..3\n"
	page := reportOf(t, 0, "", "experiment", "run", writeFile(t, "plan.yaml", start))
	for _, id := range []string{"cost-by-cycles-1", "cost-by-seconds-1"} {
		page.section(id).wantCount(t, `class="mean"`, 2)
		page.section(id).wantCount(t, `class="spread"`, 2)
		page.section(id).wantCount(t, "NaN", 0)
		wantMention(t, page.section(id).text(), "dsa rounds=30 variant=A", "dsa rounds=30 variant=C")
	}
	page = reportOf(t, 0, "", "experiment", "run", writeFile(t, "plan.yaml", start+"runtime: actors\n"))
	page.wantCount(t, `class="mean"`, 2)
}
func TestASheetThatASpreadsheetSavedResumes(t *testing.T) {
	const saved = "problem;algorithm;seed;settings;status;cost;lower_bound;upper_bound;seconds;messages;checks;restarts;dropped;cycles;bytes;non_concurrent_checks;error;improvements\r\n" +
		"star --variables=3 --values=2;dpop;2.0;;optimal;7,5;7,5;7,5;NaN;4;8;0;0;3;40;8;;3:0.0001:7.5\r\n"
	const start = "problems: [{class: star, variables: 3, values: 2}]\nalgorithms: [dpop]\n"
	sheet, page := writeFile(t, "out.csv", saved), writeFile(t, "page.html", "")
	resume := func(seeds string) string {
		return adopt(t, "experiment", "run", writeFile(t, "plan.yaml", start+seeds), "-o", sheet, "--report", page).want(t, 0).stdout
	}
	wantMention(t, resume("seeds: 2"), "0 runs added, 1 there before")
	wantMention(t, resume("seeds: 1..2"), "1 runs added, 1 there before")
	if rows := sheetRows(t, sheet); len(rows) != 2 || rows[0]["cost"] != "7.5" || rows[1]["seed"] != "1" {
		t.Errorf("the file became %s", contentOf(t, sheet))
	}
}
