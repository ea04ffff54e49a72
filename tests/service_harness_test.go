package tests

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// served is an "adopt serve" process. It has a node's log, signals and metrics.
type served struct{ *clusterNode }

func startService(t testing.TB, data string, flags ...string) served {
	t.Helper()
	args := slices.Concat([]string{"serve", "--listen", clusterHost() + ":0", "--data", data, "--log-format", "json"}, flags)
	n := &clusterNode{process: exec.CommandContext(t.Context(), binary(t), args...), exited: make(chan struct{})}
	stderr, err := n.process.StderrPipe()
	if err == nil {
		err = n.process.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	ready := make(chan struct{})
	go func() {
		defer close(n.exited)
		for lines := bufio.NewScanner(stderr); lines.Scan(); {
			var entry struct{ Msg, Address string }
			_ = json.Unmarshal(lines.Bytes(), &entry)
			if entry.Msg == "service ready" {
				n.address, n.metrics = entry.Address, entry.Address
				close(ready)
			}
			if entry.Msg != "plan finished" {
				n.mutex.Lock()
				n.log.WriteString(lines.Text() + "\n")
				n.mutex.Unlock()
			}
		}
		_ = n.process.Wait()
	}()
	t.Cleanup(func() {
		if n.kill(); strings.Contains(n.logged(), "goroutine ") || strings.Contains(n.logged(), `"ERROR"`) {
			t.Errorf("the service logs:\n%s", n.logged())
		}
	})
	select {
	case <-ready:
	case <-n.exited:
		t.Fatalf("the service did not start:\n%s", n.logged())
	}
	return served{n}
}

func (s served) problem(name string) string { return "http://" + s.address + "/v1/problems/" + name }

// api returns the address of a node's --api.
func (n *clusterNode) api() string {
	_, rest, _ := strings.Cut(n.logged(), `"api":"`)
	address, _, _ := strings.Cut(rest, `"`)
	return "http://" + address
}

var serviceClient = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}, Timeout: patience / 2}

// request fails on any status but 200.
func request(ctx context.Context, method, address, body string) ([]byte, error) {
	asked, err := http.NewRequestWithContext(ctx, method, address, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	response, err := serviceClient.Do(asked)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s %s: %s: %s", method, address, response.Status, text)
	}
	return text, err
}

func requestJSON[T any](ctx context.Context, method, address, body string) (answer T, err error) {
	text, err := request(ctx, method, address, body)
	if err == nil {
		err = json.Unmarshal(text, &answer)
	}
	return answer, err
}

func mustRequest[T any](t testing.TB, method, address, body string) T {
	t.Helper()
	answer, err := requestJSON[T](t.Context(), method, address, body)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

// servedPlan is also the answer to a change, which has only the version.
type servedPlan struct {
	Version int
	dcop.Result
}

func planOf(t testing.TB, problem string, version int) servedPlan {
	t.Helper()
	return mustRequest[servedPlan](t, http.MethodGet, fmt.Sprint(problem, "/plan?version=", version), "")
}

// tableChange gives one constraint of a randomNetwork new costs.
type tableChange struct {
	constraint int
	costs      []model.Cost
}

func randomChange(random *rand.Rand, p *model.Problem, constraint int) tableChange {
	change := tableChange{constraint, make([]model.Cost, model.TupleCount(p.Sizes(p.Constraints[constraint].Scope)))}
	for i := range change.costs {
		change.costs[i] = model.IntCost(random.Int64N(100))
	}
	return change
}

// patch writes the table as a formula, so that it replaces all that was there.
func (c tableChange) patch(p *model.Problem) string {
	constraint := p.Constraints[c.constraint]
	first, second := p.Variables[constraint.Scope[0]], p.Variables[constraint.Scope[1]]
	formula := fmt.Sprintf("%s[%d * %s + %s]", strings.ReplaceAll(fmt.Sprint(c.costs), " ", ", "), len(second.Domain.Values), first.Name, second.Name)
	return fmt.Sprintf(`{"constraints": {%q: {"type": "intention", "function": %q, "variables": null, "values": null, "default": null}}}`, constraint.Name, formula)
}

func (c tableChange) apply(p *model.Problem) *model.Problem {
	next := *p
	next.Constraints = slices.Clone(p.Constraints)
	next.Constraints[c.constraint].Table = model.NewDense(c.costs)
	return &next
}

func textOf(t testing.TB, p *model.Problem) string { return contentOf(t, problemFile(t, p)) }
