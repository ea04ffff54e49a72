package tests

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"
)

// owners is a node with an API for each of three parts.
type owners struct {
	clusterProblem
	nodes    []*clusterNode
	flags    [][]string
	versions []int
	// surcharge is what each owner's changes have added to every plan.
	surcharge []int
}

func startOwners(t *testing.T, more ...string) *owners {
	o := &owners{clusterProblem: smallNetwork(), versions: []int{1, 1, 1}, surcharge: make([]int, 3)}
	for _, flags := range splitFlags(t, o.Problem, 3) {
		o.flags = append(o.flags, slices.Concat(flags, more, []string{"--api", clusterHost() + ":0"}))
	}
	o.nodes = startEach(t, o.flags)
	return o
}

func (o *owners) startPlanner(t *testing.T, flags ...string) served {
	return startService(t, t.TempDir(), append(flags, "--cluster", o.nodes[0].address)...)
}

func (o *owners) plan(t *testing.T, owner int) ownResult {
	t.Helper()
	return mustRequest[ownResult](t, http.MethodGet, fmt.Sprint(o.nodes[owner].api(), "/v1/plan?version=", o.versions[owner]), "")
}

// charge gives an owner a constraint that costs the same whatever its variable is.
func (o *owners) charge(t *testing.T, owner int, cost string) {
	t.Helper()
	text := contentOf(t, o.flags[owner][1])
	_, owned, _ := strings.Cut(text, "  variables: [")
	patch := fmt.Sprintf(`{"constraints": {"surcharge%d": {"function": "%s if %s >= 0 else 0"}}}`, owner, cost, owned[:strings.IndexAny(owned, ",]")])
	o.versions[owner]++
	if got := mustRequest[servedPlan](t, http.MethodPatch, o.nodes[owner].api()+"/v1/part", patch).Version; got != o.versions[owner] {
		t.Fatalf("got version %d, want %d", got, o.versions[owner])
	}
}

func (o *owners) change(t *testing.T, owner int) {
	t.Helper()
	o.surcharge[owner]++
	o.charge(t, owner, fmt.Sprint(o.surcharge[owner]))
}

// wantOnePlan waits until all owners have their pieces of one plan of their latest parts, which must be optimal.
func (o *owners) wantOnePlan(t *testing.T) (plan int) {
	t.Helper()
	joined := map[string]any{}
	awaitCluster(t, "the owners are on one plan", func() bool {
		jobs := map[string]bool{}
		for owner := range o.nodes {
			own := o.plan(t, owner)
			jobs[own.Job+own.Status], plan = true, own.Plan
			maps.Copy(joined, own.Assignment)
		}
		return len(jobs) == 1 && !jobs["infeasible"]
	})
	var values []int
	for _, variable := range o.Variables {
		values = append(values, variable.Domain.Index(joined[variable.Name]))
	}
	if total := o.Total(values); total.Cmp(o.optimum) != 0 {
		t.Fatalf("the owners' plan costs %v, not %v", total, o.optimum)
	}
	return plan
}

func leaderAmong(t *testing.T, planners []served) (leader int) {
	t.Helper()
	awaitCluster(t, "one planner leads", func() bool {
		leaders := 0
		for i, planner := range planners {
			if !strings.Contains(planner.get(t, "/v1/problems"), `"standby"`) && strings.Contains(planner.logged(), `"leads":true`) {
				leader, leaders = i, leaders+1
			}
		}
		return leaders == 1
	})
	return leader
}

func TestServicePlannersReplaceEachOther(t *testing.T) {
	t.Parallel()
	o, random := startOwners(t), rand.New(rand.NewPCG(2, 0))
	planners := []served{o.startPlanner(t), o.startPlanner(t)}
	plan, longest := o.wantOnePlan(t), time.Duration(0)
	for range *plannerKills {
		leader := leaderAmong(t, planners)
		o.change(t, random.IntN(len(o.nodes)))
		time.Sleep(time.Duration(random.Int64N(int64(80 * time.Millisecond)))) // so that it dies before, amid or after its solve
		planners[leader].kill()
		killed := time.Now()
		o.change(t, random.IntN(len(o.nodes)))
		next := o.wantOnePlan(t)
		if longest = max(longest, time.Since(killed)); next <= plan {
			t.Fatalf("plan %d follows plan %d", next, plan)
		}
		version := o.versions[0] + o.versions[1] + o.versions[2] - 2
		whole := planOf(t, planners[1-leader].problem("parts"), version)
		if optimum, _ := o.optimum.Float64(); whole.Version != version || whole.Cost.Float64() != optimum+float64(version-1) {
			t.Fatalf("version %d has the plan %+v", version, whole)
		}
		plan, planners[leader] = next, o.startPlanner(t)
	}
	t.Logf("%d kills, and at most %v from one to the owners' next plan", *plannerKills, longest)
}

func TestServicePlannerThatWasFrozenLeavesTheNewerPlan(t *testing.T) {
	t.Parallel()
	o := startOwners(t)
	planners := []served{o.startPlanner(t, "--faults", "drop=0.3"), {}}
	o.wantOnePlan(t)
	planners[1] = o.startPlanner(t)
	o.change(t, 0)
	awaitCluster(t, "the second solve has begun", func() bool { return o.nodes[0].metric(t, "jobs_total") > 1 })
	planners[0].signal(t, syscall.SIGSTOP)
	frozen := time.Now()
	o.change(t, 0)
	plan := o.wantOnePlan(t)
	t.Logf("the owners have a plan %v after the freeze", time.Since(frozen))
	planners[0].signal(t, syscall.SIGCONT)
	if leaderAmong(t, planners) != 1 || o.wantOnePlan(t) < plan || readOwnResult(t, o.flags[0][1]+".result").Version != o.versions[0] {
		t.Error("the planner that came back has undone its successor's work")
	}
}

func TestServiceNodeKeepsItsOwnersChanges(t *testing.T) {
	t.Parallel()
	o := startOwners(t)
	o.startPlanner(t)
	o.wantOnePlan(t)
	path := o.flags[1][1]
	written := contentOf(t, path)
	for _, bad := range []string{`{"constraints": {"c": {"function": "nobody"}}}`, `{"part": {"name": "other"}}`, `[`} {
		if _, err := request(t.Context(), http.MethodPatch, o.nodes[1].api()+"/v1/part", bad); err == nil || !strings.Contains(err.Error(), "400") {
			t.Errorf("%s gives %v", bad, err)
		}
	}
	o.charge(t, 1, "float('inf')")
	if own := o.plan(t, 1); own.Status != "infeasible" || own.Assignment != nil {
		t.Errorf("got %+v", own)
	}
	o.change(t, 1)
	o.nodes[1].reload(t)
	o.nodes[1].kill()
	o.nodes[1] = startNode(t, append(o.flags[1], "--join", o.nodes[0].address)...)
	if text, _ := request(t.Context(), http.MethodGet, o.nodes[1].api()+"/v1/part", ""); !strings.Contains(string(text), "1 if") || contentOf(t, path) != written {
		t.Errorf("after a reload and a kill, the part is:\n%s", text)
	}
	o.change(t, 1)
	o.wantOnePlan(t)

	saveIn(t, filepath.Dir(path), filepath.Base(path), written+"# edited\n")
	o.nodes[1].reload(t)
	o.versions[1]++
	if text, _ := request(t.Context(), http.MethodGet, o.nodes[1].api()+"/v1/part", ""); strings.Contains(string(text), "surcharge") {
		t.Errorf("the edited file has not replaced the changes:\n%s", text)
	}
	o.wantOnePlan(t)
}

func TestServiceNodeHasTheRoutesOfTheOpenAPIFile(t *testing.T) {
	t.Parallel()
	o := startOwners(t)
	var spec struct {
		Paths      map[string]map[string]any
		Components struct {
			Schemas map[string]struct{ Properties map[string]any }
		}
	}
	if err := yaml.Unmarshal([]byte(o.startPlanner(t).get(t, "/openapi.yaml")), &spec); err != nil {
		t.Fatal(err)
	}
	for field := range mustRequest[map[string]any](t, http.MethodGet, o.nodes[0].api()+"/v1/plan?version=1", "") {
		if spec.Components.Schemas["OwnResult"].Properties[field] == nil {
			t.Errorf("the file lacks the field %q", field)
		}
	}
	bodies := map[string]string{http.MethodPut: contentOf(t, o.flags[0][1]), http.MethodPatch: "{}"}
	for path, operations := range spec.Paths {
		for _, method := range []string{http.MethodGet, http.MethodPut, http.MethodPatch, http.MethodDelete} {
			described := operations[strings.ToLower(method)] != nil && (operations["servers"] != nil || path == "/healthz")
			if _, err := request(t.Context(), method, o.nodes[0].api()+path, bodies[method]); described != (err == nil) {
				t.Errorf("%s %s gives %v", method, path, err)
			}
		}
	}
}

func TestServicePlansPrivately(t *testing.T) {
	t.Parallel()
	o := startOwners(t, "--private")
	planner := o.startPlanner(t, "--private")
	o.change(t, 2)
	o.wantOnePlan(t)
	if whole := planOf(t, planner.problem("parts"), 2); whole.Status != "optimal" || whole.Cost != nil || whole.Assignment != nil {
		t.Errorf("the planner has %+v", whole)
	}
}
