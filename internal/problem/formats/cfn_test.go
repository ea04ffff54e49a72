package formats_test

import "testing"

func cfnFixtures() []fixture {
	with := func(mustbe, functions string) string {
		return "# a note\n{ problem { name n mustbe " + mustbe + " }\nvariables { x [a b] y [a b] }\nfunctions { " + functions + " } }"
	}
	return []fixture{
		{name: "JSON", totals: "4 1 2 6", text: `{"problem": {"name": "n", "mustbe": "<9"}, "variables": {"x": ["a", "b"], "y": 2},
			"functions": {"f": {"scope": ["x", "y"], "costs": [4, 1, 2, 6]}}}`},
		{name: "no names", text: "{problem {mustbe <9} variables [2 [a b]] functions [{scope [1 0] costs [4 1 2 6]}]}", totals: "4 2 1 6"},
		{name: "tuples", text: with("<9.0", "f {scope [x y] defaultcost 1.5 costs [a b -2 1 0 inf]}"), totals: "1.5 -2 x 1.5"},
		{name: "a shared table", text: with("<9", "f {scope [x] costs g} g {scope [y] costs [1 3]}"), totals: "2 4 4 6"},
		{name: "a constant", text: with("<9", "f {scope [] costs [2]}"), totals: "2 2 2 2"},
		{name: "the bound on a total", text: with("<6", "f {scope [x] costs [1 3]} g {scope [y] costs f}"), totals: "2 4 4 x"},
		{name: "a gain makes room", text: with("<5", "f {scope [x] costs [7 9]} g {scope [y] costs [-3 0]}"), totals: "4 x x x"},
		{name: "the bound when maximising", text: with(">2", "f {scope [x] costs [1 3]} g {scope [y] costs f}"), totals: "x 4 4 6"},
		{name: "precision", text: with("<9.0", "f {scope [x] costs [1.26 -1.26]}"), totals: "1.3 1.3 -1.3 -1.3", warning: "rounded"},
		{name: "salldiff", text: with("<9", "f {scope [x y] type salldiff params {metric var cost 9}}"), totals: "x 0 0 x"},
		{name: "knapsack", text: with("<9", "f {scope [x y] type knapsack params {capacity 3 weights [2 3]}}"), totals: "x 0 x 0"},
		{name: "knapsackv", text: with("<9", "f {scope [x y] type knapsackv params {capacity 2 weightedvalues [[x a 1] [1 1 1]]}}"), totals: "x 0 x x"},

		{name: "another global", text: with("<9", "f {scope [x y] type wregular params {}}"), fault: `"wregular"`},
		{name: "an interval", text: "{problem {mustbe <9} variables {t -50} functions {}}", fault: "interval"},
		{name: "too few costs", text: with("<9", "f {scope [x y] costs [1 2 3]}"), fault: ":4: the function \"f\" has 3 costs for 4"},
		{name: "an unknown value", text: with("<9", "f {scope [x] defaultcost 0 costs [c 1]}"), fault: `no value "c"`},
		{name: "an unknown table", text: with("<9", "f {scope [x] costs f}"), fault: "no such function"},
		{name: "no direction", text: with("9", ""), fault: "< or >"},
		{name: "cut short", text: "{problem {mustbe <9} variables [2", fault: "cut short"},
	}
}

func TestCFN(t *testing.T) { check(t, "p", cfnFixtures()) }
