//go:build unix

package tests

import (
	"fmt"
	"slices"
	"sync"
	"syscall"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// rootFirst reorders the nodes so that the first will host the root. A run places its agents as the one before did.
func rootFirst(t testing.TB, p clusterProblem, settings config.Settings, nodes []*clusterNode) {
	t.Helper()
	settings.Faults = config.Faults{}
	agents := solveDisturbed(t, p.Problem, settings, nil).Agents
	root := agents[slices.IndexFunc(agents, func(a dcop.Agent) bool { return a.Parent < 0 })]
	at := slices.IndexFunc(nodes, func(n *clusterNode) bool { return n.address == root.Node })
	nodes[0], nodes[at] = nodes[at], nodes[0]
}

// disturbed starts 3 nodes, does something to one mid-search, and expects the optimum. Node 0 hosts the root.
func disturbed(t testing.TB, p clusterProblem, name string, victim int, disturb func(*clusterNode)) (nodes []*clusterNode) {
	t.Helper()
	untilMoved(t, func() (*clusterNode, *dcop.Result) {
		nodes = startCluster(t, 3)
		settings := slowed(settingsFor(nodes...))
		settings.Algorithm = name
		rootFirst(t, p, settings, nodes)
		result := solveDisturbed(t, p.Problem, settings, func() { disturb(nodes[victim]) })
		p.wantProved(t, settings, result)
		return nodes[victim], result
	})
	return nodes
}

func TestClusterSurvivesAKilledNode(t *testing.T) {
	t.Parallel()
	// DPOP is left out: its two passes are over before a node can be killed.
	for _, name := range append(paperAlgorithms(), "adopt-tree") {
		for victim, role := range []string{"root", "other"} {
			t.Run(name+"/"+role, func(t *testing.T) {
				t.Parallel()
				p := smallNetwork()
				if name == "adopt-tree" {
					p = denseNetwork()
				}
				disturbed(t, p, name, victim, (*clusterNode).kill)
			})
		}
	}
}

func TestClusterSurvivesAFrozenNodeWhichThenRejoins(t *testing.T) {
	t.Parallel()
	p := denseNetwork()
	nodes := disturbed(t, p, "", 0, func(n *clusterNode) { n.signal(t, syscall.SIGSTOP) })
	awaitMetric(t, "members", 2, nodes[1:]...)
	nodes[0].signal(t, syscall.SIGCONT)
	awaitMetric(t, "members", 3, nodes...)
	awaitMetric(t, "jobs", 0, nodes...)
	if result := p.wantSolved(t, problemFile(t, p.Problem), "--cluster", nodes[1].address); len(result.Nodes) != 3 {
		t.Errorf("the agents are on %v", result.Nodes)
	}
}

func TestSharedSumsOutliveAFrozenNode(t *testing.T) {
	t.Parallel()
	marked, _ := markedSums()
	p, flags := enumerated(marked), ownerFlags(t, problemFile(t, marked))
	nodes, frozen := startEach(t, flags), false
	settings := settingsFor(nodes...)
	settings.Faults.Drop = 0.02 // which makes the search last
	result := solveDisturbed(t, nil, settings, func() {
		nodes[0].signal(t, syscall.SIGSTOP)
		awaitMetric(t, "members", 2, nodes[1:]...)
		nodes[0].signal(t, syscall.SIGCONT)
		frozen = true
	})
	if !frozen {
		t.Error("the search was never seen under way")
	}
	p.wantProved(t, settings, result)
	wantOwnResults(t, result, resultsOf(flags))
}

func TestClusterIgnoresAgentsThatThawAfterTheyHaveMoved(t *testing.T) {
	t.Parallel()
	untilMoved(t, func() (*clusterNode, *dcop.Result) {
		nodes, p := startCluster(t, 3), denseNetwork()
		settings := slowed(settingsFor(nodes...))
		freeze := sync.OnceFunc(func() { nodes[1].signal(t, syscall.SIGSTOP) })
		// A change cost, even of 0, keeps the solve to one search. A further one would rightly use the thawed node again.
		start, free := actors.WithStart(dcop.Assignment{{Variable: p.Variables[0].Name, Value: int64(0)}}), actors.WithChangeCost(0)
		result, err := actors.Solve(t.Context(), (*dcop.Problem)(model.NewHandle(p.Problem)), settings, start, free, actors.WithProgress(func(progress dcop.Progress) {
			if progress.Restarts > 0 {
				nodes[1].signal(t, syscall.SIGCONT)
			} else if progress.Phase == dcop.Searching {
				freeze()
			}
		}))
		if err != nil {
			t.Fatal(err)
		}
		p.wantProved(t, settings, result)
		return nodes[1], result
	})
}

func TestClusterNodeStopsCleanly(t *testing.T) {
	t.Parallel()
	nodes := disturbed(t, denseNetwork(), "", 0, func(n *clusterNode) {
		n.signal(t, syscall.SIGTERM)
		<-n.exited
	})
	if code := nodes[0].process.ProcessState.ExitCode(); code != 0 {
		t.Errorf("exit %d", code)
	}

	// It comes back without a seed, so the others have to find it.
	awaitMetric(t, "members", 2, nodes[1:]...)
	nodes[0] = startNode(t, "--listen", nodes[0].address)
	awaitMetric(t, "members", 3, nodes...)
}

func TestClusterDropsTheJobOfALostSupervisor(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			nodes := startCluster(t, 2)
			solver := command(t, "solve", problemFile(t, denseNetwork().Problem), "--cluster", nodes[0].address,
				"--algorithm", "synchid", "--faults", "drop=0.3")
			if err := solver.Start(); err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = solver.Wait() })
			awaitCluster(t, "the agents work", func() bool { return nodes[0].metric(t, "messages_total") > 0 })
			if err := solver.Process.Signal(signal); err != nil {
				t.Fatal(err)
			}
			awaitMetric(t, "jobs", 0, nodes...)
		})
	}
}

func TestClusterReportsTheLossOfEveryNode(t *testing.T) {
	t.Parallel()
	node := startNode(t)
	_, err := actors.Solve(t.Context(), (*dcop.Problem)(model.NewHandle(denseNetwork().Problem)), endless(settingsFor(node)),
		actors.WithProgress(func(progress dcop.Progress) {
			if progress.Phase == dcop.Searching {
				node.kill()
			}
		}))
	wantMention(t, fmt.Sprint(err), "every node is lost", node.address)
}
