package formats_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

// overXY declares x and y over the same values, and opens the constraints.
func overXY(values string) string {
	return "name: t\nobjective: min\ndomains:\n  d:\n    values: " + values +
		"\nvariables:\n  x:\n    domain: d\n  y:\n    domain: d\nconstraints:\n"
}

func formula(values, function string) string {
	return overXY(values) + "  c:\n    type: intention\n    function: " + function + "\n"
}

func table(values, variables string, lines ...string) string {
	return overXY(values) + "  c:\n    type: extensional\n    variables: " + variables + "\n    " + strings.Join(lines, "\n    ") + "\n"
}

func yamlFixtures() []fixture {
	const lone = "objective: min\ndomains: {d: {values: [1, 2]}}\nvariables:\n  x:\n    domain: d\n"
	sum := formula("[1, 2]", "x + y")
	return []fixture{
		{name: "range", text: formula("[-1 .. 0]", "x + 10 * y"), totals: "-11 -1 -10 0"},
		{name: "strings", text: formula("[R, G]", `1 if x == 'R' else 2 if y == "R" else 3`), totals: "1 1 2 3"},
		{name: "booleans", text: formula("[true, False]", "2 * x + (not y)"), totals: "2 3 0 1"},
		{name: "caret is xor", text: formula("[1, 2]", "x^2 + y"), totals: "2 5 1 6"},
		{name: "doubles", text: formula("[1, 3]", "0 if 0.1 * x + 0.2 == 0.3 or 0.1 * y == 0.3 else 1"), totals: "1 1 1 1"},
		{name: "17 digits", text: formula("[1]", "--0.21900000000000003 * x"), totals: "0.21900000000000003"},
		{name: "body", text: formula("[0, 1]", "|\n      b = 0; c = 5\n      if x:\n        b = b+1;\n      elif y:\n        b = c\n      return b;"), totals: "0 5 1 1"},
		{name: "only truth values", text: formula("[0, 1]", "x != y"), totals: "0 1 1 0", warning: `:14: the constraint "c" gives only True or False`},
		{name: "only truth values under max", text: strings.Replace(formula("[0, 1]", "x != y"), "min", "max", 1), totals: "0 1 1 0"},
		{name: "some truth values", text: formula("[0, 1]", "x != y and 5"), totals: "0 5 5 0"},
		{name: "imports that differ", text: formula("[1.5]", "from math import ceil as f; return f(x)") + "  e: {function: from math import floor as f; return f(x)}\n", totals: "3"},
		{name: "constant", text: formula("[0]", "7"), totals: "7"},
		{name: "hard formula", text: formula("[0, 1]", "float('inf') if x == y else 0"), totals: "x 0 0 x"},
		{name: "wrong infinity", text: formula("[0, 1]", "-float('inf') if x == y else 0"), totals: "x 0 0 x", warning: "wrong sign"},
		{name: "one shape on swapped variables", text: formula("[1, 2]", "x - 2 * y") + "  e: {function: y - 2 * x}\n  f: {function: x - 2 * x}\n", totals: "-3 -4 -5 -6"},
		{name: "table", text: table("[R, G]", "[x, y]", "values:", "  3: G R | G G", "  -0.5: R R"), totals: "-0.5 0 3 3"},
		{name: "default and .inf", text: table("[0, 1]", "[x, y]", "default: 9", "values: {.inf: 0 1}"), totals: "9 x 9 9"},
		{name: "wrapped and overlapping tuples", text: table("[0, 1]", "[x, y]", "values:", "  1: 0 0 | 0", "    1 | 1 1", "  2: 0 1"), totals: "1 2 0 1"},
		{name: "one name and a bare number", text: table("[4, 5]", "y", "values: {1: 5}"), totals: "0 1 0 1"},
		{name: "values with spaces", text: table("[a b, c]", "[x, y]", "values: {1: c 'a b'}") + "  e: {variables: x, values: {10: a b}}\n", totals: "10 10 1 0"},
		{name: "a variable twice", text: table("[0, 1]", "[x, x]", "values: {1: 0 1, 2: 1 1}"), totals: "0 0 2 2"},
		{name: "repeated cost", text: table("[0, 1]", "[x, y]", "values:", "  1: 0 0", "  1: 1 1"), totals: "1 0 0 1", warning: "twice"},
		{name: "on and off", text: table("[on, off]", "[x, y]", "values: {1: on False}"), totals: "0 1 0 0", warning: "as true"},
		{name: "an exponent without a point", text: formula("[2e3, 2.0e+3]", "x == '2e3'"), totals: "1 1 0 0", warning: "reads the value 2e3 as a string"},
		{name: "a sign before a point", text: formula("[-.25, .25]", "x == '-.25'"), totals: "1 1 0 0", warning: "write -0.25 if"},
		{name: "base sixty", text: formula("[-2:05, 1:01.5]", "x"), totals: "-125 -125 61.5 61.5", warning: "as -125"},
		{name: "infinite values", text: formula("[-.inf, .inf]", "int(x > 0)") + "  e: {variables: [x, y], values: {10: inf -inf | -.inf .inf}}\n", totals: "0 10 11 1"},
		{name: "tags", text: formula(`[!!int "0x10", !!float '1']`, "len(str(x))"), totals: "2 2 3 3"},
		{name: "dates in a table", text: table("[2030-01-01, 2030-01-02]", "x", "values: {1: 2030-01-02}"), totals: "0 0 1 1"},
		{name: "dates in a formula", text: formula("[2030-01-01, 2030-01-02]", "x < y"), totals: "0 1 0 0", warning: "pyDCOP as dates"},
		{name: "a whole cost past 64 bits", text: table("[0]", "x", "default: -70000000000000000000000"), totals: "-70000000000000000000000"},
		{name: "cost function and noise", text: lone + "    cost_function: x * 0.5\n    noise_level: 0.2\n", totals: "0.5 1", warning: "noise_level"},
		{name: "unknown key", text: lone + "    initiator: True\n", totals: "0 0", warning: `:6: the key "initiator"`},
		{name: "external", text: formula("[1, 2]", "x * e") + "  t: {variables: [e, y], values: {10: 2 1, 99: 1 2}}\nexternal_variables:\n  e: {domain: d, initial_value: 2}\n", totals: "12 2 14 4"},
		{name: "anchors", text: overXY("[1, 2]") + "  a: &a {variables: x, values: {1: 1}}\n  b: {<<: *a, variables: y}\n", totals: "2 1 1 0"},
		{name: "letter case", text: "Objective: MIN\nDomains: {d: {Values: [1]}}\nVariables: {x: {DOMAIN: d}}\nConstraints: {c: {Type: Intention, Function: x}}", totals: "1"},
		{name: "tab indents", text: strings.ReplaceAll(sum, "  ", "\t"), totals: "2 3 3 4"},
		{name: "limit", text: sum + "cost_limit: 4\n", totals: "2 3 3 x"},

		{name: "tabs and spaces", text: strings.Replace(sum, "    domain", "\tdomain", 1), fault: "tabs and spaces"},
		{name: "no-break space", text: strings.Replace(sum, "name: ", "name:\u00a0", 1), fault: "line 1 has a no-break space"},
		{name: "Markdown fence", text: "```yaml\n" + sum + "```\n", fault: "Markdown"},
		{name: "control character", text: sum + "a: \x1b[0m\n", fault: ":15: not valid YAML: control characters"},
		{name: "unknown anchor", text: sum + "a: *b\n", fault: ":15: not valid YAML: unknown anchor"},
		{name: "quoted on", text: formula("[on, off]", "1 if x == 'on' else 0"), fault: "quote it in the domain"},
		{name: "a quoted date", text: formula("[2030-01-01]", "x == '2030-01-01'"), fault: "as a date: quote it"},
		{name: "NaN", text: formula("[1, .nan]", "1"), fault: "is NaN"},
		{name: "a value against its tag", text: formula("[!!int a]", "1"), fault: "does not fit its tag"},
		{name: "a cost of too many digits", text: table("[0]", "x", "default: 70000000000000000000001"), fault: "overflows 64 bits"},
		{name: "source", text: sum + "    source: ./f.py\n", fault: `:15: the constraint "c": "source"`},
		{name: "partial", text: sum + "    partial: {x: 1}\n", fault: `"partial" is not supported`},
		{name: "import", text: formula("[1]", "|\n      a = 1\n      import os\n      return a"), fault: `:16: the constraint "c": import of os`},
		{name: "unknown name", text: formula("[1]", "x + z"), fault: `:14: the constraint "c": unknown variable "z"`},
		{name: "fault for one tuple", text: formula("[1, 0]", "x / y"), fault: "division by zero, when x = 1, y = 0"},
		{name: "string plus int", text: formula("[a]", "x + 1"), fault: "cannot apply + to a str and an int"},
		{name: "body without a bar", text: formula("[1]", "\n      if x < 2:\n        return 1\n      else:\n        return 0"), fault: "function: |"},
		{name: "extensional with a function", text: table("[1]", "x", "function: x"), fault: "is extensional but has"},
		{name: "value outside the domain", text: table("[0, 1]", "[x, y]", "values: {1: 0 2}"), fault: `"2" is not in the domain of y`},
		{name: "short tuple", text: table("[0, 1]", "[x, y]", "values: {1: 0 0 | 1}"), fault: "1 values for 2 variables"},
		{name: "misspelt default", text: table("[0]", "x", "defualt: 3", "values: {}"), fault: `did you mean "default"`},
		{name: "misspelt cost_function", text: lone + "    cost-function: x\n", fault: `did you mean "cost_function"`},
		{name: "misspelt section", text: strings.Replace(sum, "constraints", "contraints", 1), fault: `did you mean "constraints"`},
		{name: "a constraint outside its section", text: sum + "e:\n  function: x\n", fault: "check its indentation"},
		{name: "a name twice", text: sum + "  c:\n    function: x\n", fault: "already defined differently at p.yaml:12"},
		{name: "no objective", text: strings.Replace(sum, "objective: min\n", "", 1), fault: "objective"},
		{name: "another solver's lists", text: "objective: min\ndomains:\n  - name: d\n", fault: `:3: "domains" must be a map`},
		{name: "empty domain", text: formula("[]", "x"), fault: "has no values"},

		{name: "endless loop", text: formula("[1]", "|\n      while True:\n        pass\n      return x"), fault: "too many steps"},
		{name: "deep nesting", text: "a: " + strings.Repeat("[", 300) + strings.Repeat("]", 300), fault: "nested too deeply"},
		{name: "alias cycle", text: "a: &a [*a]", fault: "inside its own anchor"},
		{name: "alias bomb", text: aliasBomb(), fault: "aliases expand"},
	}
}

func aliasBomb() string {
	text := "a0: &a0 [x, x]\n"
	for i := range 60 {
		text += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	return text
}

func TestYAML(t *testing.T) { check(t, "p.yaml", yamlFixtures()) }

func TestYAMLValuesKeepTheirTypes(t *testing.T) {
	p := mustRead(t, "p.yaml", overXY(`[1, '1', 2.50, true, été, "no", 08, -.inf]`))
	if got, err := json.Marshal(p.Variables[0].Domain.Values); err != nil || string(got) != `[1,"1",2.5,true,"été","no","08",-1e999]` {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestYAMLOwners(t *testing.T) {
	p := mustRead(t, "p.yaml", `
objective: max
domains: {d: [0]}
variables: {a: {domain: d}, b: {domain: d}, c: {domain: d}, e: {domain: d}, f: {domain: d, agent: fay}, g: {domain: d}}
agents: {ann: {capacity: 1}, bob: {variables: [b]}, cat: }
hosting_costs: {default: 9, cat: {computations: {c: 0, g: 5}}}
routes: {default: 1}
distribution_hints:
  must_host: {ann: [a]}
  host_with: {e: [b]}
`)
	for i, want := range []string{"ann", "bob", "cat", "bob", "fay", ""} {
		if got := p.Variables[i]; got.Owner != want {
			t.Errorf("%s belongs to %q, want %q", got.Name, got.Owner, want)
		}
	}
}
