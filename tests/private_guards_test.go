package tests

import (
	"slices"
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/anypb"

	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

func TestPrivateNodeRefusesLinksThatCannotKeepThePromise(t *testing.T) {
	t.Parallel()
	flags := splitFlags(t, smallNetwork().Problem, 3)
	shared := releasedKeys(t, time.Now().AddDate(1, 0, 0))
	for words, own := range map[string][]string{
		"give --part too":              nil,
		"in place of --insecure":       append(slices.Clone(flags[0]), "--insecure"),
		"a certificate for each owner": append(slices.Clone(flags[0]), "--tls", shared),
	} {
		wantMention(t, adopt(t, append([]string{"node", "--private", "--listen", clusterHost() + ":0"}, own...)...).want(t, 2).stderr, words)
	}
	// A node that also takes other jobs is as careful with a private one.
	node := startNode(t, append(flags[0], "--tls", shared)...)
	wantMention(t, adopt(t, "solve", "--private", "--cluster", node.address, "--tls", shared).want(t, 1).stderr, "a certificate for each owner")
}

// openPrivately returns a session with a private job, and what the node has shown of its part.
func openPrivately(t testing.TB, security wire.Security, node *clusterNode, job uint64) (*wire.Session, *messages.PartOutline) {
	t.Helper()
	open := &messages.Open{Job: job, Memory: 1 << 28, Parts: true, Private: true}
	session, _, err := wire.Dial(t.Context(), node.address, security, &messages.Note{Body: &messages.Note_Open{Open: open}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { session.Close(nil) })
	for {
		note, err := session.Receive(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if note.GetWaiting() == nil {
			return session, note.GetOpened().GetPart()
		}
	}
}

func TestPrivateNodeTrustsNoSupervisor(t *testing.T) {
	t.Parallel()
	o := newPrivateOwners(t, smallNetwork(), 3)
	security := securityOf(t, o.certify(t))
	plan, boundary := &messages.PrivatePlan{}, 0
	var addresses []string
	for _, flags := range o.flags {
		node := startNode(t, flags...)
		session, outline := openPrivately(t, security, node, 1)
		session.Close(nil) // or it would keep its turn
		if outline.Seal != nil || outline.Limit != "" || outline.Survey.Least != "" || outline.Survey.Constraints != 0 {
			t.Errorf("a node shows %v", outline)
		}
		for _, variable := range outline.Variables {
			if variable.Owned {
				plan.Order, boundary = append(plan.Order, int32(boundary)), boundary+1
			}
		}
		o.nodes, addresses, plan.Parts = append(o.nodes, node), append(addresses, node.address), append(plan.Parts, outline)
	}
	packed, _ := anypb.New(plan)
	deploy := func(change func(*messages.Deploy)) *messages.Note {
		d := &messages.Deploy{
			Job:   &messages.Job{Algorithm: "private", Aggregate: "sum", Top: 1, Lossy: true, Agents: 3, Plan: packed},
			Nodes: addresses, Owners: []string{"part-1", "part-2", "part-3"}, Homes: []int32{0, 1, 2},
			Shares: []*messages.Share{{Role: &messages.Role{Size: 1, Parent: -1}}},
		}
		change(d)
		return &messages.Note{Body: &messages.Note_Deploy{Deploy: d}}
	}
	job := uint64(1)
	for words, notes := range map[string][]*messages.Note{
		"answers no question":           {{Body: &messages.Note_Evaluate{Evaluate: &messages.Evaluate{}}}},
		`the algorithm "private"`:       {deploy(func(d *messages.Deploy) { d.Job.Algorithm = "dpop" })},
		"each node must have one agent": {deploy(func(d *messages.Deploy) { d.Homes[2] = 1 })},
		`on the node of "part-2"`:       {deploy(func(d *messages.Deploy) { d.Owners[2] = "part-2" })},
		`on the node of ""`:             {deploy(func(d *messages.Deploy) { d.Owners[1] = "" })},
		"as the node has shown it":      {deploy(func(d *messages.Deploy) { d.Homes, d.Shares[0].Role.Id = []int32{1, 0, 2}, 1 })},
		"one deployment":                {deploy(func(*messages.Deploy) {}), deploy(func(d *messages.Deploy) { d.Epoch, d.Shares = 1, nil })},
	} {
		job++
		session, _ := openPrivately(t, security, o.nodes[0], job)
		for _, note := range notes {
			session.Send(note)
		}
		wantMention(t, firstComplaint(t, session), words)
	}

	// Values that a supervisor makes up are not saved.
	session, _ := openPrivately(t, security, o.nodes[0], job+1)
	session.Send(&messages.Note{Body: &messages.Note_Save{Save: &messages.Save{Status: "optimal", Values: []int32{0, 0}}}})
	for {
		note, err := session.Receive(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if saved := note.GetSaved(); saved != nil {
			if !saved.Forgotten {
				t.Errorf("the node answers %v", saved)
			}
			break
		}
	}
	o.wantNoResults(t)
}

func TestPrivateNodeShowsNoSupervisorItsLastResult(t *testing.T) {
	t.Parallel()
	o := startPrivateOwners(t, smallNetwork(), 3)
	o.solve(t).want(t, 0)
	open := &messages.Open{Job: 1, Memory: 1 << 28, Parts: true, Private: true, Resumes: true}
	session, _, err := wire.Dial(t.Context(), o.nodes[0].address, wire.Security{}, &messages.Note{Body: &messages.Note_Open{Open: open}})
	if err == nil {
		defer session.Close(nil)
		var note *messages.Note
		if note, err = session.Receive(t.Context()); err == nil {
			t.Fatalf("the job is open, with the last values %v", note.GetOpened().GetLastValues())
		}
	}
	wantMention(t, err.Error(), "cannot start from")
}
