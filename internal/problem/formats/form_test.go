package formats_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

const patchable = `
Name: week
objective: min
templates: &soft {type: extensional, default: 1}
domains: {day: {values: [1, 2, 3]}, time: {values: [12:30, 'no', "1"]}}
variables:
  a: {domain: day, cost_function: a * 2}
  b: {domain: day}
Variables: {t: {domain: time}}
constraints:
  first: {<<: *soft, variables: [a, b], values: {5: 1 2, 7: 2 2}}
  second: {function: a + b}
---
constraints:
  second: {function: a + b}
  load: {type: sum, terms: {a: 1, b: {2: 3}}, at_most: 4, penalty_over: 2}
`

func changeable() formats.Changeable { return formats.Changeable{Name: "week", MostBytes: 1 << 20} }

// canonical spells all that a problem says.
func canonical(p *model.Problem) string {
	var text bytes.Buffer
	if err := formats.Write(&text, p, formats.YAML, nil); err != nil {
		return err.Error()
	}
	return text.String()
}

// wantSameWhenReread holds a reading to what the ordinary reader makes of its text.
func wantSameWhenReread(t testing.TB, reading *formats.Reading) {
	t.Helper()
	text, err := reading.Form.Text()
	if err != nil {
		t.Fatal(err)
	}
	again, err := formats.Read(t.Context(), "week", bytes.NewReader(text), formats.Options{Format: formats.YAML})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	again.Name = reading.Problem.Name
	if got, want := canonical(reading.Problem), canonical(again); got != want {
		t.Fatalf("got\n%s\nbut its text\n%s\nreads as\n%s", got, text, want)
	}
}

func TestAFormSaysWhatItsFileDoes(t *testing.T) {
	paths, _ := filepath.Glob("../../../examples/*.yaml")
	texts := [][]byte{[]byte(patchable), []byte("p edge 2 1\ne 1 2\n")}
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		texts = append(texts, text)
	}
	for _, text := range texts {
		reading, _, err := changeable().Read(t.Context(), text)
		if err != nil {
			t.Fatal(err)
		}
		wantSameWhenReread(t, reading)
	}
}

func TestAPatchMergesMapsAndReplacesTheRest(t *testing.T) {
	before, _, _ := changeable().Read(t.Context(), []byte(patchable))
	after, err := changeable().Patch(t.Context(), before, []byte(`{"objective": "max", "domains": {"day": {"values": [1, 2]}},
		"constraints": {"first": {"values": {"5": null, "0.5": "1 1"}}, "second": null, "load": {"at_most": 2, "terms": {"b": {"1": 1}}}}}`))
	if err != nil {
		t.Fatal(err)
	}
	want, err := formats.Read(t.Context(), "week", strings.NewReader(`
objective: max
domains: {day: {values: [1, 2]}, time: {values: [12:30, 'no', "1"]}}
variables: {a: {domain: day, cost_function: a * 2}, b: {domain: day}, t: {domain: time}}
constraints:
  first: {type: extensional, default: 1, variables: [a, b], values: {7: 2 2, 0.5: 1 1}}
  load: {type: sum, terms: {a: 1, b: {2: 3, 1: 1}}, at_most: 2, penalty_over: 2}
`), formats.Options{})
	if err != nil || canonical(after.Problem) != canonical(want) {
		t.Errorf("%v: got\n%s", err, canonical(after.Problem))
	}
}

func TestPatchedConstraintsReadAsTheWholeWould(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	reading, text, _ := changeable().Read(t.Context(), []byte(patchable))
	var patches [][]byte
	for range 200 {
		var changes []string
		for _, name := range random.Perm(5)[:1+random.IntN(3)] {
			change := fmt.Sprintf(`{"function": "%d * a - b"}`, random.IntN(9))
			changes = append(changes, fmt.Sprintf(`"c%d": %s`, name, []string{"null", change, change}[random.IntN(3)]))
		}
		patches = append(patches, []byte(`{"constraints": {`+strings.Join(changes, ", ")+`}}`))
		next, err := changeable().Patch(t.Context(), reading, patches[len(patches)-1])
		if err != nil || next.Problem.Constraints[1].Table != reading.Problem.Constraints[1].Table {
			t.Fatal("a constraint that has not changed was read again", err)
		}
		reading = next
		wantSameWhenReread(t, reading)
	}
	if replayed, err := changeable().Replay(t.Context(), text, patches); err != nil || canonical(replayed.Problem) != canonical(reading.Problem) {
		t.Error("the patches give another problem when replayed", err)
	}
}

func FuzzPatch(f *testing.F) {
	for _, patch := range []string{
		`{"constraints": {"x": {"function": "if a:\n  return 1\nreturn 2\n"}}}`, `{"constraints": null, "name": {"<<": [{}]}}`, `{"Constraints": {"": {"function": 1e3}}}`,
		`{"domains": {"time": {"values": ["true", true, 1.0, " ", "~"]}}}`, `{"variables": {"1": {"domain": "day"}}}`, `{"a": 1, "a": 2}`, `[]`,
	} {
		f.Add(patch)
	}
	f.Fuzz(func(t *testing.T, patch string) {
		before, _, _ := changeable().Read(t.Context(), []byte(patchable))
		if after, err := changeable().Patch(t.Context(), before, []byte(patch)); err == nil {
			wantSameWhenReread(t, after)
		}
	})
}
