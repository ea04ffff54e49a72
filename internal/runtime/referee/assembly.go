package referee

import (
	"maps"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

// mostWaiting is how many later totals must have come before one is given up, since a crash has lost its choices.
// Fewer would give up on choices that are only late, and more would hold back what a run under crashes has found.
const mostWaiting = 1024

// assembly puts a component's assignments together from its agents' choices. A total counts only while the
// fingerprint of the present choices is its own, so values from before and after a restart never pass for a whole.
type assembly struct {
	// round is the last whose choices have been applied, and early holds those of later rounds.
	round       int64
	early       map[int64][]choice
	fingerprint uint64
	// changed lists the agents whose present choice is newer than their value in the best assignment.
	changed []algorithm.ID
	// totals holds, in the order of their rounds, those that have not been dealt with.
	totals []*messages.Total
	// portions holds those of each plan that is not whole yet, by its stamp.
	portions map[uint64]*messages.Bounds
	// finishing is set from the root's Finished until no total waits.
	finishing bool
	due       bool // in Referee.due
}

type choice struct {
	agent algorithm.ID
	value int32
	stamp uint64
}

// candidate is an agent's present choice.
type candidate struct {
	stamp   uint64
	value   int32
	changed bool // in assembly.changed
}

func (r *Referee) takeChoice(c *component, from algorithm.ID, message *messages.Choice) {
	chosen := choice{from, r.checked(from, message.Value), message.Stamp}
	if message.Round <= c.round {
		r.apply(c, chosen)
		r.review(c)
		return
	}
	if c.early == nil {
		c.early = map[int64][]choice{}
	}
	c.early[message.Round] = append(c.early[message.Round], chosen)
}

func (r *Referee) takeTotal(c *component, total *messages.Total) {
	for len(c.totals) > 0 && c.totals[len(c.totals)-1].Round >= total.Round {
		c.totals = c.totals[:len(c.totals)-1] // said again, after a restart
	}
	c.totals = append(c.totals, total)
	r.review(c)
}

// apply keeps the choice with the larger stamp, so the order in which choices are applied does not matter.
func (r *Referee) apply(c *component, chosen choice) {
	present := &r.candidates[chosen.agent]
	if chosen.stamp <= present.stamp {
		return
	}
	if present.stamp != 0 {
		c.fingerprint -= algorithm.Fingerprint(chosen.agent, present.stamp)
	}
	c.fingerprint += algorithm.Fingerprint(chosen.agent, chosen.stamp)
	if !present.changed {
		c.changed = append(c.changed, chosen.agent)
	}
	*present = candidate{chosen.stamp, chosen.value, true}
}

// review has the next Flush look at a component's totals.
func (r *Referee) review(c *component) {
	if !c.due {
		c.due = true
		r.due = append(r.due, c)
	}
}

// assemble deals with a component's totals in turn, and stops at one whose choices may still come.
// It gives up on such a one if more than patience others wait behind it.
func (r *Referee) assemble(c *component, patience int) {
	for len(c.totals) > 0 {
		total := c.totals[0]
		r.advance(c, total.Round)
		wanted := total.Confirm || total.Cost < min(c.upper, r.plan.Job.Top)
		if c.fingerprint == total.Fingerprint {
			r.accept(c, total)
		} else if wanted && len(c.totals) <= patience {
			return
		}
		c.totals = c.totals[1:]
	}
	if c.finishing && !c.finished {
		c.finished = true
		r.unfinished--
	}
}

func (r *Referee) advance(c *component, round int64) {
	c.round = max(c.round, round)
	for due, choices := range c.early {
		if due > c.round {
			continue
		}
		for _, chosen := range choices {
			r.apply(c, chosen)
		}
		delete(c.early, due)
	}
}

func (r *Referee) accept(c *component, total *messages.Total) {
	if r.improves(c, total.Cost) {
		for _, agent := range c.changed {
			r.values[agent] = int(r.candidates[agent].value)
			r.candidates[agent].changed = false
		}
		c.changed = c.changed[:0]
	}
	if total.Confirm {
		r.runtime.Send(c.members[0], &messages.Verdict{Stamp: total.Fingerprint, Lower: c.lower, Upper: c.upper})
	}
}

// takeAssignment takes one that an agent has reported whole.
func (r *Referee) takeAssignment(c *component, bounds *messages.Bounds) {
	if len(bounds.Variables) != len(c.members) || len(bounds.Values) != len(c.members) {
		panic("an agent has reported an assignment that is not one of its whole component")
	}
	if !r.improves(c, bounds.Upper) {
		return
	}
	for i, agent := range bounds.Variables {
		r.values[agent] = int(r.checked(agent, bounds.Values[i]))
		if present := &r.candidates[agent]; !present.changed {
			present.changed = true
			c.changed = append(c.changed, agent)
		}
	}
}

// takePortion takes an owner's part of an assignment. One that a crash leaves incomplete stays until a better is whole.
func (r *Referee) takePortion(c *component, portion *messages.Portion) {
	if c.portions == nil {
		c.portions = map[uint64]*messages.Bounds{}
	}
	whole := c.portions[portion.Stamp]
	if whole == nil {
		whole = &messages.Bounds{Upper: portion.Cost}
		c.portions[portion.Stamp] = whole
	}
	whole.Variables, whole.Values = append(whole.Variables, portion.Variables...), append(whole.Values, portion.Values...)
	if len(whole.Variables) < len(c.members) {
		return
	}
	r.takeAssignment(c, whole)
	maps.DeleteFunc(c.portions, func(_ uint64, other *messages.Bounds) bool { return other.Upper >= c.upper })
	r.runtime.Send(c.members[0], &messages.Verdict{Lower: c.lower, Upper: c.upper})
}

// checked fails the run on a value that no result could show.
func (r *Referee) checked(agent algorithm.ID, value int32) int32 {
	if value < 0 || value >= r.plan.Graph.Sizes[agent] {
		panic("an agent has reported a value outside the domain of " + r.plan.Graph.Names[agent])
	}
	return value
}
