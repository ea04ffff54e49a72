package tests

import (
	"fmt"
	"strings"
	"testing"
)

// overSwitches has formulas on so many variables of 0 or 1. In them, EACH lists the variables and TOTAL is their sum.
func overSwitches(t *testing.T, count int, formulas ...string) string {
	t.Helper()
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprint("x", i)
	}
	text := "objective: min\ndomains: {d: {values: [0, 1]}}\nvariables: {" + strings.Join(names, ": {domain: d}, ") + ": {domain: d}}\nconstraints:\n"
	spell := strings.NewReplacer("TOTAL", "("+strings.Join(names, "+")+")", "EACH", strings.Join(names, ","))
	for i, formula := range formulas {
		text += fmt.Sprintf("  c%d: {function: %q}\n", i, spell.Replace(formula))
	}
	return writeFile(t, "p.yaml", text)
}

func TestASplitFormulaIsStillOneCost(t *testing.T) {
	path := overSwitches(t, 17, "-TOTAL")
	solved := adopt(t, "solve", path, "--json", "--aggregate", "max").want(t, 0)
	if cost := solved.result(t).Cost.String(); cost != "-17" {
		t.Errorf("the worst cost is %s", cost)
	}
	adopt(t, "verify", path, writeFile(t, "result.json", solved.stdout), "--aggregate", "max").want(t, 0)

	path = overSwitches(t, 40, "-TOTAL")
	wantMention(t, adopt(t, "solve", path).want(t, 0).stdout, "optimal: cost -40")
	wantMention(t, adopt(t, "solve", path, "--aggregate", "max").want(t, 2).stderr, "needs the aggregate sum")
}

func TestAFixedPenaltyIsHardOnlyWhereThatKeepsTheOptimum(t *testing.T) {
	solve := func(penalty, other string) finished {
		return adopt(t, "solve", overSwitches(t, 40, "0 if min(EACH) > 0 else "+penalty, other))
	}
	wantMention(t, solve("41", "TOTAL").want(t, 0).stdout, "optimal: cost 40")
	wantMention(t, solve("1", "-TOTAL").want(t, 0).stdout, "optimal: cost -40")
	wantMention(t, solve("39", "TOTAL").want(t, 2).stderr, "the best plan may pay it: charge")
	wantMention(t, solve("1000", "float('inf') if x0 else 0").want(t, 2).stderr, "the best plan may pay it: charge")
}
