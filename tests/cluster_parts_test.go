package tests

import (
	"bytes"
	"context"
	encoded "encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/model"
)

// splitFlags splits a problem, and returns the flags of each part's node.
func splitFlags(t testing.TB, p *model.Problem, count int) (flags [][]string) {
	t.Helper()
	folder := t.TempDir()
	adopt(t, "split", problemFile(t, p), "--parts", strconv.Itoa(count), "-o", folder).want(t, 0)
	for i := range count {
		flags = append(flags, []string{"--part", filepath.Join(folder, fmt.Sprintf("part-%d.yaml", i+1))})
	}
	return flags
}

func TestClusterSolvesRandomParts(t *testing.T) {
	t.Parallel()
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 1))
			p := oracle.Random(random, 8)
			var nodes []*clusterNode
			for _, flags := range splitFlags(t, p, min(len(p.Variables), 2+random.IntN(2))) {
				nodes = append(nodes, startNode(t, flags...))
			}
			for _, aggregate := range []string{"sum", "max"} {
				settings := settingsFor(nodes...)
				if settings.Aggregate = aggregate; aggregate == "sum" {
					settings.Algorithm = exactNames()[random.IntN(len(exactNames()))]
				}
				clusterProblem{p, oracle.Optimum(p, aggregate)}.wantProved(t, settings, solveDisturbed(t, nil, settings, nil))
			}
		})
	}
}

func TestClusterKeepsConstraintsFromTheSupervisor(t *testing.T) {
	t.Parallel()
	const span = 1 << 50
	p := randomNetwork(4, 7, 20, span)
	var secrets [][]uint64 // each cost as it is written, and as a share has it: counted from the least
	for _, constraint := range p.Constraints {
		least, _ := slices.MinFunc(constraint.Table.Costs, model.Cost.Compare).Parts()
		for _, cost := range constraint.Table.Costs {
			written, _ := cost.Parts()
			secrets = append(secrets, slices.DeleteFunc([]uint64{uint64(written), uint64(written - least)}, func(n uint64) bool { return n == 0 }))
		}
	}
	var relays []*relay
	var addresses []string
	for _, flags := range splitFlags(t, p, 3) {
		r := newRelay(t) // only the supervisor uses it
		r.forward(startNode(t, flags...).address)
		relays, addresses = append(relays, r), append(addresses, r.address)
	}
	overheard := func() (count int) {
		var traffic []byte
		for _, r := range relays {
			toNode, fromNode := r.traffic()
			traffic = slices.Concat(traffic, toNode, fromNode)
		}
		for _, secret := range secrets {
			var spellings [][]byte
			for _, number := range secret {
				spellings = append(spellings, encoded.AppendUvarint(nil, number), encoded.LittleEndian.AppendUint64(nil, number), fmt.Append(nil, number))
			}
			if slices.ContainsFunc(spellings, func(spelling []byte) bool { return bytes.Contains(traffic, spelling) }) {
				count++
			}
		}
		return count
	}

	enumerated(p).wantSolved(t, "--cluster", strings.Join(addresses, ","))
	if count := overheard(); count > 0 {
		t.Errorf("%d of %d costs have reached the supervisor", count, len(secrets))
	}
	enumerated(p).wantSolved(t, "--cluster", strings.Join(addresses, ","), problemFile(t, p))
	if count := overheard(); count != len(secrets)-len(p.Constraints) {
		t.Errorf("this test is blind: it sees %d of %d costs when the whole problem is sent", count, len(secrets))
	}
}

func TestClusterWaitsForAPartToReturn(t *testing.T) {
	t.Parallel()
	p := denseNetwork()
	flags := splitFlags(t, p.Problem, 3)
	untilMoved(t, func() (*clusterNode, *dcop.Result) {
		nodes := startEach(t, flags)
		settings := slowed(settingsFor(nodes[0]))
		result := solveDisturbed(t, nil, settings, func() {
			nodes[1].kill()
			startNode(t, append(flags[1], "--join", nodes[2].address)...)
		})
		p.wantProved(t, settings, result)
		return nodes[1], result
	})
}

func TestClusterGivesTrueBoundsIfAPartStaysAway(t *testing.T) {
	t.Parallel()
	p := denseNetwork()
	nodes := startEach(t, splitFlags(t, p.Problem, 3))
	settings := endless(settingsFor(nodes[0]))
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	result, err := actors.Solve(ctx, nil, settings,
		actors.WithProgress(func(progress dcop.Progress) {
			if progress.Phase == dcop.Searching {
				nodes[1].kill()
			}
		}),
		actors.WithWarnings(func(warning string) {
			if strings.Contains(warning, `waiting for its part "part-2"`) {
				stop()
			}
		}))
	if err != nil {
		t.Fatal(err)
	}
	if err := oracle.Check(p.Problem, settings, p.optimum, result); err != nil || result.Status != dcop.Interrupted || result.LowerBound == nil {
		t.Errorf("%s above %s: %v", result.Status, result.LowerBound, err)
	}

	_, err = actors.Solve(t.Context(), nil, settings)
	if _, refused := errors.AsType[*dcop.InputError](err); !refused {
		t.Errorf("a part is missing from the start, but the error is %v", err)
	}
	wantMention(t, fmt.Sprint(err), "no part owns the variable")
}

func TestClusterRefusesAPartThatReturnsChanged(t *testing.T) {
	t.Parallel()
	nodes := startEach(t, splitFlags(t, denseNetwork().Problem, 2))
	failure := make(chan error, 1)
	go func() {
		_, err := actors.Solve(t.Context(), nil, endless(settingsFor(nodes...)))
		failure <- err
	}()
	awaitCluster(t, "the agents search", func() bool { return nodes[1].metric(t, "messages_total") > 0 })
	nodes[1].kill()
	startNode(t, append(splitFlags(t, randomNetwork(2, 9, 40, 99), 2)[1], "--listen", nodes[1].address)...)
	wantMention(t, fmt.Sprint(<-failure), `"part-2" has changed`)
}
