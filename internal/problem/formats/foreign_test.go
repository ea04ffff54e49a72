package formats_test

import "testing"

func foreignFixtures() []fixture {
	return []fixture{
		{name: "UAI", text: "BAYES\n1\n2\n1\n1 0\n2\n0.3 0.7\n", fault: "UAI"},
		{name: "WCNF", text: "c note\np wcnf 1 1 9\n2 -1 0\n", fault: "WCNF"},
		{name: "WCNF without a header", text: "c note\nh 1 -2 0\n4 2 0\n", fault: "WCNF"},
		{name: "WCNF that starts with a soft clause", text: "4 2 0\nh 1 -2 0\n", fault: "WCNF"},
		{name: "what toulbar2 does to totals", text: "MARKOV\n1\n2\n", fault: "shifted, and negated"},
		{name: "OPB", text: "* #variable= 1 #constraint= 0\nmin: +1 x1 ;\n", fault: "OPB format"},
		{name: "OPB without a header", text: "min: 2 ~x1 -3 x2;\n", fault: "OPB format"},
		{name: "OPB without an objective", text: "* note\n+1 x1 +1 x2 >= 1 ;\n", fault: "OPB format"},
		{name: "binary DIMACS", text: "11\np edge 3 2\n\x00\x80\x40", fault: "binary form of DIMACS"},
		{name: "binary DIMACS without a NUL", text: "14\nc\np col 2 3 \n\x80\xc0", fault: "binary form of DIMACS"},
		{name: "a JSON list", text: "[[0, 1], [1, 2]]", fault: "JSON"},
		{name: "another solver's JSON", text: `{"variables": {"v": {"domain": [0, 1]}}, "constraints": {}}`, fault: `JSON is read only if`},

		{name: "pyDCOP as JSON", text: `{"objective": "min", "domains": {"d": [1, 2]}, "variables": {"x": {"domain": "d", "cost_function": "x"}}}`, totals: "1 2"},
		{name: "wcsp named like UAI", text: "markov 1 2 1 9\n2\n1 0 3 0\n", totals: "3 3"},
		{name: "wcsp named like USC", text: "variable 1 2 1 9\n2\n1 0 3 0\n", totals: "3 3"},
		{name: "wcsp named by a number", text: "404 1 2 1 9\n2\n1 0 3 0\n", totals: "3 3"},
	}
}

func TestOtherFormatsAreRefusedByName(t *testing.T) {
	check(t, "p", foreignFixtures())
	check(t, "p.WCNF", []fixture{{name: "a clause like a wcsp header", text: "7 1 2 3 0\n", fault: "WCNF format"}})
	check(t, "p.opb", []fixture{{name: "an objective over several lines", text: "min: +1 x1\n+2 x2 ;\n", fault: "OPB format"}})
	check(t, "p.uai", []fixture{{name: "by the extension alone", text: "2\n2 2\n", fault: "UAI format"}})
}
