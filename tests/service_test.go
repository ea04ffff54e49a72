package tests

import (
	"context"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// "task test:service" gives these their full size.
var (
	serviceKills = flag.Int("service-kills", 8, "how often the service is killed amid changes")
	serviceCrowd = flag.Duration("service-crowd", time.Second, "for how long 20 clients change one problem")
	plannerKills = flag.Int("planner-kills", 3, "how often the leading planner is killed")
)

func TestServiceLosesNoAcknowledgedChangeToAKill(t *testing.T) {
	t.Parallel()
	data, random := t.TempDir(), rand.New(rand.NewPCG(1, 0))
	service := startService(t, data)
	wantMention(t, adopt(t, "serve", "--listen", clusterHost()+":0", "--data", data).want(t, 2).stderr, "in use by another adopt serve")
	mustRequest[servedPlan](t, http.MethodPut, service.problem("p"), textOf(t, smallNetwork().Problem))
	// Each version from 2 on adds a constant that is named after it, so the problem shows which it has.
	version := 1
	for range *serviceKills {
		time.AfterFunc(time.Duration(random.Int64N(int64(60*time.Millisecond))), service.kill)
		for {
			patch := fmt.Sprintf(`{"constraints": {"added%d": {"function": "1"}}}`, version+1)
			answer, err := requestJSON[servedPlan](t.Context(), http.MethodPatch, service.problem("p"), patch)
			if err != nil {
				break
			}
			if version++; answer.Version != version {
				t.Fatalf("got version %d, want %d", answer.Version, version)
			}
		}
		<-service.exited
		service = startService(t, data)
		stored := mustRequest[struct{ Problems []servedPlan }](t, http.MethodGet, "http://"+service.address+"/v1/problems", "").Problems[0].Version
		text, err := request(t.Context(), http.MethodGet, service.problem("p"), "")
		added := len(regexp.MustCompile(`added\d+`).FindAll(text, -1))
		if err != nil || stored < version || stored > version+1 || added != stored-1 {
			t.Fatalf("version %d was acknowledged, but the store has %d with %d changes (%v)", version, stored, added, err)
		}
		version = stored
		if plan := planOf(t, service.problem("p"), version); (*big.Rat)(plan.Cost).Cmp(new(big.Rat).Add(smallNetwork().optimum, big.NewRat(int64(added), 1))) != 0 {
			t.Fatalf("version %d has the plan %+v", version, plan)
		}
	}
	t.Logf("%d kills amid %d changes", *serviceKills, version-1)
}

// crowd is what some clients have changed, and the plans that they have got.
type crowd struct {
	mutex   sync.Mutex
	changes map[int]tableChange
	plans   map[int][]dcop.Result
}

func (c *crowd) changeUntil(ctx context.Context, t *testing.T, address string, p *model.Problem, seed uint64) {
	for random := rand.New(rand.NewPCG(seed, 1)); ctx.Err() == nil; {
		change := randomChange(random, p, random.IntN(len(p.Constraints)))
		accepted, err := requestJSON[servedPlan](t.Context(), http.MethodPatch, address, change.patch(p))
		if err != nil {
			t.Error(err)
			return
		}
		plan, err := requestJSON[servedPlan](t.Context(), http.MethodGet, fmt.Sprint(address, "/plan?version=", accepted.Version), "")
		if err != nil || plan.Version < accepted.Version {
			t.Errorf("waiting for version %d gives %d (%v)", accepted.Version, plan.Version, err)
			return
		}
		c.mutex.Lock()
		c.changes[accepted.Version] = change
		if !slices.ContainsFunc(c.plans[plan.Version], func(known dcop.Result) bool { return known.Metrics.Seconds == plan.Metrics.Seconds }) {
			c.plans[plan.Version] = append(c.plans[plan.Version], plan.Result)
		}
		c.mutex.Unlock()
	}
}

func coldOptimum(t testing.TB, p *model.Problem) clusterProblem {
	result, err := actors.Solve(t.Context(), (*dcop.Problem)(model.NewHandle(p)), config.Default())
	if err != nil || result.Status != dcop.Optimal {
		t.Fatal(result, err)
	}
	return clusterProblem{p, (*big.Rat)(result.Cost)}
}

// The small problem is solved anew each time, and held to enumeration. The narrow one's agents last, and are held to a cold solve.
func TestServiceGivesACrowdOnlyPlansThatAreRightForTheirVersion(t *testing.T) {
	t.Parallel()
	for name, p := range map[string]*model.Problem{"small": randomNetwork(3, 6, 10, 100), "narrow": randomNetwork(4, 600, 603, 100)} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			service := startService(t, t.TempDir())
			mustRequest[servedPlan](t, http.MethodPut, service.problem("p"), textOf(t, p))
			planOf(t, service.problem("p"), 1)
			c := &crowd{changes: map[int]tableChange{}, plans: map[int][]dcop.Result{}}
			heaps := c.run(t, service, p)
			for version := 2; version < len(c.changes)+2; version++ {
				change, known := c.changes[version]
				if !known {
					t.Fatalf("no client was given version %d", version)
				}
				p = change.apply(p)
				for _, plan := range c.plans[version] {
					if name == "small" {
						enumerated(p).wantProved(t, config.Default(), &plan)
					} else if coldOptimum(t, p).wantProved(t, config.Default(), &plan); plan.Algorithm != "dpop" {
						t.Errorf("version %d was solved anew", version)
					}
				}
			}
			early, late := slices.Min(heaps[len(heaps)/4:len(heaps)/2]), slices.Min(heaps[len(heaps)*3/4:])
			if late > early+early/2+4<<20 {
				t.Errorf("the live heap grows: %v", heaps)
			}
			t.Logf("%d changes, %d plans, and a live heap of %d KiB, then %d KiB", len(c.changes), len(c.plans), early>>10, late>>10)
		})
	}
}

// run returns the service's live heap at even intervals.
func (c *crowd) run(t *testing.T, service served, p *model.Problem) (heaps []int) {
	const clients, samples = 20, 40
	ctx, stop := context.WithCancel(t.Context())
	var all sync.WaitGroup
	defer all.Wait()
	defer stop()
	for seed := range uint64(clients) {
		all.Go(func() { c.changeUntil(ctx, t, service.problem("p"), p, seed) })
	}
	for ticks := time.Tick(*serviceCrowd / samples); len(heaps) < samples; <-ticks {
		heaps = append(heaps, service.metric(t, "live_heap_bytes"))
	}
	return heaps
}
