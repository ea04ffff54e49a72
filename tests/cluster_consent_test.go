//go:build unix

package tests

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/algorithms"
)

func TestPrivateNodeAnswersFewSettingsForOneVersion(t *testing.T) {
	t.Parallel()
	o := startPrivateOwners(t, smallNetwork(), 3)
	for _, bits := range []string{"bits=40", "bits=8", "bits=30", "bits=40"} {
		if solved := o.solve(t, "--param", bits); (solved.code == 0) == (bits == "bits=8") {
			t.Errorf("%s gives exit %d: %s", bits, solved.code, solved.stderr)
		}
	}
	for _, n := range o.nodes {
		n.reload(t) // of the same part
	}
	wantMention(t, o.solve(t, "--param", "bits=20").want(t, 2).stderr, "only 3 settings", "bits=40")
	for _, path := range o.results {
		if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
			t.Errorf("a private result is %v: %v", info, err)
		}
	}
}

func TestPrivateNodeKeepsToItsPins(t *testing.T) {
	t.Parallel()
	o := newPrivateOwners(t, smallNetwork(), 3)
	wantMention(t, adopt(t, append([]string{"node", "--listen", clusterHost() + ":0", "--pin", "bit=3"}, o.flags[1]...)...).want(t, 2).stderr, "--pin")
	o.flags[1] = append(o.flags[1], "--pin", "bits=32", "--pin", "decimals=0")
	o.nodes = startEach(t, o.flags)
	wantMention(t, o.solve(t).want(t, 2).stderr, "pinned", "--param bits=32", "--param decimals=0")
	o.wantOptimal(t, new(o.solve(t, "--json", "--param", "bits=32", "--param", "decimals=0").want(t, 0).result(t)))
}

func TestClusterNodeLimitsTheAlgorithmsOnItsPart(t *testing.T) {
	t.Parallel()
	p := smallNetwork()
	flags := splitFlags(t, p.Problem, 2)
	wantMention(t, adopt(t, "node", "--listen", clusterHost()+":0", "--algorithms", "mgm3").want(t, 2).stderr, "mgm3")
	flags[1] = append(flags[1], "--algorithms", "adopt-tree,dpop")
	nodes := startEach(t, flags)
	wantMention(t, adopt(t, "solve", "--cluster", nodes[0].address, "--algorithm", "mgm2").want(t, 1).stderr, "part-2", `does not accept the algorithm "mgm2"`)
	if sent := nodes[1].metric(t, "messages_total"); sent > 0 {
		t.Errorf("the node has sent %d messages", sent)
	}
	wantMention(t, adopt(t, "solve", "--cluster", nodes[0].address, "--algorithm", "dpop").want(t, 0).stderr, "dpop reveals more")
	nodes[0].awaitLog(t, "dpop reveals more")
	if said := adopt(t, "solve", "--cluster", nodes[0].address).want(t, 0).stderr; strings.Contains(said, "reveals") {
		t.Errorf("the default is warned of: %s", said)
	}
}

func TestManualSaysWhatEachAlgorithmReveals(t *testing.T) {
	t.Parallel()
	_, section, _ := strings.Cut(manualPage(t, "reference/disclosure.md"), "# Other algorithms")
	section, _, _ = strings.Cut(section, "\n#")
	for _, name := range algorithms.BuiltIn().Names()[1:] {
		wantMention(t, section, "`"+name+"`")
	}
}

func TestClusterNamesGossipKeysThatDiffer(t *testing.T) {
	t.Parallel()
	f := newFederation(t, smallNetwork().Problem, 2)
	saveIn(t, f.keys[1], "gossip.key", strings.Repeat("7", 64))
	f.nodes[1].reload(t)
	refused := adopt(t, "solve", "--tls", f.planner, "--cluster", f.nodes[0].address+","+f.nodes[1].address).want(t, 2)
	wantMention(t, refused.stderr, "differ in their gossip.key")
}

func TestRehearsalWarnsOfAllThatAClusterRefuses(t *testing.T) {
	t.Parallel()
	part := func(name, owned, rest string) string {
		return fmt.Sprintf("objective: min\npart: {name: %s, variables: [%s]}\n%s\n", name, owned, rest)
	}
	const both = "domains: {d: {values: [0, 1]}}\nvariables: {x: {domain: d}, y: {domain: d}}\n"
	const link, fee = "link: {type: intention, function: x + y}", "fee: {type: intention, function: '3'}"
	north := part("north", "x", both+"constraints: {"+link+", "+fee+"}")
	for south, want := range map[string][]string{
		part("south", "y", both+"constraints: {"+link+"}"):               nil,
		part("south", "y", both+"cost_limit: 9\nconstraints: {"+fee+"}"): {"cost_limit", `the constant "fee"`, `"link" on "y"`},
		part("south", "y", "constraints: {"+link+"}"):                    {"south.yaml"},
	} {
		folder := t.TempDir()
		saveIn(t, folder, "north.yaml", north)
		saveIn(t, folder, "south.yaml", south)
		said := adopt(t, "solve", "--quiet", filepath.Join(folder, "north.yaml"), filepath.Join(folder, "south.yaml")).want(t, 0).stderr
		wantMention(t, said, want...)
		if count := strings.Count(said, "a cluster would refuse"); count != len(want) {
			t.Errorf("%d warnings in place of %d: %s", count, len(want), said)
		}
	}
}
