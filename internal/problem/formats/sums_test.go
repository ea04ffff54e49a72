package formats_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/formats"
)

func sumOver(values, keys string) string { return overXY(values) + "  c: {type: sum, " + keys + "}\n" }

func sumFixtures() []fixture {
	const bits, both = "[0, 1]", "terms: {x: 2, y: 3}, "
	different := func(values, variables string) string {
		return overXY(values) + "  c: {type: all_different, variables: " + variables + "}\n"
	}
	const external = "external_variables: {e: {domain: d, initial_value: 1}}\n"
	return []fixture{
		{name: "at most", text: sumOver(bits, both+"at_most: 3"), totals: "0 0 0 x"},
		{name: "at least", text: sumOver(bits, both+"at_least: 3"), totals: "x 0 x 0"},
		{name: "equals", text: sumOver(bits, both+"equals: 2"), totals: "x x 0 x"},
		{name: "one soft side", text: sumOver(bits, both+"equals: 2, penalty_over: 10"), totals: "x 10 0 30"},
		{name: "two soft sides", text: sumOver(bits, both+"at_least: 2, at_most: 3, penalty_under: 1, penalty_over: 4"), totals: "2 0 0 8"},
		{name: "infinite penalty", text: sumOver(bits, both+"at_most: 3, penalty_over: .inf"), totals: "0 0 0 x"},
		{name: "penalty under max", text: strings.Replace(sumOver(bits, both+"at_most: 2, penalty_over: 5"), "min", "max", 1), totals: "0 -5 0 -15"},
		{name: "exact decimals", text: sumOver(bits, "terms: {x: 0.1, y: 0.2}, equals: 0.3"), totals: "x x x 0"},
		{name: "decimal penalty", text: sumOver("[0.5, 2]", "terms: {x: 1.5, y: -1}, at_most: 0.125, penalty_over: 0.2"), totals: "0.025 0 0.475 0.175"},
		{name: "by value", text: sumOver("[ana, 'b c']", "terms: {x: {ana: 2, b c: -1}, y: {b c: 1}}, at_most: 0, penalty_over: 1"), totals: "2 3 0 0"},
		{name: "truth values", text: sumOver("[false, true]", "terms: {x: 2, y: {false: 1}}, equals: 2"), totals: "x x x 0"},
		{name: "a string like a number", text: sumOver("[1, '1']", "terms: {x: {1: 1}, y: {'1': 2}}, at_most: 0, penalty_over: 1"), totals: "1 3 0 2"},
		{name: "no terms", text: sumOver("[0]", "terms: {}, at_least: 2, penalty_under: 3"), totals: "6"},
		{name: "empty term", text: sumOver(bits, "terms: {x: {}, y: 0}, at_least: 1"), totals: "x x x x"},
		{name: "external term", text: sumOver(bits, "terms: {x: 1, e: 2.5}, at_most: 3") + external, totals: "0 0 x x"},
		{name: "all different", text: different("[a, b]", "[x, y]"), totals: "x 0 0 x"},
		{name: "2 is 2.0", text: different("[2, 2.0]", "[x, y]"), totals: "x x x x"},

		{name: "unknown variable", text: sumOver(bits, "terms: {z: 1}, at_most: 1"), fault: `:12: the constraint "c": the term on "z": unknown variable`},
		{name: "unknown value", text: sumOver(bits, "terms: {x: {2: 1}}, at_most: 1"), fault: `the value "2" is not in its domain`},
		{name: "repeated value", text: sumOver(bits, "terms: {x: {1: 1, 1.0: 2}}, at_most: 1"), fault: "given twice"},
		{name: "repeated term", text: sumOver(bits, "terms: {x: 1, x: 2}, at_most: 1"), fault: "two terms"},
		{name: "factor of a string", text: sumOver("[a]", both+"at_most: 1"), fault: `"a" is not a number`},
		{name: "infinite weight", text: sumOver(bits, "terms: {x: .inf}, at_most: 1"), fault: "expected a finite number"},
		{name: "list of terms", text: sumOver(bits, "terms: [x, y], at_most: 1"), fault: "must be a map"},
		{name: "no limit", text: sumOver(bits, "terms: {x: 1}"), fault: "needs a limit"},
		{name: "blank limit", text: sumOver(bits, both+"at_most: "), fault: `"at_most" must be a number`},
		{name: "crossed limits", text: sumOver(bits, both+"at_least: 2, at_most: 1"), fault: "above at_most"},
		{name: "equals and more", text: sumOver(bits, both+"equals: 2, at_most: 3"), fault: "takes neither"},
		{name: "penalty without a limit", text: sumOver(bits, both+"at_most: 3, penalty_under: 1"), fault: "penalty_under needs"},
		{name: "negative penalty", text: sumOver(bits, both+"at_most: 3, penalty_over: -1"), fault: "cannot be negative"},
		{name: "unknown key", text: sumOver(bits, both+"at_most: 3, penalty: 1"), fault: `unknown key "penalty"`},
		{name: "misspelt key beside the real", text: sumOver(bits, both+"at_most: 3, at_mots: 1"), fault: `unknown key "at_mots"`},
		{name: "no type", text: overXY(bits) + "  c: {terms: {x: 1}, at_most: 1}\n", fault: `needs "type: sum"`},
		{name: "long total", text: sumOver(bits, "terms: {x: 4000000000000000000, y: -4000000000000000000}, at_most: 1"), fault: "can pass 64 bits"},
		{name: "long decimals", text: sumOver(bits, "terms: {x: 1.0e-18, y: 5}, at_most: 1"), fault: "can pass 64 bits"},
		{name: "long penalty", text: sumOver(bits, "terms: {x: 1.0e+12}, at_most: 0, penalty_over: 1.0e+12"), fault: "penalty can pass 64 bits"},
		{name: "unknown different", text: different(bits, "[x, z]"), fault: `unknown variable "z"`},
		{name: "repeated different", text: different(bits, "[x, x]"), fault: "twice"},
	}
}

func TestSums(t *testing.T) { check(t, "sums.yaml", sumFixtures()) }

func FuzzSums(f *testing.F) { fuzz(f, "yaml", sumFixtures()) }

func TestSumsKeepTheirCostsInEveryFormat(t *testing.T) {
	for seed := range uint64(150) {
		p := oracle.Summed(rand.New(rand.NewPCG(seed, 5)), 100)
		again, _ := roundTrip(t, p, "yaml")
		sameCosts(t, 0, again, p)
		for i, c := range p.Constraints {
			if again.Constraints[i].IsSummed() != c.IsSummed() {
				t.Fatalf("seed %d: %s has changed its kind", seed, c.Name)
			}
		}
		if p.Limit == nil {
			again, _ = roundTrip(t, p, "xcsp")
			sameCosts(t, 0, again, p)
		}
	}
}

func TestAWideSumIsReadButNotTabulated(t *testing.T) {
	const count = 20_000
	var variables, terms strings.Builder
	for i := range count {
		fmt.Fprintf(&variables, "  x%d: {domain: d}\n", i)
		fmt.Fprintf(&terms, "x%d: 3, ", i)
	}
	p := mustRead(t, "wide.yaml", "objective: min\ndomains: {d: {values: [1, 2]}}\nvariables:\n"+variables.String()+
		"constraints:\n  load: {type: sum, at_most: 0, penalty_over: 1, terms: {"+terms.String()+"}}\n")
	if total := p.Total(make([]int, count)); total.RatString() != fmt.Sprint(3*count) {
		t.Errorf("the total is %v", total)
	}
	if err := formats.Write(io.Discard, p, "wcsp", nil); err == nil || !strings.Contains(err.Error(), `the sum "load"`) {
		t.Errorf("got %v, want a refusal that names the sum", err)
	}
}
