package actors

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/messages"
)

// parent spawns variables and restarts them, for the supervisor or for a node's keeper.
type parent struct {
	host *host
	// failed hears of each failure in the parent's actor, and says whether to restart the agent.
	failed func(*messages.AgentFailure) (restart bool)
}

// spawn makes the actors of so many agents, as children of the calling actor. They do nothing before start.
func (p *parent) spawn(ctx actor.Context, count int, idOf func(index int) algorithm.ID) ([]*variable, error) {
	h, variables := p.host, make([]*variable, count)
	for i := range variables {
		if err := h.Err(); err != nil {
			return nil, err
		}
		v := h.newVariable()
		variables[i] = v
		if _, err := ctx.SpawnNamed(h.props(v, &v.Mailbox), strconv.Itoa(int(idOf(i)))); err != nil {
			return nil, err
		}
	}
	return variables, nil
}

// start gives each spawned actor the share in the same place, and this first incarnation, and lets them run in that order.
// None of them runs before all can be reached.
func (p *parent) start(variables []*variable, shares []*messages.Share, incarnation uint64) {
	for i, share := range shares {
		if p.host.Stopped() {
			return
		}
		variables[i].register(share.Role.Id, p.host.program.Builder(share), incarnation)
	}
	for _, v := range variables {
		if p.host.Stopped() {
			return
		}
		v.Mailbox.Release()
	}
}

// spawnShares spawns and starts the agents of some shares.
func (p *parent) spawnShares(ctx actor.Context, shares []*messages.Share, incarnation uint64) error {
	variables, err := p.spawn(ctx, len(shares), func(index int) algorithm.ID { return shares[index].Role.Id })
	if err == nil {
		p.start(variables, shares, incarnation)
	}
	return err
}

// HandleFailure implements actor.SupervisorStrategy.
func (p *parent) HandleFailure(_ *actor.ActorSystem, supervisor actor.Supervisor, child *actor.PID, _ *actor.RestartStatistics, reason, _ any) {
	if agent.IsOver(reason) {
		return
	}
	id, _ := strconv.Atoi(child.Id[strings.LastIndexByte(child.Id, '/')+1:])
	failure := &messages.AgentFailure{
		Agent: algorithm.ID(id), Cause: strings.ToValidUTF8(fmt.Sprint(reason), "?"), Injected: agent.IsCrash(reason),
	}
	if p.failed(failure) {
		supervisor.RestartChildren(child)
	}
}
