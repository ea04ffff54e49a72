package cluster

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/messages"
)

// deploy takes new routes, and has the keeper start the agents that come with them.
func (t *tenant) deploy(deploy *messages.Deploy) error {
	accept := t.accept
	if t.open.Private {
		accept = t.joinPrivately
	}
	chosen, err := accept(deploy)
	if err != nil {
		return err
	}
	if t.keeper.Load() == nil {
		if err := t.hireKeeper(deploy.Job, chosen); err != nil {
			return fmt.Errorf("the job is malformed: %w", err)
		}
	}
	t.reroute(deploy)
	t.deployments = deploy.Epoch + 1
	for _, share := range deploy.Shares {
		t.reported[share.Role.Id] = agent.Load{}
	}
	t.agents.Store(int64(len(t.reported)))
	if len(deploy.Shares) > 0 {
		t.log.Info("agents started", "algorithm", deploy.Job.Algorithm, "agents", len(deploy.Shares), "epoch", deploy.Epoch)
		t.keeper.Load().Start(deploy.Shares, uint64(deploy.Epoch)<<wire.RestartBits, t.takeStarted)
	}
	return nil
}

// accept completes a deployment, and returns its algorithm.
func (t *tenant) accept(deploy *messages.Deploy) (algorithm.Algorithm, error) {
	chosen, err := t.node.algorithmOf(deploy.Job)
	if err != nil {
		return chosen, err
	}
	if err := t.complete(deploy, chosen); err != nil {
		return chosen, fmt.Errorf("the job is malformed: %w", err)
	}
	if warning := parts.Disclosure(chosen.Name); warning != "" && t.part != nil && t.deployments == 0 {
		t.log.Warn(warning)
	}
	return chosen, nil
}

func (n *Node) algorithmOf(job *messages.Job) (algorithm.Algorithm, error) {
	if names := n.algorithms.Names(); !slices.Contains(names, job.GetAlgorithm()) {
		return algorithm.Algorithm{}, fmt.Errorf("it lacks the algorithm %.80q, and has only %s: start the nodes from the program that has it",
			job.GetAlgorithm(), strings.Join(names, ", "))
	}
	if err := n.admitAlgorithm(job.Algorithm); err != nil { // it need not be the one that Open has named
		return algorithm.Algorithm{}, err
	}
	return n.algorithms.Choose(algorithms.Wanted{Name: job.Algorithm, Operator: job.Aggregate, Parameters: job.Parameters})
}

// complete gives the shares their costs, and checks all that the agents will rely on.
func (t *tenant) complete(deploy *messages.Deploy, chosen algorithm.Algorithm) error {
	if err := wire.Unpack(deploy); err != nil {
		return err
	}
	if first := t.job.Load(); first != nil && first.Agents != deploy.Job.Agents {
		return errors.New("the number of agents has changed")
	}
	if err := validate(deploy, t.node.address); err != nil {
		return err
	}
	if err := checkOwners(deploy, t.node.self()); err != nil {
		return err
	}
	if t.open.Parts {
		if t.part == nil {
			return errors.New("the node holds no part")
		}
		if err := t.part.Fill(t.ctx, deploy, chosen); err != nil {
			return err
		}
	}
	return validateConstraints(deploy.Shares)
}

func (t *tenant) hireKeeper(job *messages.Job, chosen algorithm.Algorithm) error {
	operator, _ := valuation.Named(job.Aggregate)
	program, err := agent.NewProgram(job, chosen, operator)
	if err != nil {
		return err
	}
	if chosen.Admit != nil {
		if err := chosen.Admit(program.Opened, t.open.Memory); err != nil {
			return err
		}
	}
	t.job.Store(job)
	t.keeper.Store(actors.NewKeeper(t.ctx, program, t.send, t.takeFailure))
	return nil
}

func (t *tenant) takeStarted(err error) {
	if err != nil && t.ctx.Err() == nil {
		t.session.Close(&wire.Refusal{Reason: "cannot start an agent: " + err.Error()})
	}
	t.deliverEarly()
}

// takeFailure has an agent restarted, and leaves it to the supervisor to give up.
func (t *tenant) takeFailure(failure *messages.AgentFailure) (restart bool) {
	if t.open.Private && !failure.Injected {
		failure.Cause = withheldCause
	}
	t.node.counters.restarts.Add(1)
	t.restarts[failure.Agent]++
	restarts := t.restarts[failure.Agent]
	if restarts == 1 && !failure.Injected {
		t.log.Error("agent failed", "agent", failure.Agent, "error", failure.Cause)
	}
	if restarts >= 1<<wire.RestartBits {
		// The supervisor deploys it anew, with a fresh run of incarnations.
		t.session.Close(errors.New("an agent has used up its incarnations"))
		return false
	}
	t.session.Send(&messages.Note{Body: &messages.Note_Failure{Failure: failure}})
	return true
}
