package client

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/plan/placement"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/messages"
)

// desertedPatience is how long a job that has lost every node waits for one.
const desertedPatience = 5 * time.Second

// Deployment keeps a job's agents alive on a fleet. Only one goroutine at a time may call it.
type Deployment struct {
	fleet  *Fleet
	plan   *job.Plan
	shares []*messages.Share
	// Agents live where the placer says, or else with their parts of the union.
	placer *placement.Placer
	union  *parts.Union

	// homes holds each agent's node, and hosts those nodes once each.
	homes, hosts []*member
	epoch        uint32
	// unsettled is set while some agents have no living node, and tells since when.
	unsettled time.Time
	mourned   map[*member]bool
	partition partition
	survey    survey
}

// Deploy prepares to spread shares over the fleet. The first Tend starts the agents.
func (f *Fleet) Deploy(plan *job.Plan, shares []*messages.Share, owners []string, listener Listener) *Deployment {
	d := f.newDeployment(plan, listener)
	d.shares, d.placer = shares, placement.New(plan.Forest, plan.Graph.Sizes, owners)
	return d
}

// DeployParts is Deploy for a union, whose nodes have the constraints already.
func (f *Fleet) DeployParts(plan *job.Plan, shares []*messages.Share, union *parts.Union, listener Listener) *Deployment {
	d := f.newDeployment(plan, listener)
	d.shares, d.union = shares, union
	return d
}

func (f *Fleet) newDeployment(plan *job.Plan, listener Listener) *Deployment {
	f.update(func() { f.listener, f.loads = listener, make([]agent.Load, len(plan.Roles)) })
	return &Deployment{fleet: f, plan: plan, homes: make([]*member, len(plan.Roles)), unsettled: time.Now(), mourned: map[*member]bool{}}
}

// Send passes on an envelope from the supervisor.
func (d *Deployment) Send(envelope *messages.Envelope) {
	if home := d.homes[envelope.To]; home != nil {
		home.session.Send(wire.Envelope(0, envelope))
	}
}

// Failures returns the failures of agents since the last call.
func (d *Deployment) Failures() (failures []*messages.AgentFailure) {
	d.fleet.mutex.Lock()
	defer d.fleet.mutex.Unlock()
	failures, d.fleet.failures = d.fleet.failures, nil
	return failures
}

// Load returns the work that the nodes have reported of an agent.
func (d *Deployment) Load(id algorithm.ID) agent.Load {
	d.fleet.mutex.Lock()
	defer d.fleet.mutex.Unlock()
	return d.fleet.loads[id]
}

// Annotate adds to a result where the agents ended up.
func (d *Deployment) Annotate(result *dcop.Result) {
	counts := map[*member]int{}
	for id, home := range d.homes {
		if counts[home]++; home != nil {
			result.Agents[id].Node = home.address
		}
	}
	for _, host := range d.hosts {
		result.Nodes = append(result.Nodes, dcop.Node{Address: host.address, Agents: counts[host]})
	}
}

// Tend starts the agents that have no living node, if it can, and calls moved for each that had one before.
func (d *Deployment) Tend(moved func(algorithm.ID)) error {
	if d.unsettled.IsZero() {
		d.watchLinks()
	}
	for _, host := range d.hosts {
		switch err := host.session.Err(); {
		case err == nil || d.mourned[host]:
		case wire.IsRefusal(err):
			return fmt.Errorf("the node %s cannot run the job: %w", host.address, err)
		case d.union != nil:
			d.mourn(host, fmt.Sprintf("lost the node %s (%v): waiting for its part %q to return", host.address, err, host.opened.Part.Name))
		default:
			d.mourn(host, fmt.Sprintf("lost the node %s (%v): its agents restart on the others", host.address, err))
		}
	}
	if d.unsettled.IsZero() {
		return nil
	}
	choose := d.spread
	if d.union != nil {
		choose = d.reunite
	}
	homes, err := choose()
	if homes == nil {
		return err
	}
	return d.settle(homes, moved)
}

func (d *Deployment) mourn(host *member, warning string) {
	d.mourned[host], d.unsettled = true, time.Now()
	d.fleet.warn(warning)
}

// spread returns a node for every agent, or nil while there is none.
func (d *Deployment) spread() ([]*member, error) {
	nodes := d.fleet.preferred()
	if len(nodes) == 0 && time.Since(d.unsettled) > desertedPatience {
		return nil, fmt.Errorf("every node is lost: %s", strings.Join(d.fleet.absences(), "; "))
	} else if len(nodes) == 0 {
		return nil, nil
	}
	places := make([]int32, len(d.homes))
	for id, home := range d.homes {
		places[id] = int32(slices.Index(nodes, home)) // placement.Homeless if it is not there
	}
	d.placer.Place(places, len(nodes))
	homes := make([]*member, len(places))
	for id, place := range places {
		homes[id] = nodes[place]
	}
	return homes, nil
}

// reunite returns the holder of every agent's part, or nil while one is away.
func (d *Deployment) reunite() ([]*member, error) {
	holders := make([]*member, len(d.union.Parts))
	for id, home := range d.homes {
		if home != nil && home.alive() {
			holders[d.union.Owner[id]] = home
		}
	}
	for i, part := range d.union.Parts {
		var err error
		if holders[i] == nil {
			holders[i], err = d.fleet.holderOf(part.PartOutline)
		}
		if holders[i] == nil {
			return nil, err
		}
	}
	homes := make([]*member, len(d.homes))
	for id, owner := range d.union.Owner {
		homes[id] = holders[owner]
	}
	return homes, nil
}

// settle tells every host where the agents are now, and gives each the shares that are new to it.
func (d *Deployment) settle(homes []*member, moved func(algorithm.ID)) error {
	if d.epoch == wire.MostEpochs {
		return errors.New("the job's nodes have been lost thousands of times: check the network")
	}
	hosts := slices.Clone(homes)
	slices.SortFunc(hosts, func(a, b *member) int { return strings.Compare(a.address, b.address) })
	hosts = slices.Clone(slices.Compact(hosts))
	addresses, places := make([]string, len(hosts)), make([]int32, len(homes))
	arriving := make([][]*messages.Share, len(hosts))
	// Bounds travel up, so an agent that starts after its children finds their messages waiting.
	for _, id := range slices.Backward(d.plan.Forest.Preorder) {
		place := slices.Index(hosts, homes[id])
		addresses[place], places[id] = homes[id].address, int32(place)
		if homes[id] != d.homes[id] {
			if arriving[place] = append(arriving[place], d.shares[id]); d.homes[id] != nil {
				moved(id)
			}
		}
	}
	d.fleet.place(homes)
	for place, host := range hosts {
		deploy := &messages.Deploy{Job: d.plan.Job, Epoch: d.epoch, Nodes: addresses, Owners: ownersOf(hosts), Homes: places, Part: d.partPlan(host)}
		wire.Pack(deploy, arriving[place])
		host.session.Send(&messages.Note{Body: &messages.Note_Deploy{Deploy: deploy}})
	}
	d.homes, d.hosts, d.epoch, d.unsettled = homes, hosts, d.epoch+1, time.Time{}
	clear(d.mourned)
	return nil
}

func (d *Deployment) partPlan(host *member) *messages.PartPlan {
	if d.union == nil {
		return nil
	}
	own := slices.IndexFunc(d.union.Parts, func(part parts.Member) bool { return part.Name == host.opened.Part.Name })
	return parts.NewPlan(d.union.Parts[own], d.plan)
}
