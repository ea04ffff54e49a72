package tests

import (
	"bytes"
	encoded "encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// privateOwners is a private node for each part of a problem.
type privateOwners struct {
	clusterProblem
	flags   [][]string
	results []string
	nodes   []*clusterNode
}

// newPrivateOwners starts no node.
func newPrivateOwners(t testing.TB, p clusterProblem, count int) *privateOwners {
	t.Helper()
	o := &privateOwners{clusterProblem: p, flags: splitFlags(t, p.Problem, count)}
	for i := range o.flags {
		o.results = append(o.results, filepath.Join(t.TempDir(), "result.json"))
		o.flags[i] = append(o.flags[i], "--private", "--result", o.results[i])
	}
	return o
}

func startPrivateOwners(t testing.TB, p clusterProblem, count int) *privateOwners {
	t.Helper()
	o := newPrivateOwners(t, p, count)
	o.nodes = startEach(t, o.flags)
	return o
}

// certify gives each node its owner's keys, and returns the supervisor's.
func (o *privateOwners) certify(t testing.TB) string {
	a := newAuthority(t)
	for i := range o.flags {
		o.flags[i] = append(o.flags[i], "--tls", a.issue(t, "owner", fmt.Sprint("part-", i+1)))
	}
	return a.issue(t, "supervisor", "planner")
}

func (o *privateOwners) solve(t testing.TB, flags ...string) finished {
	t.Helper()
	return adopt(t, append([]string{"solve", "--private", "--cluster", o.nodes[0].address}, flags...)...)
}

func (o *privateOwners) settings() config.Settings {
	settings := settingsFor(o.nodes...)
	settings.Private = true
	return settings
}

// wantOptimal expects a bare status, and files of one job that each hold their owner's values of an optimal plan.
func (o *privateOwners) wantOptimal(t testing.TB, result *dcop.Result) {
	t.Helper()
	if result.Status != dcop.Optimal || result.Cost != nil || result.LowerBound != nil || result.UpperBound != nil ||
		result.Assignment != nil || result.Metrics.Checks != 0 {
		t.Errorf("the supervisor has %+v", result)
	}
	values := make([]int, len(o.Variables))
	for i, path := range o.results {
		part, err := formats.ReadPart(t.Context(), o.flags[i][1], formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		own := readOwnResult(t, path)
		if own.Status != "optimal" || own.Job != readOwnResult(t, o.results[0]).Job || len(own.Assignment) != len(part.Owned) {
			t.Fatalf("the owner of %d variables has %+v", len(part.Owned), own)
		}
		for _, variable := range part.Owned {
			name := part.Problem.Variables[variable].Name
			values[slices.IndexFunc(o.Variables, func(v model.Variable) bool { return v.Name == name })] = int(own.Assignment[name].(float64))
		}
	}
	if total := o.Total(values); total == nil || total.Cmp(o.optimum) != 0 {
		t.Errorf("the owners' values cost %v, not %v", total, o.optimum)
	}
}

func (o *privateOwners) wantNoResults(t testing.TB) {
	t.Helper()
	for _, path := range o.results {
		if _, err := os.Stat(path); err == nil {
			t.Errorf("an owner has %s", contentOf(t, path))
		}
	}
}

func TestPrivateSolveWithCertificates(t *testing.T) {
	t.Parallel()
	o := newPrivateOwners(t, smallNetwork(), 4)
	planner := o.certify(t)
	o.nodes = startEach(t, o.flags)
	for _, file := range [][]string{nil, {problemFile(t, o.Problem)}} {
		refused := adopt(t, append([]string{"solve", "--cluster", o.nodes[0].address, "--tls", planner}, file...)...).want(t, 1)
		wantMention(t, refused.stderr, "only private jobs")
	}
	o.wantNoResults(t)
	result := o.solve(t, "--tls", planner, "--json").want(t, 0).result(t)
	o.wantOptimal(t, &result)
	wantMention(t, o.solve(t, "--tls", planner, "--report", filepath.Join(t.TempDir(), "report.html")).want(t, 0).stdout, "optimal: solved privately")
}

func TestPrivateSolveShowsNoCostAndNoInterior(t *testing.T) {
	t.Parallel()
	// A tail of two variables hangs on each owner's. Costs are so wide that none turns up by chance.
	p := randomNetwork(5, 3, 4, 1<<40)
	for i := range 6 {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("interior", i), Domain: p.Variables[0].Domain})
		p.Constraints = append(p.Constraints, model.Constraint{Scope: []int{i, i + 3}, Table: randomNetwork(uint64(6+i), 2, 1, 1<<40).Constraints[0].Table})
	}
	var secrets [][]byte
	for i := range p.Variables {
		p.Variables[i].Owner = fmt.Sprint("owner", i%3)
	}
	for i := range p.Constraints {
		p.Constraints[i].Name = fmt.Sprint("secret_rule", i)
		p.Constraints[i].Table.Costs[i%9] = model.IntCost(0) // so that counting from the least changes no cost
		for _, cost := range p.Constraints[i].Table.Costs {
			if units, _ := cost.Parts(); units != 0 {
				secrets = append(secrets, encoded.AppendUvarint(nil, uint64(units)), encoded.LittleEndian.AppendUint64(nil, uint64(units)), fmt.Append(nil, units))
			}
		}
	}
	overhear := func(private bool) (costs int, names bool) {
		o := newPrivateOwners(t, enumerated(p), 3)
		var relays []*relay
		var addresses []string
		for _, flags := range o.flags {
			r := newRelay(t)
			node := startNode(t, append(flags, "--advertise", r.address, fmt.Sprint("--private=", private))...)
			r.forward(node.listen)
			o.nodes, relays, addresses = append(o.nodes, node), append(relays, r), append(addresses, r.address)
		}
		args := []string{"solve", "--json", "--cluster", strings.Join(addresses, ",")}
		if private {
			args = append(args, "--private", "--param", "decimals=0")
		} else { // the nodes are then sent their costs
			args = append(args, problemFile(t, p))
		}
		solved := adopt(t, args...).want(t, 0)
		heard := []byte(solved.stdout + solved.stderr + adopt(t, "cluster", "status", "--json", "--cluster", addresses[0]).stdout)
		for i, r := range relays {
			toNode, fromNode := r.traffic()
			heard = slices.Concat(heard, toNode, fromNode, []byte(o.nodes[i].logged()+o.nodes[i].get(t, "/metrics")))
		}
		if private {
			o.wantOptimal(t, new(solved.result(t)))
		}
		for _, secret := range secrets {
			costs += bytes.Count(heard, secret)
		}
		return costs, bytes.Contains(heard, []byte("interior")) || bytes.Contains(heard, []byte("secret_rule"))
	}
	if costs, names := overhear(true); costs > 0 || names {
		t.Errorf("%d costs are overheard; names: %v", costs, names)
	}
	if costs, names := overhear(false); costs == 0 || !names {
		t.Errorf("this test is blind: without --private it overhears %d costs; names: %v", costs, names)
	}
}

func TestPrivateSolveOfAnInfeasibleProblemSavesNothing(t *testing.T) {
	t.Parallel()
	p := randomNetwork(2, 6, 9, 10)
	p.Limit = new(model.IntCost(1))
	o := startPrivateOwners(t, enumerated(p), 3)
	if result := o.solve(t, "--json").want(t, 0).result(t); result.Status != dcop.Infeasible || result.Conflict != nil {
		t.Errorf("the supervisor has %+v", result)
	}
	o.wantNoResults(t)
}

func TestPrivateSolveRefusesWithTheReason(t *testing.T) {
	t.Parallel()
	o := startPrivateOwners(t, smallNetwork(), 3)
	for words, flags := range map[string][]string{
		"boundary has a width of": {"--memory", "1KiB"},
		"do not fit":              {"--param", "bits=8"},
		"takes no file":           {problemFile(t, o.Problem)},
		"its own algorithm":       {"--algorithm", "dpop"},
		"by sum":                  {"--aggregate", "max"},
		"--error-bound":           {"--error-bound", "1"},
		"cannot be traced":        {"--trace", filepath.Join(t.TempDir(), "trace")},
		"cannot start from":       {"--change-cost", "1"},
		"it takes bits":           {"--param", "rounds=3"},
	} {
		wantMention(t, o.solve(t, flags...).want(t, 2).stderr, words)
	}
	wantMention(t, o.solve(t, "--faults", "crash=1").want(t, 1).stderr, "part-")
	wantMention(t, adopt(t, "solve", "--private", problemFile(t, o.Problem)).want(t, 2).stderr, "needs --cluster")

	// The second node's copy of the problem has other costs.
	saveIn(t, filepath.Dir(o.flags[1][1]), filepath.Base(o.flags[1][1]), withOtherCosts(t, o.flags[1][1]))
	o.nodes[1].reload(t)
	wantMention(t, o.solve(t).want(t, 2).stderr, `"part-2"`, "different costs")
	o.wantNoResults(t)

	wantMention(t, startPrivateOwners(t, smallNetwork(), 2).solve(t).want(t, 2).stderr, "at least three owners")
}

func withOtherCosts(t testing.TB, path string) string {
	t.Helper()
	part, err := formats.ReadPart(t.Context(), path, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, constraint := range part.Problem.Constraints {
		part.Problem.Constraints[i].Table = model.NewSparse(len(constraint.Scope), model.IntCost(11), nil, nil)
	}
	var text strings.Builder
	if err := formats.WritePart(&text, part); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestPrivateSolveStartsAgainWhenANodeReturns(t *testing.T) {
	t.Parallel()
	replace := func(t *testing.T, o *privateOwners, lost int) {
		o.nodes[lost].kill()
		startNode(t, append(o.flags[lost], "--join", o.nodes[1].address)...)
	}
	for name, scenario := range map[string]struct {
		drop    float64
		disturb func(t *testing.T, o *privateOwners, messages int)
	}{
		"a computing node is killed": {0.3, func(t *testing.T, o *privateOwners, _ int) { replace(t, o, 0) }},
		"a node is killed before it can save": {0, func(t *testing.T, o *privateOwners, messages int) {
			awaitCluster(t, "all owners have their values", func() bool { return o.countMessages(t) == 2*messages })
			replace(t, o, 3)
		}},
		"a node freezes": {0.3, func(t *testing.T, o *privateOwners, _ int) {
			o.nodes[2].signal(t, syscall.SIGSTOP)
			awaitMetric(t, "members", 3, o.nodes[0])
			o.nodes[2].signal(t, syscall.SIGCONT)
			o.nodes[2].awaitLog(t, "job dropped")
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			o := startPrivateOwners(t, smallNetwork(), 4)
			o.solve(t).want(t, 0)
			awaitMetric(t, "jobs", 0, o.nodes...)
			firstJob, messages := readOwnResult(t, o.results[0]).Job, o.countMessages(t)

			settings, disturbed := o.settings(), false
			settings.Faults.Drop = scenario.drop
			// The supervisor waits for each report, and makes one after its agents have started and before any saves.
			result, err := actors.Solve(t.Context(), nil, settings, actors.WithProgress(func(progress dcop.Progress) {
				if progress.LowerBound != nil || progress.UpperBound != nil || progress.Done > 1 {
					t.Errorf("the progress is %+v", progress)
				}
				if !disturbed && o.nodes[0].metric(t, "agents") == 1 {
					disturbed = true
					scenario.disturb(t, o, messages)
				}
			}))
			if err != nil {
				t.Fatal(err)
			}
			o.wantOptimal(t, result)
			if result.Metrics.Restarts == 0 || readOwnResult(t, o.results[0]).Job == firstJob {
				t.Errorf("after %d restarts, the results are of the job %s", result.Metrics.Restarts, firstJob)
			}
		})
	}
}

func TestPrivateSolveOutlastsInjectedCrashes(t *testing.T) {
	t.Parallel()
	o := startPrivateOwners(t, smallNetwork(), 3)
	result := o.solve(t, "--json", "--faults", "crash=0.01").want(t, 0).result(t)
	o.wantOptimal(t, &result)
	if result.Metrics.Restarts <= 10 {
		t.Errorf("there were only %d restarts, which any failure is allowed", result.Metrics.Restarts)
	}
}

func (o *privateOwners) countMessages(t testing.TB) (messages int) {
	for _, node := range o.nodes {
		messages += node.metric(t, "messages_total")
	}
	return messages
}
