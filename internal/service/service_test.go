package service

import (
	"bufio"
	"fmt"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/remote/web"
	"github.com/adopt/adopt/internal/service/store"
)

const get, put, patch = http.MethodGet, http.MethodPut, http.MethodPatch

func TestTheOpenAPIFileHasEachRouteAndSetting(t *testing.T) {
	c := start(t, t.TempDir())
	var described, served, keys []string
	for path := range c.at(c.spec, "paths") {
		for method := range maps.Keys(c.at(c.spec, "paths", path)) {
			if operation := c.at(c.spec, "paths", path, method); operation != nil && operation["tags"] == nil {
				described = append(described, strings.ToUpper(method)+" "+path)
			}
		}
	}
	for _, route := range c.routes() {
		served = append(served, strings.TrimSuffix(route.Pattern, "{$}"))
	}
	for _, parameter := range c.at(c.spec, "paths", "/v1/problems/{name}", "put")["parameters"].([]any) {
		if parameter := parameter.(map[string]any); parameter["in"] == "query" {
			keys = append(keys, parameter["name"].(string))
		}
	}
	for _, lists := range [][2][]string{{described, served}, {keys, settingKeys()}} {
		if slices.Sort(lists[0]); !slices.Equal(lists[0], slices.Sorted(slices.Values(lists[1]))) {
			t.Errorf("the file has %q, and the service %q", lists[0], lists[1])
		}
	}
	for _, path := range []string{"/", "/openapi.yaml", "/healthz", "/metrics", "/v1/problems"} {
		c.want(200, get, path, "")
	}
}

func TestARefusedChangeNamesItsCauseAndChangesNothing(t *testing.T) {
	c := start(t, t.TempDir())
	c.want(200, put, "p", pair, "If-None-Match", "*")
	before := c.want(200, get, "p", "")
	for _, bad := range []struct {
		status                    int
		method, path, body, cause string
		headers                   []string
	}{
		{400, put, "p", "objective: [", "not valid YAML", nil},
		{400, put, "q", "", "empty", nil},
		{400, put, "a%2Fb", pair, "without slashes", nil},
		{400, put, "p?output=plan.json", pair, "cannot have", nil},
		{400, put, "p?cluster=" + c.Address(), pair, "cannot have", nil},
		{400, put, "p?timeout=soon", pair, "timeout", nil},
		{400, put, "p?algorithm=none", pair, "none", nil},
		{400, put, "p?memory=1TiB", pair, "--memory", nil},
		{400, put, "p?change-cost=-1", pair, "change cost", nil},
		{400, patch, "p", `{"constraints": {"low": {"function": "c"}}}`, "unknown variable", nil},
		{400, patch, "p", `{"constraint": {"low": null}}`, "did you mean", nil},
		{400, patch, "p", `{"variables": {"a": null}}`, "unknown variable", nil},
		{400, patch, "p", `{`, "not valid JSON", nil},
		{404, patch, "q", `{}`, "no problem", nil},
		{412, patch, "p", `{}`, "the version is 1", []string{"If-Match", `"2"`}},
		{412, put, "q", pair, "there is none", []string{"If-Match", "*"}},
		{412, put, "p", pair, "If-None-Match", []string{"If-None-Match", "*"}},
		{412, http.MethodDelete, "p", "", "the version is 1", []string{"If-Match", "7"}},
		{403, patch, "p", `{}`, "Origin", []string{"Origin", "http://elsewhere.example"}},
		{403, get, "p", "", "Host", []string{"Host", "elsewhere.example"}},
		{403, get, "p", "", "another site", []string{"Sec-Fetch-Site", "cross-site"}},
	} {
		if answer := c.want(bad.status, bad.method, bad.path, bad.body, bad.headers...); !strings.Contains(answer, bad.cause) {
			t.Errorf("%s %s gives %s", bad.method, bad.path, answer)
		}
	}
	if c.want(200, get, "p", "") != before || len(c.summaries()) != 1 || c.bodies.Used() != 0 {
		t.Error("something has changed")
	}
	if answer := c.want(200, patch, "p", `{}`, "If-Match", `"1"`, "Origin", "http://"+c.Address()); answer != `{"version":2}`+"\n" {
		t.Errorf("got %s", answer)
	}
	c.want(204, http.MethodDelete, "p", "")
	c.want(404, get, "p/plan", "")
}

func TestChangesAreCountedFromTheLastPlanAlsoAfterARestart(t *testing.T) {
	data := t.TempDir()
	c := start(t, data)
	c.want(200, put, "p?change-cost=0.5", pair)
	if first := c.plan("p/plan?version=1"); first.Cost.String() != "1" {
		t.Fatalf("got %s", first.text)
	}
	c.want(200, patch, "p", `{"constraints": {"load": {"at_most": 0}}}`)
	if second := c.plan("p/plan?version=2"); second.Status != dcop.Infeasible {
		t.Fatalf("got %s", second.text)
	}
	_ = c.Close()
	c = start(t, data)
	c.want(200, patch, "p", `{"constraints": {"load": null, "low": {"function": "3 * a - b"}}}`)
	if third := c.plan("p/plan?version=3"); third.Cost.String() != "-1.5" || !slices.Equal(third.Changed, []string{"b"}) {
		t.Errorf("got %s", third.text)
	}
	c.want(200, put, "p?change-cost=1", "p edge 2 1\ne 1 2\n")
	if fourth := c.plan("p/plan?version=4"); fourth.Cost.String() != "0" {
		t.Errorf("got %s", fourth.text)
	}
}

func TestQuestionsLeaveThePlanAsItIs(t *testing.T) {
	c := start(t, t.TempDir())
	c.want(400, put, "p?fix=nobody=1", pair)
	c.want(200, put, "p?forbid=b=1", pair)
	before := c.plan("p/plan?version=1")
	for path, want := range map[string]string{
		"p/what-if?fix=a=2":             `{"version":1,"status":"optimal","cost":6,`,
		"p/what-if?fix=a=2&fix=b=2":     `"minimal":true`,
		"p/what-if?solutions=2":         `"solutions":[{"cost":2,"assignment":{"a":0,"b":2}},{"cost":3,`,
		"p/explain?variable=a":          `"alternatives":[{"value":1,"status":"optimal","cost":3,`,
		"p/explain?sum=load&timeout=1m": `"sum":"load","total":2,`,
	} {
		if got := c.want(200, get, path, ""); !strings.Contains(got, want) {
			t.Errorf("%s gives %s", path, got)
		}
	}
	c.want(400, get, "p/explain?variable=nobody", "")
	if after := c.plan("p/plan"); before.Cost.String() != "2" || !slices.Equal(after.text, before.text) {
		t.Errorf("the plan was %s, and is %s", before.text, after.text)
	}
}

func TestAnOutgrownJournalIsStoredWhole(t *testing.T) {
	data := t.TempDir()
	c := start(t, data)
	c.want(200, put, "p", pair)
	for i := range 5 {
		c.want(200, patch, "p", fmt.Sprintf(`{"description": %q, "constraints": {"c%d": {"function": 1}}}`, strings.Repeat("x", spareBytes*2/5), i))
	}
	before := c.want(200, get, "p", "")
	_ = c.Close()
	c = start(t, data)
	if p, _ := c.find("p"); c.want(200, get, "p", "") != before || p.journal.patches != 2 || c.plan("p/plan?version=6").Cost.String() != "6" {
		t.Errorf("the journal is %+v", p.journal)
	}
}

func TestALaterStoreIsRefused(t *testing.T) {
	data := t.TempDir()
	_ = start(t, data).Close()
	db, err := bolt.Open(filepath.Join(data, "adopt.db"), 0o600, nil)
	if err != nil {
		t.Fatal(err)
	}
	_ = db.Update(func(tx *bolt.Tx) error { return tx.Bucket([]byte("meta")).Put([]byte("format"), []byte("2")) })
	_ = db.Close()
	if _, err := store.Open(data); err == nil || !strings.Contains(err.Error(), "later adopt") {
		t.Errorf("got %v", err)
	}
}

func TestAChangeEndsASolveThatHasGivenItsBestSoFar(t *testing.T) {
	c := start(t, t.TempDir())
	c.want(200, put, "p"+endless, pair)
	events := c.open(get, "p/events", "")
	defer func() { _ = events.Body.Close() }()
	seen := map[string]bool{}
	for lines := bufio.NewScanner(events.Body); (!seen["event: plan"] || !seen["event: bounds"]) && lines.Scan(); {
		seen[lines.Text()] = true
	}
	if best := c.plan("p/plan"); best.Finished || best.Version != 1 || best.Assignment == nil {
		t.Errorf("got %s", best.text)
	}
	c.want(200, patch, "p?algorithm=dpop&param=", `{}`)
	if last := c.plan("p/plan?version=1"); !last.Finished || last.Version != 2 || last.Status != dcop.Optimal {
		t.Errorf("got %s", last.text)
	}
	c.want(200, patch, "p?memory=0", `{}`)
	c.want(422, get, "p/plan?version=3", "")
}

func TestASteadyStreamStillGetsPlansFromFewSolves(t *testing.T) {
	c := start(t, t.TempDir())
	c.want(200, put, "p"+endless+"&timeout=100ms", pair)
	p, _ := c.find("p")
	changes := 0
	for ; p.state.Load().finished == nil; changes++ {
		c.want(200, patch, "p", `{}`)
	}
	if _, rest, _ := strings.Cut(c.want(200, get, "/metrics", ""), "\nadopt_solves_total "); !strings.ContainsAny(rest[:1], "123") || rest[1] != '\n' {
		t.Errorf("%d changes took %.3s solves", changes, rest)
	}
}

func TestPastALimitTheRefusalIsAtOnce(t *testing.T) {
	c := start(t, t.TempDir())
	c.want(200, put, "p", pair)
	c.await("p", func(s state) bool { return s.activity == idle })

	c.queued.Add(mostQueued)
	c.want(429, put, "q", pair)
	c.queued.Add(-mostQueued)

	_ = c.waiting.Take(web.MostWaiting)
	c.want(429, get, "p/plan?version=2", "")
	c.want(429, get, "p/events", "")
	c.want(200, get, "p/plan?version=1", "")

	_ = c.bodies.Take(c.bodies.Most)
	c.want(429, patch, "p", `{}`)
}

func TestAReaderThatStallsHoldsNobodyUp(t *testing.T) {
	c := start(t, t.TempDir())
	long := strings.Repeat("x", 1<<20) // so that a few plans fill the socket's buffers
	c.want(200, put, "p", fmt.Sprintf("objective: min\ndomains: {d: [%s]}\nvariables: {a: {domain: d}}", long))
	stalled := c.open(get, "p/events", "")
	defer func() { _ = stalled.Body.Close() }()
	for version := 2; version < 14; version++ {
		c.want(200, patch, "p", `{}`)
		c.await("p", func(s state) bool { return s.finished != nil && s.finished.Version == int64(version) })
	}
}
