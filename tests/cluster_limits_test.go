package tests

import (
	"fmt"
	"testing"

	"google.golang.org/protobuf/types/known/anypb"

	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/internal/runtime/link"
	"github.com/adopt/adopt/messages"
)

// openJob opens a job by hand, and sends it these notes.
func openJob(t testing.TB, node *clusterNode, job uint64, notes ...*messages.Note) *wire.Session {
	t.Helper()
	return openJobAs(t, wire.Security{}, node, job, notes...)
}

func openJobAs(t testing.TB, security wire.Security, node *clusterNode, job uint64, notes ...*messages.Note) *wire.Session {
	t.Helper()
	session, _, err := wire.Dial(t.Context(), node.address, security)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { session.Close(nil) })
	session.Send(&messages.Note{Body: &messages.Note_Open{Open: &messages.Open{Job: job}}})
	for _, note := range notes {
		session.Send(note)
	}
	return session
}

// firstComplaint waits for an agent's failure or the end of the session.
func firstComplaint(t testing.TB, session *wire.Session) string {
	t.Helper()
	defer session.Close(nil)
	for {
		note, err := session.Receive(t.Context())
		if err != nil {
			return err.Error()
		}
		if note.GetFailure() != nil {
			return "an agent failed"
		}
	}
}

func packed(plan *messages.TreePlan) *anypb.Any {
	packed, _ := anypb.New(plan)
	return packed
}

// deployment returns a sound deployment of one root with a child elsewhere, after a change.
func deployment(node *clusterNode, change func(*messages.Deploy)) *messages.Note {
	deploy := &messages.Deploy{
		Job:   &messages.Job{Algorithm: "adopt-tree", Aggregate: "sum", Top: 10, Lossy: true, Agents: 2, Plan: packed(&messages.TreePlan{Sizes: []*messages.TableSize{{Limit: 1}}})},
		Nodes: []string{node.address}, Owners: []string{""}, Homes: []int32{0, 0}, Tables: []int32{0},
		Shares: []*messages.Share{{
			Role:        &messages.Role{Size: 2, Parent: -1, Children: []*messages.Child{{Id: 1, Separator: []int32{0}}}},
			Constraints: []*messages.Constraint{{Scope: []int32{0}, Costs: []int64{1, 2}}},
		}},
	}
	change(deploy)
	return &messages.Note{Body: &messages.Note_Deploy{Deploy: deploy}}
}

func TestClusterNodeOutlivesMalformedJobs(t *testing.T) {
	t.Parallel()
	node, p := startNode(t, "--max-memory", "256MiB"), smallNetwork()
	for _, test := range []struct {
		complaint string
		change    func(*messages.Deploy)
	}{
		{"lacks the algorithm", func(d *messages.Deploy) { d.Job = nil }},
		{"settings", func(d *messages.Deploy) { d.Job.Plan = packed(&messages.TreePlan{Concurrency: 1 << 30}) }},
		{"no parameter", func(d *messages.Deploy) { d.Job.Parameters = map[string]string{"rounds": "1"} }},
		{`lacks the algorithm "guess"`, func(d *messages.Deploy) { d.Job.Algorithm = "guess" }},
		{"differ in number", func(d *messages.Deploy) { d.Job.Agents = 1 << 30 }},
		{"no home", func(d *messages.Deploy) { d.Homes[1] = 7 }},
		{"owners differ", func(d *messages.Deploy) { d.Owners = nil }},
		{"takes this node for", func(d *messages.Deploy) { d.Owners[0] = "south" }},
		{"no table", func(d *messages.Deploy) { d.Tables[0] = 1 }},
		{"no agent", func(d *messages.Deploy) { d.Shares[0].Role = nil }},
		{"no sense", func(d *messages.Deploy) { d.Shares[0].Role.Size = 1 << 30 }},
		{"no sense", func(d *messages.Deploy) { d.Shares[0].Constraints[0].Scope[0] = 1 }},
		{"no sense", func(d *messages.Deploy) { d.Shares[0].Constraints[0].Costs = nil }},
		{"larger than", func(d *messages.Deploy) { d.Shares[0].Role.Name = string(make([]byte, 33<<20)) }},
		{"an agent failed", func(d *messages.Deploy) { d.Job.Plan, d.Shares[0].Role.Children = packed(&messages.TreePlan{}), nil }},
		{"cannot start", func(d *messages.Deploy) { d.Shares = append(d.Shares, &messages.Share{Role: d.Shares[0].Role}) }},
	} {
		wantMention(t, firstComplaint(t, openJob(t, node, 1, deployment(node, test.change))), test.complaint)
	}

	awaitMetric(t, "jobs", 0, node)
	torn, _ := (&link.Envelope{From: -1, Sequence: 1, Message: &messages.BoundTables{Tables: []*messages.Table{{Scope: []int32{-5, 9}}}}}).Encode()
	session := openJob(t, node, 1,
		deployment(node, func(*messages.Deploy) {}),
		wire.Envelope(0, &messages.Envelope{From: -1, To: -7}),
		wire.Envelope(0, torn),
	)
	awaitMetric(t, "agents", 1, node)
	session.Send(&messages.Note{})
	if complaint := firstComplaint(t, session); complaint != "an agent failed" {
		wantMention(t, complaint, "no use")
	}

	p.wantSolved(t, problemFile(t, p.Problem), "--cluster", node.address)
}

func TestClusterNodeKeepsToItsLimits(t *testing.T) {
	t.Parallel()
	node, p := startNode(t, "--max-jobs", "1", "--max-memory", "32MiB"), smallNetwork()
	solve := func(file, memory string) finished {
		return adopt(t, "solve", file, "--cluster", node.address, "--memory", memory)
	}
	file := problemFile(t, p.Problem)
	wantMention(t, solve(file, "1GiB").want(t, 1).stderr, "1GiB", "--max-memory of 32MiB")

	occupier := openJob(t, node, 1)
	awaitMetric(t, "jobs", 1, node)
	wantMention(t, solve(file, "0").want(t, 1).stderr, "--max-jobs")
	occupier.Close(nil)
	awaitMetric(t, "jobs", 0, node)

	// No budget covers the agents themselves, and these never finish.
	const crowd = 40_000
	wantMention(t, firstComplaint(t, openJob(t, node, 2, deployment(node, func(d *messages.Deploy) {
		d.Job.Agents, d.Homes, d.Shares, d.Tables = crowd, make([]int32, crowd), nil, nil
		for id := range int32(crowd) {
			d.Shares = append(d.Shares, &messages.Share{Role: &messages.Role{Id: id, Name: fmt.Sprint(id), Size: 2, Parent: -1}})
		}
	}))), "need more than its --max-memory")
	awaitMetric(t, "jobs", 0, node)

	p.wantSolved(t, file, "--cluster", node.address, "--memory", "1MiB")
}
