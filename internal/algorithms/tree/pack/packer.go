// Package pack is the step that bounds a problem's cost by its cliques: values of several variables of which hard constraints allow at
// most one. Shifts see two such values at a time, and so let each have half. Auctions and schedules are mostly cliques.
//
// The agents put a price on each clique, which every value in it pays. They look for the best prices by Chambolle and
// Pock's primal-dual method on the linear relaxation, in which a variable takes a fraction of each value. An epoch is some
// iterations of that. Before each, an agent looks for cliques whose fractions add up to more than 1, and becomes their host.
//
// Invariant: an allowed assignment pays each price at most once. So its unary costs are at least the agents' least priced
// costs, less all prices, and its other costs are not negative. That holds for any prices, as long as host and members count
// the same ones. Those are integers, and the floating point that finds them has no bearing on it.
package pack

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

// Fewer iterations in an epoch find the cliques sooner, but an epoch begins with messages between all rivals.
const iterations = 8

// firstEpochs are those of level 0, and each further level doubles the total. Fewer would not show whether cliques pay.
const firstEpochs = 4

// priceStep is the fraction of a clique's greatest gain by which its price moves, if each member takes a whole 1 too much.
// The fractions' steps shrink as it grows, so either way one of the two lags behind.
const priceStep = 0.5

// phase is what an agent waits for.
type phase int

const (
	// introducing waits for all rivals' conflicts, surveying for their fractions, and joining for their first prices.
	introducing phase = iota
	surveying
	joining
	// pricing waits for the members' fractions, and choosing for the hosts' prices.
	pricing
	choosing
	// resting is between two epochs.
	resting
)

// Packer is one agent's packing.
type Packer struct {
	setup algorithm.Setup
	units Units
	// attempt marks all its messages.
	attempt uint64
	// rivals holds the neighbours with which the agent has a conflict, and then the agent itself, which may be its own host.
	rivals  []rival
	indexOf func(algorithm.ID) int
	chooser chooser
	host    host
	// members and hosts list the rivals that the agent deals with in this epoch.
	everyone, members, hosts []*rival

	phase            phase
	epoch, iteration int
	// arrived counts the awaited rivals that are known to have delivered in this phase.
	arrived int
	sent    int64
}

// rival holds what has come from one agent, in order, and has not been used yet.
type rival struct {
	id   algorithm.ID
	size int
	// first is the index of its first value among those of all rivals.
	first     int
	conflicts *messages.Conflicts
	fractions []*messages.Fractions
	prices    []*messages.Prices
}

// New returns the packer of an agent that holds all its constraints. It tells the rivals of its conflicts.
func New(setup algorithm.Setup, attempt uint64) *Packer {
	p := &Packer{setup: setup, units: UnitsFor(setup.Top), attempt: attempt}
	unary, conflicts := survey(setup)
	p.chooser = newChooser(unary, setup.Top, p.units)
	ids, values := slices.Clone(conflicts.Rivals), 0
	p.indexOf = algorithm.Positions(ids, setup.Role.Id)
	sizeOf := algorithm.Positions(setup.Role.Neighbors, setup.Role.Id)
	sizes := slices.Concat(setup.Role.NeighborSizes, []int32{setup.Role.Size})
	p.rivals = make([]rival, len(ids)+1)
	for i, id := range slices.Concat(ids, []algorithm.ID{setup.Role.Id}) {
		p.rivals[i] = rival{id: id, size: int(sizes[sizeOf(id)]), first: values}
		values += p.rivals[i].size
		p.everyone = append(p.everyone, &p.rivals[i])
	}
	p.introduce(conflicts)
	return p
}

// introduce tells all rivals of the agent's conflicts, and only those of its own owner of its gains.
func (p *Packer) introduce(conflicts *messages.Conflicts) {
	conflicts.Attempt = p.attempt
	withGains := &messages.Conflicts{Attempt: p.attempt, Rivals: conflicts.Rivals, Masks: conflicts.Masks, Gains: p.chooser.gains()}
	note, _ := p.setup.Note.(*messages.TreeNote)
	for _, r := range p.everyone {
		if slices.Contains(note.GetStrangers(), r.id) {
			p.send(r, conflicts)
		} else {
			p.send(r, withGains)
		}
	}
}

// Receive takes a rival's message.
func (p *Packer) Receive(from algorithm.ID, message algorithm.Message) {
	r := &p.rivals[p.indexOf(from)]
	switch message := message.(type) {
	case *messages.Conflicts:
		r.conflicts = message
	case *messages.Fractions:
		r.fractions = append(r.fractions, message)
	case *messages.Prices:
		r.prices = append(r.prices, message)
	}
}

func (p *Packer) send(to *rival, message algorithm.Message) {
	if to.id == p.setup.Role.Id {
		p.Receive(to.id, message)
		return
	}
	p.sent++
	p.setup.Send(to.id, message)
}

func (p *Packer) sendEach(rivals []*rival, message algorithm.Message) {
	for _, r := range rivals {
		p.send(r, message)
	}
}

// Advance does what the messages so far allow, and reports whether all epochs up to a level are over.
// Every agent must be taken to the same levels.
func (p *Packer) Advance(level int32) (done bool) {
	for p.phase != resting || p.epoch < firstEpochs<<level {
		if !p.delivered() {
			return false
		}
		p.phase, p.arrived = p.step(), 0
	}
	return true
}

func (p *Packer) delivered() bool {
	awaited := p.everyone
	switch p.phase {
	case pricing:
		awaited = p.members
	case choosing:
		awaited = p.hosts
	case resting:
		awaited = nil
	default:
	}
	for p.arrived < len(awaited) && awaited[p.arrived].has(p.phase) {
		p.arrived++
	}
	return p.arrived == len(awaited)
}

func (r *rival) has(awaited phase) bool {
	switch awaited {
	case introducing:
		return r.conflicts != nil
	case surveying, pricing:
		return len(r.fractions) > 0
	default:
		return len(r.prices) > 0
	}
}

// step ends a phase, and returns the next.
func (p *Packer) step() phase {
	switch p.phase {
	case introducing:
		p.host = newHost(p.rivals, p.indexOf, p.units)
		return resting
	case resting:
		p.sendEach(p.everyone, &messages.Fractions{Attempt: p.attempt, Values: slices.Clone(p.chooser.fractions)})
		return surveying
	case surveying:
		p.beginEpoch()
		return joining
	case joining:
		p.join()
	case pricing:
		p.price()
		return choosing
	case choosing:
		p.takePrices()
		p.iteration++
	}
	if p.iteration == iterations {
		p.epoch, p.iteration = p.epoch+1, 0
		return resting
	}
	p.sendEach(p.hosts, &messages.Fractions{Attempt: p.attempt, Values: p.chooser.move()})
	return pricing
}

// beginEpoch tells every rival whether it is a member now, since none may go on before it knows all its hosts.
func (p *Packer) beginEpoch() {
	p.takeFractions(p.everyone)
	p.host.revise()
	prices, steps := p.host.totals(true)
	outside := &messages.Prices{Attempt: p.attempt}
	p.members = p.members[:0]
	for _, r := range p.everyone {
		if slices.Max(valuesOf(r, steps)) == 0 {
			p.send(r, outside)
			continue
		}
		p.members = append(p.members, r)
		p.send(r, &messages.Prices{Attempt: p.attempt, Values: valuesOf(r, prices), Steps: valuesOf(r, steps)})
	}
}

func (p *Packer) join() {
	p.hosts = p.hosts[:0]
	steps := make([]float32, p.setup.Role.Size)
	for _, r := range p.everyone {
		if len(r.prices[0].Values) == 0 {
			r.prices = slices.Delete(r.prices, 0, 1)
			continue
		}
		p.hosts = append(p.hosts, r)
		for value, step := range r.prices[0].Steps {
			steps[value] += step
		}
	}
	p.chooser.fitStep(slices.Max(steps))
	p.takePrices()
}

func (p *Packer) price() {
	p.takeFractions(p.members)
	if len(p.members) == 0 {
		return
	}
	p.host.reprice()
	prices, _ := p.host.totals(false)
	all := make([]messages.Prices, len(p.members)) // one allocation for all
	for i, r := range p.members {
		all[i].Attempt, all[i].Values = p.attempt, valuesOf(r, prices)
		p.send(r, &all[i])
	}
}

func (p *Packer) takeFractions(from []*rival) {
	for _, r := range from {
		copy(valuesOf(r, p.host.fractions), r.fractions[0].Values)
		r.fractions = slices.Delete(r.fractions, 0, 1)
	}
}

func (p *Packer) takePrices() {
	p.chooser.forgetPrices()
	for _, r := range p.hosts {
		p.chooser.pay(r.prices[0].Values)
		r.prices = slices.Delete(r.prices, 0, 1)
	}
}

// valuesOf returns a rival's stretch of a list with an entry for each value of all rivals.
func valuesOf[T any](r *rival, all []T) []T { return all[r.first : r.first+r.size : r.first+r.size] }

// Floor returns the agent's term of the bound, in Units, once Advance is done. It may be negative.
func (p *Packer) Floor() int64 { return slices.Min(p.chooser.priced) - p.host.income() }

// Excess returns how much more than the sum of all floors an assignment with a value costs at least, in Units.
func (p *Packer) Excess(value int32) int64 {
	return p.chooser.priced[value] - slices.Min(p.chooser.priced)
}

// Fractions returns how much the relaxation takes of each value.
func (p *Packer) Fractions() []float32 { return p.chooser.fractions }

// TakeWork returns how many messages the agent has sent since the last call.
func (p *Packer) TakeWork() (sent int64) {
	sent, p.sent = p.sent, 0
	return sent
}
