//go:build compose

package tests

import (
	"bufio"
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/remote/identity"
)

var exampleOwners = []string{"sawmill", "haulier", "port"}

// project is the example of deploy/ under a name of its own, so that the test touches nobody else's containers.
type project struct {
	name, results string
	parts         []string
	optimum       string
	private       bool
}

func startProject(t *testing.T, private bool) *project {
	p := &project{private: private, name: "adopt-test-" + strings.ToLower(rand.Text()[:8]), results: t.TempDir()}
	p.parts, _ = filepath.Glob("../deploy/parts/*/part.yaml")
	p.optimum = adopt(t, append([]string{"solve", "--json"}, p.parts...)...).want(t, 0).result(t).Cost.String()
	t.Cleanup(func() {
		ctx := context.Background()
		if t.Failed() {
			logs, _ := p.compose(ctx, "logs", "--no-color").CombinedOutput()
			t.Logf("%s", logs)
		}
		finish(t, p.compose(ctx, "--profile", "tools", "down", "--volumes", "--remove-orphans")).want(t, 0)
		finish(t, exec.CommandContext(ctx, "docker", "rmi", p.name))
	})
	finish(t, p.compose(t.Context())).want(t, 0)
	return p
}

// compose runs Compose on the project, or without arguments all of "task cluster:compose".
func (p *project) compose(ctx context.Context, args ...string) *exec.Cmd {
	process := exec.CommandContext(ctx, "bash", append([]string{"../tools/cluster-compose.sh"}, args...)...)
	process.Env = append(os.Environ(), "COMPOSE_PROJECT_NAME="+p.name, "IMAGE="+p.name, "RESULTS="+p.results, fmt.Sprint("PRIVATE=", p.private))
	return process
}

func docker(t *testing.T, args ...string) finished {
	t.Helper()
	return finish(t, exec.CommandContext(t.Context(), "docker", args...)).want(t, 0)
}

func (p *project) container(t *testing.T, service string) string {
	return strings.TrimSpace(finish(t, p.compose(t.Context(), "ps", "-q", service)).want(t, 0).stdout)
}

// wantOptimalResults expects the owners' files to make up an optimal plan, and returns its job.
func (p *project) wantOptimalResults(t *testing.T) (job string) {
	t.Helper()
	joined := map[string]any{}
	for _, owner := range exampleOwners {
		own := readOwnResult(t, filepath.Join(p.results, owner+".json"))
		if own.Status != "optimal" || len(own.Assignment) != 3 || job != "" && own.Job != job {
			t.Errorf("the %s has %+v", owner, own)
		}
		job = own.Job
		maps.Copy(joined, own.Assignment)
	}
	plan, _ := json.Marshal(joined)
	args := append(append([]string{"verify", "--json"}, p.parts...), writeFile(t, "plan.json", string(plan)))
	var verdict struct{ Cost json.Number }
	if err := json.Unmarshal([]byte(adopt(t, args...).want(t, 0).stdout), &verdict); err != nil || verdict.Cost.String() != p.optimum {
		t.Errorf("the owners' values cost %s, not %s (%v)", verdict.Cost, p.optimum, err)
	}
	return job
}

func TestComposeServiceFollowsTheParts(t *testing.T) {
	t.Setenv("SERVICE_PORT", "0")
	p := startProject(t, false)
	finish(t, p.compose(t.Context(), "up", "-d", "service")).want(t, 0)
	service, keys := p.container(t, "service"), t.TempDir()
	awaitCluster(t, "the service has planned", func() bool { return strings.Contains(docker(t, "logs", service).stderr, "plan finished") })
	docker(t, "cp", service+":/data/keys/.", keys)
	config := securityOf(t, keys).Keys().TLS()
	config.ServerName = identity.ServiceName
	address := strings.TrimSpace(docker(t, "port", service, "8080").stdout)
	response, err := (&http.Client{Transport: &http.Transport{TLSClientConfig: config}}).Get("https://" + address + "/v1/problems/parts/plan?version=1")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	var plan dcop.Result
	if err := json.NewDecoder(response.Body).Decode(&plan); err != nil || plan.Cost.String() != p.optimum {
		t.Errorf("got %+v (%v), but the optimum is %s", plan, err, p.optimum)
	}
}

func TestComposeRunsPrivately(t *testing.T) {
	p := startProject(t, true)
	p.wantOptimalResults(t)
	open := finish(t, p.compose(t.Context(), "run", "--rm", "-T", "planner", "solve", "--private=false"))
	wantMention(t, open.stdout+open.stderr, "takes only private jobs")
}

func TestComposeOutlivesAKilledContainerAndOneThatIsCutOff(t *testing.T) {
	p := startProject(t, false)
	firstJob := p.wantOptimalResults(t)
	killed, cut, network := p.container(t, "haulier"), p.container(t, "port"), p.name+"_default"
	if user := docker(t, "inspect", "-f", "{{.Config.User}}", cut).stdout; !strings.HasPrefix(user, "65532") {
		t.Errorf("a node runs as %q", user)
	}

	// Lost messages make the search last some seconds, on a machine of any speed.
	solve := p.compose(t.Context(), "run", "--rm", "-T", "planner",
		"solve", "--json", "--quiet", "--timeout", "3m", "--faults", "drop=0.85")
	var output bytes.Buffer
	solve.Stdout = &output
	stderr, err := solve.StderrPipe()
	if err == nil {
		err = solve.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	awaitCluster(t, "the second search has begun", func() bool { return strings.Count(docker(t, "logs", cut).stderr, "agents started") == 2 })
	docker(t, "network", "disconnect", network, cut)
	docker(t, "kill", killed)

	var warnings string
	lines := bufio.NewScanner(stderr)
	for !strings.Contains(warnings, `its part "port"`) || !strings.Contains(warnings, `its part "haulier"`) {
		if !lines.Scan() {
			t.Fatalf("the solve has ended without missing both parts:\n%s%s", warnings, &output)
		}
		warnings += lines.Text() + "\n"
	}
	docker(t, "network", "connect", "--alias", "port", "--alias", "owners", network, cut)
	docker(t, "start", killed)
	for lines.Scan() {
		warnings += lines.Text() + "\n"
	}
	if err := solve.Wait(); err != nil {
		t.Fatalf("%v\n%s%s", err, warnings, &output)
	}

	result := finished{stdout: output.String()}.result(t)
	if result.Status != dcop.Optimal || result.Cost.String() != p.optimum || result.Metrics.Restarts < 6 {
		t.Errorf("%s at %s after %d restarts, but the optimum is %s", result.Status, result.Cost, result.Metrics.Restarts, p.optimum)
	}
	for _, owner := range exampleOwners {
		docker(t, "cp", p.container(t, owner)+":/data/result.json", filepath.Join(p.results, owner+".json"))
	}
	if p.wantOptimalResults(t) == firstJob {
		t.Error("the owners still have the first job's results")
	}
}
