package lasting

import (
	"math/big"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// books says what the agents have been dealt.
type books struct {
	// problem is the last task's, and dealt has each of its constraints as an agent holds it.
	problem *model.Problem
	dealt   []*messages.Constraint
	names   []string
	domains []*model.Domain

	// start is as in job.Start. If changeCost is set, stays has for each variable what charges it for leaving that.
	start      []int32
	changeCost *model.Cost
	stays      []holding

	encoding scale.Encoding
	// least and greatest add up the extreme costs of all that is dealt. Units count from the better of the two.
	least, greatest big.Rat

	// last is the assignment of the last result, and lastValues its indexes.
	last       dcop.Assignment
	lastValues []int32
}

type holding struct {
	model.Constraint
	dealt *messages.Constraint
}

func newBooks(task Task, outline *job.Outline) books {
	blank := *task.Problem
	blank.Constraints = nil
	decimals := outline.Survey.Decimals
	if cost := task.changeCost(); cost != nil {
		_, exponent := cost.Parts()
		decimals = max(decimals, -exponent)
	}
	return books{
		problem: &blank, names: outline.Graph.Names, domains: outline.Domains, start: slices.Repeat([]int32{job.New}, len(blank.Variables)),
		encoding: scale.Encoding{Decimals: decimals, Maximize: blank.Maximize, Top: top},
	}
}

// changeCost is in the problem's sign.
func (t Task) changeCost() *model.Cost {
	if t.ChangeCost == nil {
		return nil
	}
	cost, _ := model.FloatCost(*t.ChangeCost)
	if t.Problem.Maximize {
		cost = cost.Negated()
	}
	return &cost
}

// revision is the way from one task to the next.
type revision struct {
	*crew
	encoder        *scale.Encoder
	added, removed []model.Constraint
	// unfit is set if a constraint does not lie on one branch.
	unfit bool
}

// takeUp deals what differs from the last task. It reports false if that takes another ordering or scale,
// and the crew is then of no further use.
func (c *crew) takeUp(task Task) bool {
	sameOrder := task.Settings.Order == c.settings.Order && task.Settings.Memory == c.settings.Memory
	if !sameOrder || task.Problem.Maximize != c.problem.Maximize || !slices.Equal(task.Problem.Variables, c.problem.Variables) {
		return false
	}
	r := &revision{crew: c, encoder: scale.NewEncoder(c.encoding)}
	r.dealConstraints(task.Problem)
	r.dealStart(task)
	added, removed := scale.Take(c.problem, r.added), scale.Take(c.problem, r.removed)
	c.least.Add(&c.least, added.SumOfLeast).Sub(&c.least, removed.SumOfLeast)
	c.greatest.Add(&c.greatest, added.SumOfGreatest).Sub(&c.greatest, removed.SumOfGreatest)
	span := new(big.Rat).Sub(&c.greatest, &c.least)
	exact := added.Decimals <= c.encoding.Decimals && span.Cmp(c.amount(top)) < 0
	return exact && !r.unfit
}

func (b *books) amount(units int64) *big.Rat {
	return new(big.Rat).Mul(new(big.Rat).SetInt64(units), model.PowerOfTen(-b.encoding.Decimals))
}

// dealConstraints finds those that have stayed if they are in their old order. Any other is withdrawn and dealt again.
func (r *revision) dealConstraints(next *model.Problem) {
	old, dealt := r.problem.Constraints, make([]*messages.Constraint, len(next.Constraints))
	at := 0
	for i := range next.Constraints {
		constraint := &next.Constraints[i]
		for ; at < len(old) && old[at].Name != constraint.Name; at++ {
			r.withdraw(holding{old[at], r.dealt[at]})
		}
		if at < len(old) && old[at].Table == constraint.Table && slices.Equal(old[at].Scope, constraint.Scope) {
			dealt[i] = r.dealt[at]
			at++
		} else {
			dealt[i] = r.deal(*constraint)
		}
	}
	for ; at < len(old); at++ {
		r.withdraw(holding{old[at], r.dealt[at]})
	}
	r.problem, r.dealt = next, dealt
}

func (r *revision) dealStart(task Task) {
	start := r.lastValues
	if len(task.Start) == 0 || len(r.last) == 0 || &task.Start[0] != &r.last[0] {
		start, _ = job.StartValues(task.Start, r.names, r.domains)
	}
	cost := task.changeCost()
	repriced := (cost == nil) != (r.changeCost == nil) || cost != nil && *cost != *r.changeCost
	if r.changeCost = cost; cost != nil && r.stays == nil {
		r.stays = make([]holding, len(start))
	}
	for variable, value := range start {
		if value != r.start[variable] || repriced {
			r.start[variable] = value
			r.restart(variable)
		}
	}
}

// restart gives an agent its value to start from, and the cost of leaving that.
func (r *revision) restart(variable int) {
	s, value := &r.seats[variable], r.start[variable]
	s.Role.Start = nil
	if value >= 0 {
		s.Role.Start = &r.start[variable]
	}
	r.hand(s, s.Held)
	if r.stays != nil && r.stays[variable].dealt != nil {
		r.withdraw(r.stays[variable])
		r.stays[variable] = holding{}
	}
	if r.changeCost != nil && value != job.New {
		stay := job.Stay(variable, value, *r.changeCost)
		r.stays[variable] = holding{stay, r.deal(stay)}
	}
}

func (r *revision) deal(constraint model.Constraint) *messages.Constraint {
	r.added = append(r.added, constraint)
	constraint = constraint.Anchored(0)
	scope := make([]algorithm.ID, len(constraint.Scope))
	for i, variable := range constraint.Scope {
		scope[i] = algorithm.ID(variable)
	}
	encoded := r.encoder.Encode(constraint.Table, r.problem.Sizes(constraint.Scope), scope)
	holder := r.lowest(scope)
	r.unfit = r.unfit || slices.ContainsFunc(scope, func(id algorithm.ID) bool {
		return id != holder.Role.Id && !slices.Contains(holder.Role.Separator, id)
	})
	r.hand(holder, append(holder.Held, encoded))
	return encoded
}

func (r *revision) withdraw(held holding) {
	r.removed = append(r.removed, held.Constraint)
	holder := r.lowest(held.dealt.Scope)
	r.hand(holder, slices.DeleteFunc(holder.Held, func(other *messages.Constraint) bool { return other == held.dealt }))
}

func (c *crew) hand(s *seat, constraints []*messages.Constraint) {
	s.Hold(constraints)
	c.wakeRising(s)
}

func (c *crew) lowest(scope []algorithm.ID) *seat {
	return &c.seats[slices.MaxFunc(scope, func(a, b algorithm.ID) int { return int(c.seats[a].depth - c.seats[b].depth) })]
}
