package formats_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// each joins a text for each number below count, which replaces its "#".
func each(count int, text, separator string) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = strings.ReplaceAll(text, "#", fmt.Sprint(i))
	}
	return strings.Join(parts, separator)
}

// switches has formulas on so many variables of 0 or 1, whose list is ALL.
func switches(count int, formulas ...string) string {
	text := "objective: min\ndomains: {d: {values: [0, 1]}}\nvariables: {" + each(count, "x#: {domain: d}", ", ") + "}\nconstraints:\n"
	for i, formula := range formulas {
		text += fmt.Sprintf("  c%d: {function: %q}\n", i, strings.ReplaceAll(formula, "ALL", "["+each(count, "x#", ", ")+"]"))
	}
	return text
}

func kindsOf(p *model.Problem) string {
	var sums, different, tables int
	for _, c := range p.Constraints {
		switch {
		case c.Sum != nil:
			sums++
		case c.Different:
			different++
		default:
			tables++
		}
	}
	return fmt.Sprintf("%d sums, %d different, %d tables", sums, different, tables)
}

func TestOnlyALargeFormulaIsSplit(t *testing.T) {
	const limit = "0 if sum(ALL) <= 3 else float('inf')"
	owning := func(count int) string {
		return "part: {name: p, count: 1, variables: [" + each(count, "x#", ", ") + "]}\n"
	}
	for _, c := range []struct{ name, text, kinds, warning string }{
		{"a small sum", switches(8, limit), "0 sums, 0 different, 1 tables", ""},
		{"a larger one", switches(17, limit), "1 sums, 0 different, 0 tables", ""},
		{"thousands of terms", switches(5000, limit, each(5000, "#*x#", " + ")), "1 sums, 0 different, 4999 tables", ""},
		{"floats, while a table fits", switches(17, "0 if 0.1*("+each(17, "x#", "+")+") <= 0.3 else float('inf')"), "0 sums, 0 different, 1 tables", ""},
		{"floats, when none does", switches(30, "0 if 0.1*sum(ALL) <= 0.3 else float('inf')"), "1 sums, 0 different, 0 tables", ""},
		{"a small one after one that passes a limit", switches(30, limit+" + 0.0", "0 if sum(ALL) <= 3.5 else float('inf')", "x0 + x1"), "2 sums, 0 different, 1 tables", ""},
		{"a large fixed penalty", switches(30, "0 if sum(ALL) >= 3 else 31", "sum(ALL)"), "1 sums, 0 different, 30 tables", "read as a hard rule"},
		{"the wrong infinity", switches(30, "0 if sum(ALL) >= 3 else -float('inf')"), "1 sums, 0 different, 0 tables", "wrong sign"},
		{"an owner's own limit", switches(30, limit) + owning(30), "1 sums, 0 different, 0 tables", ""},
	} {
		p, warnings, err := read(t, "p.yaml", c.text)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if kindsOf(p) != c.kinds || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %s, and the warnings %q", c.name, kindsOf(p), warnings)
		}
	}
	check(t, "p.yaml", []fixture{
		{name: "no sum", text: switches(30, "sorted(ALL)[7]"), fault: "c0: {type: sum, terms: {x0: 2, x1: 3, ...}"},
		{name: "a sum across parts", text: switches(30, limit) + owning(29), fault: `"among"`},
		{name: "terms in a part", text: switches(30, "sum(ALL)") + owning(30), fault: "in a part"},
		{name: "a cost function", text: strings.Replace(switches(30), "x29: {domain: d", "x29: {domain: d, cost_function: "+each(30, "x#", "+"), 1), fault: "uses another variable"},
	})
}

// wantSameTotals compares a problem on random assignments with the tables of its formulas.
func wantSameTotals(t *testing.T, p *model.Problem) {
	t.Helper()
	whole, err := p.Rejoined(t.Context(), false)
	if err != nil || p.Constraints[0].Formula == nil || len(whole.Constraints) != 1 || whole.Constraints[0].Formula != nil {
		t.Fatalf("the formula was not split, or is not whole again: %v", err)
	}
	random, allowed := rand.New(rand.NewPCG(1, 2)), 0
	for range 300 {
		assignment := make([]int, len(p.Variables))
		for i, variable := range p.Variables {
			assignment[i] = random.IntN(len(variable.Domain.Values))
		}
		got, want := p.Total(assignment), whole.Total(assignment)
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("at %v the pieces give %v, and the table %v", assignment, got, want)
		}
		if want != nil {
			allowed++
		}
	}
	if allowed == 0 {
		t.Error("every assignment is forbidden")
	}
}

func TestASplitFormulaCanBeWholeAgain(t *testing.T) {
	text := switches(17, "k * "+each(17, "x#", " - "))
	p := mustRead(t, "p.yaml", text+"external_variables: {k: {domain: d, initial_value: 1}}\n")
	wantSameTotals(t, p)
	var written strings.Builder
	var warned string
	if err := formats.Write(&written, p, formats.YAML, func(message string) { warned += message }); err != nil || !strings.Contains(warned, "as its terms") {
		t.Errorf("writing gives %v, and the warning %q", err, warned)
	}
	if err := mustRead(t, "p.yaml", switches(30, "0 if sum(ALL) >= 3 else 29", "sum(ALL)")).CheckStorable(); err == nil {
		t.Error("a small fixed penalty would be written as a hard rule")
	}
	if _, err := mustRead(t, "p.yaml", switches(30, "sum(ALL)")).Rejoined(t.Context(), false); err == nil {
		t.Error("the worst of 30 terms passes for their sum")
	}
}

// wideInstance has one constraint on so many variables of 0 to 9.
func wideInstance(count int, definition, reference, parameters string) string {
	return `<instance><presentation/><domains><domain name="D">0..9</domain></domains><variables>` +
		each(count, `<variable name="V#" domain="D"/>`, "") + "</variables>" + definition +
		`<constraints><constraint name="c" scope="` + each(count, "V#", " ") + `" reference="` + reference + `"><parameters>` +
		parameters + "</parameters></constraint></constraints></instance>"
}

func TestLargeXCSPExpressionsAreSplit(t *testing.T) {
	expression := func(count int, text string) string {
		definition := `<functions><function name="f"><parameters>` + each(count, "int P#", " ") +
			"</parameters><expression><functional>" + text + "</functional></expression></function></functions>"
		return wideInstance(count, definition, "f", each(count, "V#", " "))
	}
	const total = "add(add(P0,mul(-2,P1)),sub(P2,neg(P3)),P4)"
	for _, text := range []string{
		wideInstance(5, "", "global:weightedSum", "[ {2 V0} {-3 V1} {1 V2} {4 V3} {1 V4} {1 V0} ] <le/> 20"),
		wideInstance(5, "", "global:weightedSum", "[ "+each(5, "{1 V#}", " ")+" ] <eq/> 22"),
		expression(5, total),
		expression(5, "and(gt("+total+",3),not(ge("+total+",15)),or(xor(P0,P1),iff(P1,P2)))"),
		expression(5, "if(lt("+total+",0),infinity,add(max(0,sub("+total+",9)),abs(sub(P0,P1)),pow(min(P2,4),2)))"),
	} {
		wantSameTotals(t, mustRead(t, "p.xml", text))
	}
	for text, kinds := range map[string]string{
		wideInstance(400, "", "global:weightedSum", "[ "+each(400, "{# V#}", " ")+" ] <ge/> 22"): "1 sums, 0 different, 0 tables",
		expression(400, "le("+each(399, "add(P#,", "")+"P399"+strings.Repeat(")", 399)+",70)"):   "1 sums, 0 different, 0 tables",
		wideInstance(11, "", "global:allDifferent", ""):                                          "0 sums, 1 different, 0 tables",
		wideInstance(4, "", "global:allDifferent", ""):                                           "0 sums, 0 different, 6 tables",
	} {
		if got := kindsOf(mustRead(t, "p.xml", text)); got != kinds {
			t.Errorf("got %s, want %s", got, kinds)
		}
	}
}

func TestKeywordFunctionsBecomeSums(t *testing.T) {
	check(t, "p.wcsp", []fixture{
		{name: "knapsack", text: "p 2 2 1 9\n2 2\n2 0 1 -1 knapsack 4 3 4\n", totals: "x 0 x 0"},
		{name: "at most", text: "p 2 2 1 9\n2 2\n2 1 0 -1 knapsack -3 -3 -4\n", totals: "0 0 x x"},
		{name: "one variable twice", text: "p 1 2 1 9\n2\n2 0 0 -1 knapsack 5 3 2\n", totals: "x 0"},
		{name: "by value", text: "p 2 3 1 9\n3 2\n2 0 1 -1 knapsackp 3 2 0 3 2 1 1 1 2\n", totals: "0 0 x x x 0"},
		{name: "three values", text: "p 1 3 1 9\n3\n1 0 -1 knapsack 1 1\n", fault: "use knapsackp"},
		{name: "a value out of range", text: "p 1 3 1 9\n3\n1 0 -1 knapsackp 1 1 3 1\n", fault: "out of range"},
		{name: "cut short", text: "p 2 2 1 9\n2 2\n2 0 1 -1 knapsack 4 3\n", fault: "the file ends"},
	})
	p := mustRead(t, "p.wcsp", "p 12 12 1 9\n"+each(12, "12", " ")+"\n12 "+each(12, "#", " ")+" -1 salldiff var 9\n")
	if kindsOf(p) != "0 sums, 1 different, 0 tables" {
		t.Errorf("salldiff became %s", kindsOf(p))
	}
}
