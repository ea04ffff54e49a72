package parts

import (
	"errors"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// The two owners spell their common constraint in different ways.
const (
	north = `
name: test
objective: min
part: {name: north, count: 2, variables: [x]}
domains: {d: {values: [0, 1, 2]}}
variables: {x: {domain: d}, y: {domain: d}}
constraints:
  own: {type: intention, function: x}
  fee: {type: intention, function: "3"}
  link: {type: intention, function: 7 if x == 0 and y == 1 else 2}
`
	south = `
name: test
objective: min
part: {name: south, count: 2, variables: [y]}
domains: {e: {values: [0, 1, 2]}}
variables: {y: {domain: e}, x: {domain: e}}
constraints:
  own: {type: intention, function: 2 * y}
  link: {type: extensional, variables: [y, x], default: 2, values: {7: 1 0}}
`
)

func outlineOf(t *testing.T, text, key string) *messages.PartOutline {
	t.Helper()
	part, err := formats.ReadPart(t.Context(), savePart(t, text), formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	holder, err := Hold(part, Keys{Common: []byte(key)})
	if err != nil {
		t.Fatal(err)
	}
	return holder.Outline
}

func TestEachConstraintCountsOnce(t *testing.T) {
	union, err := Unite([]*messages.PartOutline{outlineOf(t, south, "key"), outlineOf(t, north, "key")})
	if err != nil {
		t.Fatal(err)
	}
	if survey := union.Outline.Survey; survey.Roundings != 4 || survey.SumOfLeast.RatString() != "5" || survey.SumOfGreatest.RatString() != "16" {
		t.Errorf("the survey is %+v", survey)
	}
}

func TestSealsNeedTheirKey(t *testing.T) {
	if string(outlineOf(t, south, "one").Constraints[1].Seal) == string(outlineOf(t, south, "other").Constraints[1].Seal) {
		t.Error("anyone could test a guess against the seal")
	}
}

func TestPartsThatDisagreeAreRefusedByName(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{"objective: min", "objective: max", `"north" and "south" have different objectives`},
		{"objective: min", "objective: min\ncost_limit: 9", `"north" and "south" have a different cost_limit`},
		{"name: south", "name: north", `two nodes hold a part named "north"`},
		{"variables: [y]}", "variables: [y, x]}", `"north" and "south" both own the variable "x"`},
		{"x: {domain: e}}", "x: {domain: e}, z: {domain: e}}", `no part owns the variable "z"`},
		{"[0, 1, 2]", "[0, 1, 3]", `give the variable "y" different domains`},
		{"count: 2", "count: 3", `"south" is one of 3, but the nodes hold 2`},
		{"7: 1 0", "7: 0 1", `give the constraint "link" different costs`},
		{"default: 2", "default: 2.5", `give the constraint "link" different costs`},
		{"link:", "other:", `the constraint "link" on "y", but the part "south", which owns that variable, lacks it: list it in both, or give it "agent: north"`},
		{"2 * y", "x", `the constraint "own", which touches only one of them`},
		{"own: {type: intention, function: 2 * y}", `fee: {type: intention, function: "3"}`, `both have the constant "fee"`},
	} {
		_, err := Unite([]*messages.PartOutline{outlineOf(t, north, ""), outlineOf(t, strings.Replace(south, test.old, test.new, 1), "")})
		if _, refused := errors.AsType[*model.InputError](err); !refused || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, want %s", test.new, err, test.want)
		}
	}
}
