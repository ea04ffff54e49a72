package tests

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/formats"
)

const seating = `
objective: min
domains: {d: {values: [1 .. 4]}}
variables: {a: {domain: d}, b: {domain: d}, c: {domain: d}, e: {domain: d}}
constraints:
  seats: {type: all_different, variables: [a, b, c]}
  load: {type: sum, terms: {a: 1.5, b: 1, c: 1, e: 1}, at_most: 7, penalty_over: 2}
  guest: {type: sum, terms: {e: 1}, at_least: 1, at_most: 3}
`

func wantPrinted(t *testing.T, printed string, parts ...string) {
	t.Helper()
	words := strings.Join(strings.Fields(printed), " ")
	for _, part := range parts {
		if !strings.Contains(words, part) {
			t.Errorf("%q is not in: %s", part, printed)
		}
	}
}

func TestVerifyShowsEachSumAgainstItsLimit(t *testing.T) {
	problem, result := writeFile(t, "p.yaml", seating), writeFile(t, "r.json", `{"a": 3, "b": 1, "c": 3, "e": 2}`)
	wantPrinted(t, adopt(t, "verify", problem, result).want(t, 1).stdout,
		"forbidden seats a = 3, c = 3", "7 load the total is 10.5, not at most 7", "load 10.5 at most 7: over guest 2 from 1 to 3")
	wantPrinted(t, adopt(t, "verify", problem, result, "--json").want(t, 1).stdout,
		`"name": "load", "total": 10.5, "at_least": null, "at_most": 7, "cost": 7`)
}

func TestInspectKnowsSums(t *testing.T) {
	inspected := adopt(t, "inspect", writeFile(t, "p.yaml", seating+"  dream: {type: sum, terms: {a: 1, e: 1}, at_least: 9}\n")).want(t, 0)
	wantPrinted(t, inspected.stdout, "constraints 4 (3 hard) sums 4", "components 1 width 0")
	wantPrinted(t, inspected.stderr, `no total of the sum "dream"`)
}

func TestTheReportDrawsHowFullEachResourceIs(t *testing.T) {
	t.Parallel()
	card := reportOf(t, 0, "", "solve", writeFile(t, "p.yaml", seating)).section("resources")
	card.wantCount(t, `class="gauge"`, 2)
	card.wantCount(t, `class="limit"`, 3)
	wantPrinted(t, card.text(), "load 7.5 at most 7 4 1 guest 1 from 1 to 3 1")
}

func TestWhatTakesOnlyTablesRefusesAWideSumByName(t *testing.T) {
	problem := filepath.Join(t.TempDir(), "p.yaml")
	adopt(t, "generate", "haulage", "-o", problem).want(t, 0)
	for _, flags := range [][]string{{"--algorithm", "dsa"}, {"--algorithm", "dpop"}, {"--aggregate", "max"}} {
		wantPrinted(t, adopt(t, append([]string{"solve", problem}, flags...)...).want(t, 2).stderr, `the sum "truck0"`, flags[1])
	}
}

func TestClusterSolvesSums(t *testing.T) {
	t.Parallel()
	plain := startCluster(t, 2)
	for seed := range uint64(5) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := oracle.Summed(rand.New(rand.NewPCG(seed, 1)), 1000)
			settings := settingsFor(plain...)
			enumerated(p).wantProved(t, settings, solveDisturbed(t, p, settings, nil))

			settings = settingsFor(startEach(t, splitFlags(t, p, 2))...)
			enumerated(p).wantProved(t, settings, solveDisturbed(t, nil, settings, nil))

			settings = settingsFor(startEach(t, splitFlags(t, p, 1))...) // whose sums are its own, and can become tables
			settings.Algorithm = "dpop"
			enumerated(p).wantProved(t, settings, solveDisturbed(t, nil, settings, nil))
		})
	}
}

func TestAPrivateSolveTakesAnOwnersSmallSums(t *testing.T) {
	const owned = `
objective: min
domains: {d: {values: [0 .. 3]}}
variables: {a: {domain: d, agent: x}, b: {domain: d, agent: x}, c: {domain: d, agent: y}, e: {domain: d, agent: z}}
constraints:
  seats: {type: all_different, variables: [a, b, c, e]}
  load: {type: sum, terms: {a: 1.5, b: 1}, at_most: 0, penalty_over: 2}
  guest: {type: sum, terms: {e: 1}, at_most: 0}
`
	t.Parallel()
	p, err := formats.ReadFiles(t.Context(), []string{writeFile(t, "p.yaml", owned)}, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	o := startPrivateOwners(t, enumerated(p), 3)
	o.wantOptimal(t, solveDisturbed(t, nil, o.settings(), nil))
}
