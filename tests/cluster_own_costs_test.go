package tests

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/dev/oracle"
)

// ownerFlags splits a file by owner, and returns the flags of each part's node: --part FILE --result FILE.
func ownerFlags(t testing.TB, file string) (flags [][]string) {
	t.Helper()
	folder := t.TempDir()
	adopt(t, "split", file, "--by-owner", "-o", folder).want(t, 0)
	for _, name := range namesIn(t, folder) {
		path := filepath.Join(folder, name)
		flags = append(flags, []string{"--part", path, "--result", strings.TrimSuffix(path, "yaml") + "json"})
	}
	return flags
}

func resultsOf(flags [][]string) (paths []string) {
	for _, own := range flags {
		paths = append(paths, own[3])
	}
	return paths
}

func addressesOf(nodes []*clusterNode) string {
	return strings.Join(settingsFor(nodes...).Cluster, ",")
}

// startApart starts nodes that do not gossip, which is quicker.
func startApart(t testing.TB, flags [][]string) (nodes []*clusterNode) {
	t.Helper()
	for _, own := range flags {
		nodes = append(nodes, startNode(t, own...))
	}
	return nodes
}

// The host would meet at 9, and guest and late at 11. All pay least at 10. Nobody mentions spare.
const meeting = `
objective: min
domains: {hour: {values: [9, 10, 11]}}
variables:
  meet: {domain: hour, agent: host}
  spare: {domain: hour, agent: host}
  train: {domain: hour, agent: guest}
constraints:
  room: {type: intention, function: "[0, 2, 20][meet - 9]"}
  fare: {type: intention, function: "[30, 4, 0][train - 9]"}
  arrive: {type: intention, function: 1 + 100 * abs(meet - train)}
  nanny: {type: intention, function: "[7, 3, 0][meet - 9]", agent: guest}
  sleep: {type: intention, function: "[9, 5, 0][meet - 9]", agent: late}
`

func TestOwnersPriceOneDecisionAndVerifyAtHome(t *testing.T) {
	t.Parallel()
	flags := ownerFlags(t, writeFile(t, "meeting.yaml", meeting))
	if host := contentOf(t, flags[1][1]); strings.Contains(host, "nanny") || strings.Contains(host, "sleep") {
		t.Errorf("the host's part has others' costs:\n%s", host)
	}
	cluster := addressesOf(startApart(t, flags))
	solved := adopt(t, "solve", "--json", "--cluster", cluster, "--report", filepath.Join(t.TempDir(), "report.html")).want(t, 0)
	if result := solved.result(t); result.Cost.String() != "15" || len(result.Assignment) != 3 || strings.Contains(solved.stdout, "copy") {
		t.Errorf("the result is %s", solved.stdout)
	}
	for i, want := range []string{"7 map[meet:10]", "2 map[train:10]", "5 map[meet:10]"} {
		own := readOwnResult(t, flags[i][3])
		part, result := flags[i][1], contentOf(t, flags[i][3])
		if fmt.Sprint(own.Cost, " ", own.Neighbours) != want {
			t.Errorf("%s has %s, want %s", part, result, want)
		}
		wantMention(t, adopt(t, "verify", part, flags[i][3]).want(t, 0).stdout, "feasible: cost "+own.Cost.String())
		dearer := writeFile(t, "result.json", strings.Replace(result, `"cost": `, `"cost": 1`, 1))
		wantMention(t, adopt(t, "verify", part, dearer).want(t, 1).stderr, "states the cost")
	}
	wantMention(t, adopt(t, "verify", flags[0][1], writeFile(t, "own.json", `{"train": 9}`)).want(t, 0).stderr, "2 constraints unchecked")

	// A copy moves with its original, and is not charged for that.
	start := writeFile(t, "start.json", `{"meet": 11, "train": 11, "spare": 9}`)
	moved := adopt(t, "solve", "--json", "--cluster", cluster, "--start-from", start, "--change-cost", "2").want(t, 0).result(t)
	if moved.Cost.String() != "19" || len(moved.Changed) != 2 {
		t.Errorf("with a change cost, %v have moved at a cost of %s", moved.Changed, moved.Cost)
	}
}

func TestClusterSolvesRandomOwnCosts(t *testing.T) {
	t.Parallel()
	for seed := range uint64(10) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 2))
			p := oracle.Owned(random, oracle.Random(random, 6), 2+random.IntN(2))
			nodes := startApart(t, ownerFlags(t, problemFile(t, p)))
			for _, aggregate := range []string{"sum", "max"} {
				settings := settingsFor(nodes...)
				if settings.Aggregate = aggregate; aggregate == "sum" {
					settings.Algorithm = exactNames()[int(seed)%len(exactNames())]
				}
				clusterProblem{p, oracle.Optimum(p, aggregate)}.wantProved(t, settings, solveDisturbed(t, nil, settings, nil))
			}
		})
	}
}

func TestPrivateSolveTakesOwnCostsAndSharedSums(t *testing.T) {
	t.Parallel()
	// The lamp would burn at 10 for nothing, but the meeting and the train then leave it no power.
	file := writeFile(t, "meeting.yaml", meeting+`
  light: {type: intention, function: "[1, 0, 3][lamp - 9]"}
  power: {type: sum, at_most: 9.5, terms: {meet: {10: 4}, train: {10: 4.5}, lamp: {10: 2}}}
variables: {lamp: {domain: hour, agent: late}}
`)
	flags := ownerFlags(t, file)
	nodes := startApart(t, flags)
	adopt(t, "solve", "--private", "--cluster", addressesOf(nodes)).want(t, 0)
	for i, want := range []string{`"train": 10`, `"meet": 10`, `"lamp": 9`} {
		own := contentOf(t, flags[i][3])
		if !strings.Contains(own, want) || strings.Contains(own, "cost") || strings.Contains(own, "neighbours") || strings.Contains(own, "total") {
			t.Errorf("want %s and no more, but the result is %s", want, own)
		}
	}
	// Without a common constraint, the host learns only from the supervisor that others care about its variable.
	flags = ownerFlags(t, writeFile(t, "meeting.yaml", strings.Replace(meeting, "1 + 100 * abs(meet - train)", "train", 1)))
	adopt(t, "solve", "--private", "--cluster", addressesOf(startApart(t, flags))).want(t, 0)
	wantMention(t, contentOf(t, flags[1][3]), `"meet": 10`)
	wantMention(t, adopt(t, "verify", flags[2][1], flags[2][3]).want(t, 0).stderr, "1 constraint unchecked")
}

func TestSharedSumsAgreeWithEnumerationInOneProcessAndOnNodes(t *testing.T) {
	t.Parallel()
	for seed := range uint64(16) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 3))
			p := enumerated(oracle.Owned(random, oracle.Summed(random, 5000), 2+random.IntN(2)))
			flags := ownerFlags(t, problemFile(t, p.Problem))
			var parts []string
			for _, own := range flags {
				parts = append(parts, own[1])
			}
			p.wantSolved(t, parts...)
			if result := p.wantSolved(t, "--cluster", addressesOf(startApart(t, flags))); result.Assignment != nil {
				wantOwnResults(t, &result, resultsOf(flags))
			}
		})
	}
}

func TestSharedSumsOutliveAKilledNode(t *testing.T) {
	t.Parallel()
	marked, _ := markedSums()
	p := enumerated(marked)
	flags := ownerFlags(t, problemFile(t, marked))
	for victim := range flags { // one of them is the auctioneer's
		untilMoved(t, func() (*clusterNode, *dcop.Result) {
			nodes := startEach(t, flags)
			settings := settingsFor(nodes...)
			settings.Faults.Drop = 0.02 // which makes the search last
			result := solveDisturbed(t, nil, settings, func() {
				nodes[victim].kill()
				startNode(t, append(flags[victim], "--join", nodes[(victim+1)%len(nodes)].address)...)
			})
			p.wantProved(t, settings, result)
			wantOwnResults(t, result, resultsOf(flags))
			return nodes[victim], result
		})
	}
}
