//go:build linux && netns

package tests

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
)

// testNetwork is a bridge in this process's own namespace, with three hosts that each have another.
// The supervisor runs on the bridge.
type testNetwork struct {
	keys  string
	hosts []*testHost
}

type testHost struct {
	ip string
	// holder is the process that keeps the namespace.
	holder string
}

const bridgeIP = "10.77.0.254"

func mustRun(t *testing.T, line string) {
	t.Helper()
	words := strings.Fields(line)
	if output, err := exec.Command(words[0], words[1:]...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", line, err, output)
	}
}

func newTestNetwork(t *testing.T) *testNetwork {
	interfaces, err := net.Interfaces()
	if err != nil || slices.ContainsFunc(interfaces, func(i net.Interface) bool { return i.Flags&net.FlagUp != 0 }) {
		t.Fatalf("these tests need a new network namespace, as task test:netns gives them (%v)", err)
	}
	mustRun(t, "ip link add hub type bridge")
	t.Cleanup(func() { mustRun(t, "ip link del hub") })
	mustRun(t, "ip addr add "+bridgeIP+"/24 dev hub")
	mustRun(t, "ip link set hub up")
	network := &testNetwork{keys: newKeys(t)}
	for i := range 3 {
		network.hosts = append(network.hosts, newTestHost(t, i+1))
	}
	return network
}

func newTestHost(t *testing.T, number int) *testHost {
	holder := exec.Command("unshare", "--net", "cat") // ends with its input, even if the test is killed
	input, err := holder.StdinPipe()
	if err == nil {
		err = holder.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = input.Close(), holder.Wait() })
	h := &testHost{ip: fmt.Sprint("10.77.0.", number), holder: strconv.Itoa(holder.Process.Pid)}
	awaitCluster(t, "the host has its namespace", func() bool {
		ours, _ := os.Readlink("/proc/self/ns/net")
		theirs, _ := os.Readlink("/proc/" + h.holder + "/ns/net")
		return theirs != "" && theirs != ours
	})
	cable := fmt.Sprint("cable", number)
	mustRun(t, "ip link add "+cable+" type veth peer name eth0 netns "+h.holder)
	t.Cleanup(func() { mustRun(t, "ip link del "+cable) })
	mustRun(t, "ip link set "+cable+" master hub up")
	for _, line := range []string{
		"ip addr add " + h.ip + "/24 dev eth0", "ip link set eth0 up", "ip link set lo up", "nft add table ip faults",
		"nft add chain ip faults in { type filter hook input priority 0 ; }",
		"nft add chain ip faults out { type filter hook output priority 0 ; }",
	} {
		h.run(t, line)
	}
	return h
}

func (h *testHost) run(t *testing.T, line string) {
	mustRun(t, "nsenter --net --target "+h.holder+" "+line)
}

// cut makes the host lose all packets from and to some addresses, given as nftables spells them.
func (h *testHost) cut(t *testing.T, addresses string) {
	h.run(t, "nft add rule ip faults in ip saddr "+addresses+" drop ; add rule ip faults out ip daddr "+addresses+" drop")
}

func (h *testHost) heal(t *testing.T) { h.run(t, "nft flush table ip faults") }

func (h *testHost) command(t *testing.T, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	return exec.CommandContext(ctx, "nsenter", slices.Concat([]string{"--net", "--target", h.holder, binary(t)}, args)...)
}

// start runs a node on each host, over TLS. The nodes work out their own addresses.
func (n *testNetwork) start(t *testing.T, flags [][]string) ([]*clusterNode, config.Settings) {
	var nodes []*clusterNode
	for i, h := range n.hosts {
		args := []string{"node", "--listen", ":7010", "--join", n.hosts[0].ip + ":7010", "--tls", n.keys, "--metrics", h.ip + ":7020"}
		if flags != nil {
			args = append(args, flags[i]...)
		}
		nodes = append(nodes, launchNode(t, h.command(t, args...)))
	}
	awaitMetric(t, "members", len(nodes), nodes...)
	settings := slowed(settingsFor(nodes[0]))
	settings.TLS = n.keys
	return nodes, settings
}

// cutOff cuts the second host off from some addresses mid-search, and expects its agents to move.
func (n *testNetwork) cutOff(t *testing.T, addresses string) ([]*clusterNode, config.Settings) {
	p := denseNetwork()
	nodes, settings := n.start(t, nil)
	untilMoved(t, func() (*clusterNode, *dcop.Result) {
		n.hosts[1].heal(t)
		result := solveDisturbed(t, p.Problem, settings, func() { n.hosts[1].cut(t, addresses) })
		p.wantProved(t, settings, result)
		return nodes[1], result
	})
	return nodes, settings
}

func TestNetnsNodeIsCutOffAndRejoins(t *testing.T) {
	network, p := newTestNetwork(t), denseNetwork()
	nodes, settings := network.cutOff(t, "10.77.0.0/24")
	awaitMetric(t, "members", 2, nodes[0], nodes[2])
	network.hosts[1].heal(t)
	awaitMetric(t, "members", 3, nodes...)
	awaitMetric(t, "jobs", 0, nodes...)
	awaitCluster(t, "the node that came back is used", func() bool {
		result := solveDisturbed(t, p.Problem, settings, nil)
		p.wantProved(t, settings, result)
		return len(result.Nodes) == 3
	})
}

func TestNetnsSupervisorIsCutOffFromANodeWhoseAgentsLiveOn(t *testing.T) {
	newTestNetwork(t).cutOff(t, bridgeIP)
}

func TestNetnsNodesAreCutOffFromEachOther(t *testing.T) {
	newTestNetwork(t).cutOff(t, "!= "+bridgeIP)
}

func TestNetnsPartsWaitOutAPartition(t *testing.T) {
	network, p := newTestNetwork(t), denseNetwork()
	_, settings := network.start(t, splitFlags(t, p.Problem, 3))
	network.hosts[1].cut(t, "!= "+bridgeIP)
	warned := false
	result, err := actors.Solve(t.Context(), nil, settings, actors.WithWarnings(func(warning string) {
		if strings.Contains(warning, "cannot reach each other") {
			warned = true
			network.hosts[1].heal(t)
		}
	}))
	if err != nil || !warned {
		t.Fatalf("warned: %v, error: %v", warned, err)
	}
	p.wantProved(t, settings, result)
}

func TestNetnsSharedSumsOutliveAPartition(t *testing.T) {
	network := newTestNetwork(t)
	marked, _ := markedSums()
	flags, cut := ownerFlags(t, problemFile(t, marked)), false
	nodes, settings := network.start(t, flags)
	result := solveDisturbed(t, nil, settings, func() {
		network.hosts[1].cut(t, "10.77.0.0/24")
		awaitMetric(t, "members", 2, nodes[0], nodes[2])
		network.hosts[1].heal(t)
		cut = true
	})
	if !cut {
		t.Error("the search was never seen under way")
	}
	enumerated(marked).wantProved(t, settings, result)
	wantOwnResults(t, result, resultsOf(flags))
}

func TestNetnsPacketsAreLost(t *testing.T) {
	network, p := newTestNetwork(t), denseNetwork()
	_, settings := network.start(t, nil)
	for _, h := range network.hosts {
		h.run(t, "nft add rule ip faults in numgen random mod 100 < 10 drop")
	}
	settings.Faults = config.Faults{}
	p.wantProved(t, settings, solveDisturbed(t, p.Problem, settings, nil))
}

func TestNetnsNothingLeavesLoopbackInTheClearUnasked(t *testing.T) {
	h, p := newTestNetwork(t).hosts[0], smallNetwork()
	address, file := h.ip+":7010", problemFile(t, p.Problem)
	for _, listen := range []string{address, ":7010"} {
		wantMention(t, finish(t, h.command(t, "node", "--listen", listen)).want(t, 2).stderr, "--tls", "--insecure")
	}
	launchNode(t, h.command(t, "node", "--listen", address, "--insecure"))
	wantMention(t, adopt(t, "solve", file, "--cluster", address).want(t, 1).stderr, "--tls", "--insecure")
	p.wantSolved(t, file, "--cluster", address, "--insecure")
}

func TestNetnsNodesMeetOnLinkLocalAddresses(t *testing.T) {
	network, p := newTestNetwork(t), smallNetwork()
	var nodes []*clusterNode
	for i, h := range network.hosts {
		own := fmt.Sprint("fe80::", i+1)
		h.run(t, "ip addr add "+own+"/64 dev eth0 nodad")
		nodes = append(nodes, launchNode(t, h.command(t, "node", "--listen", "["+own+"%eth0]:7010", "--join", "[fe80::1%eth0]:7010",
			"--tls", network.keys, "--metrics", h.ip+":7020")))
	}
	awaitMetric(t, "members", len(nodes), nodes...)
	solve := network.hosts[2].command(t, "solve", problemFile(t, p.Problem), "--json", "--cluster", nodes[1].address, "--tls", network.keys)
	result := finish(t, solve).want(t, 0).result(t)
	p.wantProved(t, config.Default(), &result)
	if len(result.Nodes) != len(nodes) {
		t.Errorf("the agents are on %v", result.Nodes)
	}
}

// Each node finds its own address first, as a resolver may well order them.
func TestNetnsNodesJoinByANameWithSeveralAddresses(t *testing.T) {
	network := newTestNetwork(t)
	start := func(h *testHost, hosts string) *clusterNode {
		process := h.command(t, "node", "--listen", ":7010", "--join", "nodes:7010", "--tls", network.keys, "--metrics", h.ip+":7020")
		// The file stands in for /etc/hosts in a mount namespace of the node's own.
		private := []string{"unshare", "--mount", "sh", "-c", `mount --bind "$0" /etc/hosts && exec "$@"`, hosts}
		process.Args = slices.Insert(process.Args, slices.Index(process.Args, binary(t)), private...)
		return launchNode(t, process)
	}
	a, b, c := network.hosts[0], network.hosts[1], network.hosts[2]
	alone := writeFile(t, "hosts", c.ip+" nodes\n")
	nodes := []*clusterNode{
		start(a, writeFile(t, "hosts", a.ip+" nodes\n"+b.ip+" nodes\n")),
		start(b, writeFile(t, "hosts", b.ip+" nodes\n"+a.ip+" nodes\n")),
		start(c, alone),
	}
	awaitMetric(t, "members", 2, nodes[:2]...)
	// The name gains an address only after the node has reached itself by it.
	if err := os.WriteFile(alone, []byte(c.ip+" nodes\n"+b.ip+" nodes\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	awaitMetric(t, "members", 3, nodes...)
}
