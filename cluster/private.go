package cluster

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/identity"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// withheldCause stands in for that of a failure in a private job, where a panic's text might show a value.
const withheldCause = "the cause is withheld, since the job is private"

// privateJob is what a tenant has beside the usual, if its job is private.
type privateJob struct {
	boundary *parts.Boundary
	// values is set once the owner's agent has them. They go nowhere but into the node's result.
	values atomic.Pointer[[]int32]
}

// checkPrivate finds at the start what would keep a private node from every job.
func (n *Node) checkPrivate() error {
	if !n.options.Private {
		return nil
	}
	if err := n.checkLinks(); err != nil {
		return &model.InputError{Cause: err.Error()}
	}
	if n.options.Result == "" {
		n.log.Warn("this private node has no --result, so its owner's values will be saved nowhere")
	}
	return nil
}

// checkLinks refuses connections on which somebody could gather all the secret shares of a cost.
// Without TLS a node keeps to loopback, which only serves to try things out.
func (n *Node) checkLinks() error {
	switch {
	case n.security.Keyring == nil && n.options.Insecure:
		return errors.New("private solving needs --tls in place of --insecure, since whoever reads a node's traffic can add up its secret shares")
	case n.security.Keyring != nil && n.holder().Role != identity.Owner:
		return errors.New("private solving needs a certificate for each owner, since one key for all cannot tell three owners from one: " +
			"see adopt certs issue --owner")
	}
	return nil
}

// admitPrivacy decides whether the node takes a job that is private, or one that is not.
func (n *Node) admitPrivacy(open *messages.Open) error {
	switch {
	case open.Private && !open.Parts:
		return errors.New("a private job must be one on the nodes' parts")
	case open.Private && open.Resumes: // which would show the supervisor the owner's last values
		return errors.New("a private job cannot start from the owners' last results")
	case open.Private:
		return n.checkLinks()
	case n.options.Private:
		return errors.New("the node takes only private jobs: solve with --private, and without a file")
	}
	return nil
}

// outline returns all that the supervisor learns of the part.
func (t *tenant) outline() *messages.PartOutline {
	if !t.open.Private {
		return t.part.OutlineFor(t.open.Aggregate)
	}
	t.private.boundary = t.part.Boundary(t.open.Passes)
	return t.private.boundary.Outline
}

// joinPrivately checks a private deployment, and returns the algorithm that runs the owner's agent in it.
// There is only one, so the routes that are checked here are those that every secret share will take.
func (t *tenant) joinPrivately(deploy *messages.Deploy) (algorithm.Algorithm, error) {
	method := algorithms.Private()
	if t.part == nil || t.deployments > 0 || deploy.Job.GetAlgorithm() != method.Name {
		return algorithm.Algorithm{}, fmt.Errorf("a private job needs a part, one deployment and the algorithm %q", method.Name)
	}
	seat, err := t.seatIn(deploy)
	if err != nil {
		return algorithm.Algorithm{}, fmt.Errorf("the job is malformed: %w", err)
	}
	opened, err := job.Open(deploy.Job, method.Algorithm, valuation.Sum())
	if err != nil {
		return algorithm.Algorithm{}, err
	}
	if err := t.admitSetting(opened.Parameters); err != nil {
		return algorithm.Algorithm{}, err
	}
	method.New, err = method.Join(opened, seat)
	return method.Algorithm, err
}

func (t *tenant) seatIn(deploy *messages.Deploy) (parts.Seat, error) {
	if err := validate(deploy, t.node.address); err != nil {
		return parts.Seat{}, err
	}
	if err := checkOwners(deploy, t.node.self()); err != nil {
		return parts.Seat{}, err
	}
	addresses := map[string]bool{}
	for _, home := range deploy.Homes {
		addresses[deploy.Nodes[home]] = true
	}
	if len(deploy.Shares) != 1 || len(deploy.Shares[0].Constraints) > 0 || len(addresses) != len(deploy.Homes) {
		return parts.Seat{}, errors.New("each node must have one agent, and be sent no constraint")
	}
	seat := parts.Seat{
		Part: t.private.boundary, Agent: deploy.Shares[0].Role.Id,
		Memory: t.open.Memory, OwnMemory: int64(t.node.options.MaxMemory) / 2, // the rest is for the job, and for garbage
		Keep:   func(values []int32) { t.private.values.Store(&values) },
		Refuse: func(reason error) { t.session.Close(&wire.Refusal{Reason: reason.Error()}) },
	}
	if t.node.security.Keyring != nil {
		for _, home := range deploy.Homes {
			seat.Owners = append(seat.Owners, deploy.Owners[home])
		}
	}
	return seat, nil
}

// savePrivately takes from the supervisor only the word that all owners have their values.
func (t *tenant) savePrivately(plan int64) error {
	values := t.private.values.Load()
	if values == nil {
		t.session.Send(&messages.Note{Body: &messages.Note_Saved{Saved: &messages.Saved{Forgotten: true}}})
		return nil
	}
	return t.keep(dcop.Optimal, plan, t.part.PrivateOutcome(*values))
}
