package formats_test

import (
	"fmt"
	"strings"
	"testing"
)

// instance declares X and Y over the same values.
func instance(presentation, values, rest string) string {
	return fmt.Sprintf(`<instance>
<presentation %s/>
<domains nbDomains="7"><domain name="D">%s</domain></domains>
<variables><variable name="X" domain="D" agent="a"/><variable name="Y" domain="D" agent="a"/></variables>
%s
</instance>`, presentation, values, rest)
}

func relation(attributes, tuples string) string {
	return `<constraints nbConstraints="0"><constraint name="C" scope="X Y" reference="R"/></constraints>
<relations><relation name="R" ` + attributes + `>` + tuples + `</relation></relations>`
}

func functional(kind, expression, actual string) string {
	return fmt.Sprintf(`<%ss><%[1]s name="F"><parameters>int A int B</parameters><expression><functional>%s</functional></expression></%[1]s></%[1]ss>
<constraints><constraint name="C" scope="X Y" reference="F"><parameters>%[3]s</parameters></constraint></constraints>`, kind, expression, actual)
}

func global(name, parameters string) string {
	return `<constraints><constraint name="C" scope="X Y" reference="global:` + name + `">` + parameters + `</constraint></constraints>`
}

func xcspFixtures() []fixture {
	soft := func(attributes, tuples string) string {
		return instance("", "0 1", relation(`semantics="soft" `+attributes, tuples))
	}
	function := func(expression string) string { return instance("", "-7 2", functional("function", expression, "X Y")) }
	valued := strings.Replace(soft(`defaultCost="1"`, "5:0 0"), `nbConstraints="0"`, `initialCost="2" maximalCost="7"`, 1)
	return []fixture{
		{name: "a cost carries on", text: soft("", "5:0 0|3:1 0|0 1"), totals: "5 3 3 x"},
		{name: "default and infinity", text: soft(`defaultCost="-1.5"`, "infinity: 0 0 |\n 1 1|"), totals: "x -1.5 -1.5 x"},
		{name: "maximise", text: instance(`maximize="true"`, "0 1", relation(`semantics="soft" defaultCost="-infinity"`, "2:1 1")), totals: "x x x 2"},
		{name: "wrong infinity", text: instance(`maximize="TRUE"`, "0 1", relation(`semantics="soft" defaultCost="infinity"`, "2:1 1")), totals: "x x x 2", warning: "wrong sign"},
		{name: "supports", text: instance("", "0..1", relation(`semantics="supports"`, "0 1")), totals: "x 0 x x"},
		{name: "conflicts", text: instance("", "0..1", relation(`Semantics="Conflicts"`, "0 1")), totals: "0 x 0 0"},
		{name: "values and ranges", text: instance("", "7 -1..0", functional("function", "A", "X 0")), totals: "7 7 7 -1 -1 -1 0 0 0"},
		{name: "a tuple outside the domains", text: soft(`defaultCost="0"`, "4:0 9|1 1"), totals: "0 0 0 4", warning: "not in the domain"},
		{name: "a variable twice", text: strings.Replace(soft("", "1:0 0|2:0 1|3:1 1"), "X Y", "Y Y", 1), totals: "1 3 1 3"},
		{name: "initial and maximal cost", text: valued, totals: "x 3 3 3"},
		{name: "the same in XDisCSP", text: strings.Replace(valued, "<presentation", `<presentation format="XDisCSP 1.0"`, 1), totals: "5 1 1 1", warning: "initialCost"},
		{name: "predicate", text: instance("", "0 1", functional("predicate", " or( lt(A, B), iff(A,true) )", "Y X")), totals: "x 0 0 0"},
		{name: "a number under predicates is a cost", text: instance("", "0 2", functional("predicate", "mul(3,sub(A,B))", "X Y")), totals: "0 -6 6 0", warning: "is a cost"},
		{name: "so is a choice of 0 or 1", text: instance("", "0 2", functional("predicate", "if(eq(A,B),1,0)", "X Y")), totals: "1 0 0 1", warning: "is a cost"},
		{name: "so is a sum of truth values", text: instance("", "0 2", functional("predicate", "add(eq(A,B),gt(A,0))", "X Y")), totals: "1 0 1 2", warning: "is a cost"},
		{name: "a truth value under functions is hard", text: function("lt(A,B)"), totals: "x 0 x x", warning: "hard constraint"},
		{name: "so is a choice of truth values", text: function("if(lt(A,0),not(eq(A,B)),if(lt(B,0),infinity,true))"), totals: "x 0 x 0", warning: "hard constraint"},
		{name: "a function of both types", text: function("if(lt(A,0),eq(A,B),5)"), totals: "1 0 5 5"},
		{name: "a predicate of both types", text: instance("", "-7 2", functional("predicate", "if(lt(A,0),eq(A,B),1)", "X Y")), totals: "0 x 0 0"},
		{name: "costs without semantics", text: instance("", "0 1", relation("", "5:0 0|3:1 0|0 1")), totals: "5 3 3 x"},
		{name: "a default cost without semantics", text: instance("", "0 1", relation(`defaultCost="2"`, "")), totals: "2 2 2 2"},
		{name: "neither costs nor semantics", text: instance("", "0 1", relation("", "0 0")), fault: "its semantics must be"},
		{name: "maximizing", text: instance(`maximizing="true"`, "0", ""), fault: `:2: unknown attribute maximizing="true"`},
		{name: "not minimising", text: instance(`isMinimisation="no"`, "0", ""), fault: `write maximize="true"`},
		{name: "an objective", text: strings.Replace(soft("", ""), "<instance", `<instance objective="MAX"`, 1), fault: `write maximize="true"`},
		{name: "not maximizing", text: instance(`maximizing="false"`, "0 1", global("allDifferent", "")), totals: "x 0 0 x", warning: `"maximizing" of <presentation>`},
		{name: "an unknown attribute", text: strings.Replace(function("A"), "scope=", `weight="3" scope=`, 1), totals: "-7 -7 2 2", warning: `"weight" of <constraint>`},
		{name: "attributes of XML", text: strings.Replace(function("A"), "<instance", `<instance xmlns:xsi="x" xsi:noNamespaceSchemaLocation="y"`, 1), totals: "-7 -7 2 2"},
		{name: "div rounds to zero", text: function("div(A,B)"), totals: "1 -3 0 1"},
		{name: "mod of a variable is never negative", text: instance("", "-7 -4 3", functional("function", "mod(A,B)", "X Y")), totals: "0 1 2 3 0 2 3 3 0"},
		{name: "mod of constants keeps its sign", text: function("add(mod(-7,4),mul(10,mod(A,4)))"), totals: "7 7 17 17"},
		{name: "mod of a constant parameter", text: instance("", "0 1", functional("function", "add(A,mod(neg(B),4))", "X 7")), totals: "-3 -3 -2 -2"},
		{name: "a domain by count", text: strings.Replace(instance("", "", relation(`semantics="supports"`, "1 2")), `name="D"`, `name="D" nbValues="2"`, 1), totals: "x 0 x x", warning: "1..2"},
		{name: "decimal values", text: instance("", "-0.50 2.", relation(`semantics="soft"`, "1:-.5 2|3:2.0 -0.5")), totals: "x 1 3 x"},
		{name: "an infinite value", text: instance("", "1 infinity", relation(`semantics="supports"`, "+infinity 1")), totals: "x x 0 x"},
		{name: "allDifferent on decimals", text: instance("", "0.5 1.0", global("allDifferent", "<parameters>[X 1]</parameters>")), totals: "0 0 x x"},
		{name: "a whole cost past 64 bits", text: soft(`defaultCost="50000000000000000000000"`, "1:0 0|0 1|1 0"), totals: "1 1 1 50000000000000000000000"},
		{name: "arithmetic", text: function("sub(max(abs(A),pow(B,2)),neg(min(A,B)))"), totals: "42 0 42 6"},
		{name: "logic", text: function("if(xor(ge(A,B),not(and(gt(A,0),ne(B,2)))),1,if(le(A,B),2,infinity))"), totals: "2 1 1 2"},
		{name: "division by zero", text: instance("", "0 1", functional("function", "div(A,B)", "X Y")), totals: "x 0 x 1", warning: "divides by zero"},
		{name: "allDifferent", text: instance("", "0 1", global("allDifferent", "")), totals: "x 0 0 x"},
		{name: "allDifferent with a constant", text: instance("", "0..2", global("allDifferent", "<parameters>[X Y 1]</parameters>")), totals: "x x 0 x x x 0 x x"},
		{name: "weightedSum", text: instance("", "0 1", global("weightedSum", "<parameters>[{2 X} {-1 Y}]<ge/>1</parameters>")), totals: "x x 0 0"},

		{name: "another global", text: instance("", "0", global("cumulative", "")), fault: `:5: the constraint "C": "global:cumulative" is not supported`},
		{name: "random variable", text: strings.Replace(soft("", ""), `agent="a"`, `type="random"`, 1), fault: "stochastic"},
		{name: "unknown variable", text: strings.Replace(soft("", ""), "X Y", "X Z", 1), fault: `unknown variable "Z"`},
		{name: "unknown operator", text: function("sqrt(A)"), fault: `"sqrt" is not supported`},
		{name: "overflow", text: function("pow(A,99)"), fault: "overflows"},
		{name: "wrong arity", text: soft("", "1:0 0 0"), fault: "have 3 values"},
		{name: "no first cost", text: soft("", "0 0"), fault: `:6: the relation "R": its first tuple has no cost`},
		{name: "empty domain", text: instance("", "", ""), fault: "has no values"},
		{name: "misspelt maximize", text: instance(`maximise="true"`, "0", ""), fault: `did you mean "maximize"`},
		{name: "misspelt defaultCost", text: soft(`default_cost="0"`, ""), fault: `did you mean "defaultCost"`},
		{name: "misspelt section", text: instance("", "0", "<constrains/>"), fault: "expected <constraints>"},
		{name: "truncated", text: soft("", "")[:200], fault: "cut short"},
		{name: "XCSP3", text: `<instance format="XCSP3" type="COP"/>`, fault: "XCSP3"},
		{name: "XCSP3 by its elements", text: `<instance><variables><array id="q" size="[3]">0..2</array></variables></instance>`, fault: "XCSP3"},
		{name: "a bracket left open", text: function("add(abs(neg(A),B)"), fault: "closing brackets: 3 and 2"},
		{name: "a bracket too many", text: function("abs(A))"), fault: "closing brackets: 1 and 2"},
		{name: "an expression on decimals", text: instance("", "0.5", functional("function", "A", "X Y")), fault: "X has decimal values"},
		{name: "a range of decimals", text: instance("", "0.5..2.5", ""), fault: "ends of the range"},
		{name: "entities are not expanded", text: `<!DOCTYPE a [<!ENTITY e "0">]>` + instance("", "&e;", ""), fault: "&e;"},
		{name: "huge range", text: instance("", "-9223372036854775808..9223372036854775807", ""), fault: "over the limit"},
		{name: "deep nesting", text: strings.Repeat("<a>", 300), fault: "nested too deeply"},
	}
}

func TestXCSP(t *testing.T) { check(t, "p.xml", xcspFixtures()) }
