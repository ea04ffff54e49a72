package formats_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/problem/formats"
)

func wcspFixtures() []fixture {
	const wide = "p 4 2 "
	return []fixture{
		{name: "tables add up", text: "p 2 2 3 99\n2 2\n2 0 1 1 1\n0 1 5\n2 1 0 0 1\n0 1 20\n1 0 0 1 1 7", totals: "1 5 28 8"},
		{name: "constant", text: "p 1 2 1 99\n2\n0 4 0\n", totals: "4 4"},
		{name: "the bound forbids a cost and a total", text: "p 1 3 2 10\n3\n1 0 6 1\n0 10\n1 0 3 1\n1 4\n", totals: "x x 9"},
		{name: "costs past 2^53", text: "p 1 2 1 9007199254740994\n2\n1 0 9007199254740994 1\n0 9007199254740993\n", totals: "9007199254740993 x"},
		{name: "a shared table keeps its default", text: "p 2 2 2 99\n2 2\n-1 0 7 1\n1 2\n1 1 0 -1\n", totals: "14 9 9 4"},
		{name: "a shared table on a larger domain", text: "p 2 3 2 99\n2 3\n-1 0 7 1\n1 2\n1 1 0 -1\n", totals: "14 9 14 9 4 9", warning: "toulbar2 misreads"},
		{name: "a narrow reuse takes no number", text: "p 1 2 4 99\n2\n-1 0 1 0\n-1 0 0 -1\n-1 0 10 0\n1 0 0 -2\n", totals: "22 22"},
		{name: "a wide reuse has its own default", text: wide + "2 99\n1 1 1 2\n-4 0 1 2 3 9 1\n0 0 0 0 1\n4 0 1 2 3 20 -1\n", totals: "2 29"},
		{name: "a wide reuse defines an empty table", text: wide + "3 99\n1 1 1 2\n-4 0 1 2 3 9 1\n0 0 0 0 1\n-4 0 1 2 3 9 -1\n4 0 1 2 3 20 -2\n", totals: "22 38", warning: ":5: as in toulbar2"},
		{name: "a wide zero takes no number", text: wide + "3 99\n1 1 1 2\n-4 0 1 2 3 0 0\n-4 0 1 2 3 9 1\n0 0 0 0 1\n4 0 1 2 3 20 -1\n", totals: "2 29", warning: "defines no shared table"},
		{name: "decimal costs and bound", text: "my p 1 4 2 4.5\n4\n1 0 0.25 3\n1 1e0\n2 4.5\n3 4.25\n0 .25 0\n", totals: "0.5 1.25 x x"},
		{name: "a negative decimal", text: "p 1 2 1 9\n2\n1 0 -0.5 0\n", fault: ":3: the cost -0.5 is negative"},
		{name: "a decimal comma", text: "p 1 2 1 9\n2\n1 0 0,5 0\n", fault: `:3: expected a default cost, a number, but found "0,5"`},
		{name: "a reuse of a narrow reuse", text: "p 1 2 3 99\n2\n-1 0 1 0\n-1 0 0 -1\n1 0 0 -2\n", fault: ":5: shared table 2 is not defined"},
		{name: "a table that starts like the one before", text: "p 2 2 2 99\n2 2\n1 0 0 1\n1 2\n1 1 0 1\n1 25\n", totals: "0 25 2 27"},
		{name: "the same text on other domains", text: "p 2 3 2 99\n2 3\n1 0 3 1\n1 2\n1 1 3 1\n1 2\n", totals: "6 5 6 5 4 5"},
		{name: "a variable twice in a scope", text: "p 1 2 1 99\n2\n2 0 0 1 2\n0 1 50\n1 1 3\n", totals: "1 3"},
		{name: "the last of repeated tuples", text: "p 1 2 1 99\n2\n1 0 0 2\n1 5\n1 6\n", totals: "0 6"},
		{name: "comments and a name with spaces", text: "# note\nmy problem 1 2 1 9\n2\n# note\n1 0 3 0\n", totals: "3 3"},
		{name: "hard salldiff", text: "p 2 2 1 9\n2 2\n2 0 1 -1 salldiff var 9\n", totals: "x 0 0 x"},
		{name: "salldiff by pairs", text: "p 3 2 1 99\n1 1 2\n3 0 1 2 -1 salldiff dec 2\n", totals: "6 2"},
		{name: "soft salldiff", text: "p 2 2 1 9\n2 2\n2 0 1 -1 salldiff var 1\n", fault: ":3: the keyword function salldiff"},
		{name: "keyword function", text: "p 2 2 1 9\n2 2\n2 0 1 -1 sgcc 1 2 3\n", fault: `:3: the keyword function "sgcc"`},
		{name: "interval variable", text: "p 1 9 0 9\n-9\n", fault: ":2: x0 is an interval variable"},
		{name: "truncated", text: "p 2 2 1 9\n2 2\n2 0 1 0 2\n0 0 1\n0\n", fault: ":5: the file ends"},
		{name: "more than promised", text: "p 1 2 1 9\n2\n1 0 0 0\n1 0 3 0\n", fault: ":4: found"},
		{name: "value out of range", text: "p 1 2 1 9\n2\n1 0 0 1\n2 1\n", fault: ":4: the value 2 is out of range"},
		{name: "unknown variable", text: "p 1 2 1 9\n2\n1 1 0 0\n", fault: ":3: unknown variable 1"},
		{name: "overflowing cost", text: "p 1 2 1 9\n2\n1 0 99999999999999999999 0\n", fault: ":3: a default cost overflows"},
		{name: "negative cost", text: "p 1 2 1 9\n2\n1 0 0 1\n0 -2\n", fault: ":4: the cost -2 is negative"},
		{name: "undefined shared table", text: "p 1 2 1 9\n2\n1 0 0 -1\n", fault: ":3: shared table 1 is not defined"},
		{name: "a billion variables", text: "p 1000000000 2 0 9\n2\n", fault: ":1: the header promises 1000000000 variables"},
		{name: "a billion functions", text: "p 1 2 1000000000 9\n2\n", fault: "the file ends"},
		{name: "a billion values", text: "p 1 2 0 9\n1000000000\n", fault: ":2: x0 has 1000000000 values"},
		{name: "a billion tuples", text: "p 1 2 1 9\n2\n1 0 0 1000000000\n", fault: ":3: a cost function promises"},
	}
}

func dimacsFixtures() []fixture {
	const oneEdge = "1 0 0 0 1 0 0 0 1"
	return []fixture{
		{name: "an edge both ways", text: "c note\np edge 2 2\ne 1 2\ne 2 1\n", totals: oneEdge},
		{name: "upper case and tabs", text: "C note\n\nP\tCOL 2 1\n E 1\t2", totals: oneEdge},
		{name: "the header counts both ways", text: "p edge 2 2\ne 1 2\n", totals: oneEdge, warning: "twice"},
		{name: "generators' lines", text: "p edge 2 1\nd 2 L2\nv 0.5 1\nv 1 1\nx SEED 7\ne 1 2\n", totals: oneEdge},
		{name: "a loop", text: "p edge 1 1\ne 1 1\n", totals: "1 1 1", warning: "itself"},
		{name: "truncated", text: "p edge 3 3\ne 1 2\n", fault: ":1: the header promises 3 edges"},
		{name: "cut in a line", text: "p edge 3 1\ne 1", fault: `:2: expected "e VERTEX VERTEX"`},
		{name: "vertex 0", text: "p edge 2 1\ne 0 1\n", fault: ":2: unknown vertex 0"},
		{name: "no header", text: "e 1 2\n", fault: ":1: an edge comes before"},
		{name: "a formula", text: "p cnf 2 1\n1 2 0\n", fault: `"cnf" problems are not supported`},
		{name: "a billion vertices", text: "p edge 1000000000 0\n", fault: "over the limit"},
	}
}

func uscFixtures() []fixture {
	const two = "# note\nAGENT 1\nVARIABLE 0 1 2\nVARIABLE 7 1 2\n"
	return []fixture{
		{name: "blocks on one pair add up", text: two + "CONSTRAINT 0 7\nNOGOOD 0 1\nconstraint 7 0 10\nnogood 0 1 \nNOGOOD 1 0", totals: "0 11 10 0", warning: ":7: the variables 7 and 0 have a CONSTRAINT on line 5 too"},
		{name: "a nogood twice counts once", text: two + "CONSTRAINT 0 7 3\nNOGOOD 0 0\nNOGOOD 0 0\n", totals: "3 0 0 0"},
		{name: "a variable with itself", text: two + "CONSTRAINT 0 0\nNOGOOD 1 1\nNOGOOD 0 1\n", totals: "0 0 1 1"},
		{name: "F lines beside a threshold", text: two + "CONSTRAINT 7 0 100\nF 0 0 5\nF 0 1 6\nF 1 0 -7\nF 1 1 0.5\n", totals: "5 -7 6 0.5", warning: "taken as costs"},
		{name: "F lines that stop short", text: two + "CONSTRAINT 0 7\nF 0 0 5\n", totals: "5 0 0 0", warning: ":5: this CONSTRAINT has F lines for 1 of its 4"},
		{name: "no agent and a fourth number", text: "VARIABLE 0 1 2 30\nVARIABLE 1 1 1 30\nCONSTRAINT 0 1 4\nNOGOOD 1 0\n", totals: "0 4"},
		{name: "F beside NOGOOD", text: two + "CONSTRAINT 0 7\nNOGOOD 0 1\nF 0 0 5\n", fault: ":7: one CONSTRAINT has both"},
		{name: "F cut short", text: two + "CONSTRAINT 0 7\nF 0 0", fault: `:6: expected "F value value cost"`},
		{name: "stray F", text: two + "F 0 0 1\n", fault: ":5: an F line comes before"},
		{name: "G lines", text: two + "CONSTRAINT 0 7\nG 0 0 5\n", fault: `:6: "G" lines give each variable a budget`},
		{name: "unknown variable", text: two + "CONSTRAINT 0 1\n", fault: ":5: unknown variable 1"},
		{name: "value out of range", text: two + "CONSTRAINT 0 7\nNOGOOD 0 2\n", fault: ":6: the value 2 is out of range"},
		{name: "stray nogood", text: two + "NOGOOD 0 0\n", fault: ":5: a NOGOOD comes before"},
		{name: "misspelt keyword", text: two + "CONSTRAINT 0 7\nNOGOD 0 0\n", fault: `"NOGOD"`},
	}
}

func TestWCSP(t *testing.T)   { check(t, "p.wcsp", wcspFixtures()) }
func TestDIMACS(t *testing.T) { check(t, "p.col", dimacsFixtures()) }
func TestUSC(t *testing.T)    { check(t, "p", uscFixtures()) }

func TestWideConstraintStaysSparse(t *testing.T) {
	const arity = 60
	scope := ""
	for i := range arity {
		scope += fmt.Sprint(i, " ")
	}
	p := mustRead(t, "p.wcsp", fmt.Sprintf("p %d 9 1 99\n%s\n%[1]d %[3]s 5 1\n%s 0\n", arity, strings.Repeat("9 ", arity), scope, strings.Repeat("0 ", arity)))
	assignment := make([]int, arity)
	listed := p.Total(assignment)
	assignment[17] = 8
	if stored := len(p.Constraints[0].Table.Costs); stored != 1 || listed.Sign() != 0 || p.Total(assignment).RatString() != "5" {
		t.Errorf("%d costs are stored, and the totals are %v and %v; want 1, 0 and 5", stored, listed, p.Total(assignment))
	}
}

func TestColorsAndNumberedNames(t *testing.T) {
	p, err := formats.Read(t.Context(), "g", strings.NewReader("p edge 2 1\ne 1 2\n"), formats.Options{Colors: 2})
	if err != nil {
		t.Fatal(err)
	}
	if got := spelledTotals(p); got != "1 0 0 1" || p.Variables[0].Name != "x1" {
		t.Errorf("got totals %q and a first variable %q", got, p.Variables[0].Name)
	}
	if v := mustRead(t, "u", "AGENT 4\nVARIABLE 7 4 2\n").Variables[0]; v.Name != "x7" || v.Owner != "a4" {
		t.Errorf("got %+v, want x7 of a4", v)
	}
}
