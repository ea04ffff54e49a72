package tests

import (
	"path/filepath"
	"testing"

	"github.com/adopt/adopt/dcop"
)

func TestTheReportOfASolve(t *testing.T) {
	page := reportOf(t, 0, "assignment=PRODUCT 9", "solve", meetingsExample, "--runtime", "cycles", "--faults", "crash=0.2")
	wantMention(t, page.text(), "team meetings optimal cost 2", "variables 5", "constraints 9")
	page.section("graph").wantCount(t, "<canvas", 1)
	wantMention(t, page.section("graph").text(), "9 10 11 costs")
	wantMention(t, page.section("tree").text(), "1 component")
	wantMention(t, string(page.section("bounds")), `class="lower" d="M`, `class="upper" d="M`, `class="restart"`)
	page.section("load").wantCount(t, `class="bar"`, 5)
	wantMention(t, page.section("assignment").text(), "planning 9 product", "1 of 5 rows")
	wantMention(t, page.section("charges").text(), "2 of 9", "standup = 10 1", "design_review = 11 1")
}

func TestNamesStayTextInTheReport(t *testing.T) {
	const name = `</script></title></noscript><!-- <b>"&amp;</b> %s`
	for cost, want := range map[float64]string{1: name + " = " + name, dcop.Forbidden(): name + " hard constraint"} {
		page := reportOf(t, 0, "", "solve", problemNamed(t, name, cost))
		wantMention(t, page.text(), want)
		page.wantCount(t, "<b>", 0)
	}
}

func TestTheReportOfALargeProblemIsCutDown(t *testing.T) {
	problem := filepath.Join(t.TempDir(), "strip.wcsp")
	adopt(t, "generate", "strip", "--variables", "7000", "-o", problem).want(t, 0)
	page := reportOf(t, 0, "", "solve", problem)
	wantMention(t, page.section("graph").text(), "6,000 of 7,000 variables")
	wantMention(t, page.section("tree").text(), "Only the top 6,000")
	wantMention(t, page.section("assignment").text(), "7,000 rows", "the first 100 shown")
	page.section("assignment").wantCount(t, "<tr>", 101)
}

func TestTheReportOfASolveThatNeverBegan(t *testing.T) {
	page := reportOf(t, 3, "", "solve", meetingsExample, "--timeout", "1ns")
	wantMention(t, page.text(), "timeout no feasible assignment found yet", "No ordering was built")
}

func TestTheReportOfACluster(t *testing.T) {
	findBrowser(t)
	address := settingsFor(startNode(t)).Cluster[0]
	page := reportOf(t, 0, "", "solve", meetingsExample, "--cluster", address)
	wantMention(t, page.section("nodes").text(), address+" 5 agents")
}

func TestTheReportOfThePaperHasALogScale(t *testing.T) {
	page := reportOf(t, 0, "", "experiment", "paper", "--instances", "1", "--max-cycles", "50")
	page.wantCount(t, "<svg", 3)
	wantMention(t, page.section("chart-1").text(), " 100 1K 10K 100K ", "synchbb in the paper: >50,000")
	wantMention(t, page.section("table-2").text(), ">50 58,846")
}

func TestTheReportOfAResumedPlanHasAllItsRuns(t *testing.T) {
	plan := writeFile(t, "plan.yaml", "problems: [{class: coloring, variables: [6, 8]}]\nalgorithms: [adopt, synchid]\nseeds: 1..3\n")
	wantMention(t, adopt(t, "experiment", "run", plan, "--report", plan).want(t, 2).stderr, "would replace an input")
	adopt(t, "experiment", "run", plan).want(t, 0)
	page := reportOf(t, 0, "", "experiment", "run", plan)
	wantMention(t, page.text(), "12 runs")
	page.section("cycles").wantCount(t, "<circle", 4)
}
