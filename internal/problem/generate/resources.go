package generate

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/spf13/pflag"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
)

// In these classes owners share resources. Their hard limits are set from a hidden plan, so that a solution exists.
const (
	longestRun   = 4  // slots of a job, in Power
	heaviestItem = 20 // a job's power, or a load's weight
	// spareRoom is the percentage by which a capacity is above what the hidden plan uses. More would rarely bind.
	spareRoom = 5
	// missingPenalty is what each person missing from a shift costs: more than any wish.
	missingPenalty = 3 * highestCost
)

func (c Class) sharesResources() bool {
	return slices.Contains([]string{Power, Haulage, Roster}, c.Name)
}

func (c *Class) addResourceFlags(flags *pflag.FlagSet) {
	flags.IntVar(&c.Owners, "owners", c.Owners, "number of owners")
	switch c.Name {
	case Power:
		flags.IntVar(&c.Values, "slots", c.Values, "number of time slots in which a job may start")
	case Haulage:
		flags.IntVar(&c.Values, "trucks", c.Values, "number of trucks")
	case Roster:
		flags.IntVar(&c.Values, "values", c.Values, "number of shifts in a day, and one more for a day off")
		flags.IntVar(&c.Days, "days", c.Days, "number of days; each person has a variable for each")
	}
}

func (c Class) resourceFault() string {
	switch {
	case !c.sharesResources():
		return ""
	case c.Owners < 1 || c.Owners > c.Variables:
		return "the number of owners must be from 1 to that of the variables"
	case c.Variables > limits.SumArity:
		return fmt.Sprintf("the number of variables must be from 1 to %d", limits.SumArity)
	case c.Name == Roster && (c.Days < 1 || c.Variables%c.Days != 0 || c.Values < 2):
		return "a roster needs 2 values or more, and a number of variables that is a multiple of the days"
	}
	return ""
}

// resources adds one class's constraints to a problem that has its variables.
type resources struct {
	Class
	ctx     context.Context
	random  *rand.Rand
	problem *model.Problem
	err     error
}

func (c Class) addResources(ctx context.Context, random *rand.Rand, problem *model.Problem) error {
	r := &resources{Class: c, ctx: ctx, random: random, problem: problem}
	for variable := range problem.Variables {
		problem.Variables[variable].Owner = fmt.Sprint("owner", c.ownerOf(variable))
	}
	switch c.Name {
	case Power:
		r.power()
	case Haulage:
		r.haulage()
	default:
		r.roster()
	}
	return r.err
}

// ownerOf deals out the variables in turn, and in a roster the people.
func (c Class) ownerOf(variable int) int { return variable / max(c.Days, 1) % c.Owners }

func (r *resources) addTable(name string, table *model.Table, scope ...int) {
	r.problem.Constraints = append(r.problem.Constraints, model.Constraint{Name: name, Scope: scope, Table: table})
}

func (r *resources) addSum(name string, draft *model.SumDraft) {
	if r.err == nil {
		r.err = r.ctx.Err()
	}
	if r.err != nil {
		return
	}
	var sum model.Constraint
	sum, r.err = draft.Constraint(r.problem)
	sum.Name = name
	r.problem.Constraints = append(r.problem.Constraints, sum)
}

// capacity gathers a resource's terms, and what the hidden plan uses of it.
type capacity struct {
	draft   model.SumDraft
	planned int
}

func (c *capacity) add(variable, value, weight int, planned bool) {
	c.draft.Add(variable, value, *whole(weight))
	if planned {
		c.planned += weight
	}
}

// addCapacities gives a group of resources one size, which the busiest of the hidden plan fits.
func (r *resources) addCapacities(prefix string, group []capacity) {
	busiest := 0
	for i := range group {
		busiest = max(busiest, group[i].planned)
	}
	for i := range group {
		group[i].draft.AtMost = whole(busiest + busiest*spareRoom/100)
		r.addSum(fmt.Sprint(prefix, i), &group[i].draft)
	}
}

// emptiest returns the one of the first so many resources that the hidden plan has used least.
func emptiest(group []capacity, count int) (best int) {
	for i := range count {
		if group[i].planned < group[best].planned {
			best = i
		}
	}
	return best
}

func whole(number int) *model.Cost { return new(model.IntCost(int64(number))) }

// power has jobs choose when to start. All want the cheap slots, but the grid and each owner's site have a capacity.
func (r *resources) power() {
	slots := r.Values + longestRun - 1
	tariff := make([]int, slots)
	for slot := range tariff {
		tariff[slot] = 1 + r.random.IntN(9)
	}
	grid, sites := make([]capacity, slots), make([][]capacity, r.Owners)
	for owner := range sites {
		sites[owner] = make([]capacity, slots)
	}
	for job := range r.Variables {
		length, power := 1+r.random.IntN(longestRun), 1+r.random.IntN(heaviestItem)
		wanted, planned := r.random.IntN(r.Values), emptiest(grid, r.Values)
		costs := make([]model.Cost, r.Values)
		for start := range costs {
			cost := 2 * max(start-wanted, wanted-start)
			for slot := start; slot < start+length; slot++ {
				cost += power * tariff[slot]
				grid[slot].add(job, start, power, start == planned)
				sites[r.ownerOf(job)][slot].add(job, start, power, start == planned)
			}
			costs[start] = *whole(cost)
		}
		r.addTable(fmt.Sprint("cost", job), model.NewDense(costs), job)
	}
	r.addCapacities("grid", grid)
	for owner, site := range sites {
		r.addCapacities(fmt.Sprintf("site%d_", owner), site)
	}
}

// haulage has loads choose a truck, which carries only so much. A later truck is dearer for each unit of weight.
func (r *resources) haulage() {
	trucks := make([]capacity, r.Values)
	for load := range r.Variables {
		weight, planned := 1+r.random.IntN(heaviestItem), emptiest(trucks, r.Values)
		costs := make([]model.Cost, r.Values)
		for truck := range trucks {
			costs[truck] = *whole(weight*truck + r.random.IntN(highestCost+1))
			trucks[truck].add(load, truck, weight, truck == planned)
		}
		r.addTable(fmt.Sprint("cost", load), model.NewDense(costs), load)
	}
	r.addCapacities("truck", trucks)
}

// roster has people take a shift on each day, or the value 0 for none. They work up to five days in seven, and never the
// first shift after the last. The cover that they share is soft, so a plan in which nobody works is allowed.
func (r *resources) roster() {
	people, shifts := r.Variables/r.Days, r.Values-1
	rest := model.NewSparse(2, model.Cost{}, []int32{int32(shifts), 1}, []model.Cost{model.Forbidden()})
	cover := make([]model.SumDraft, r.Days*shifts)
	for person := range people {
		workload := model.SumDraft{AtMost: whole((r.Days*(3+r.random.IntN(3)) + 6) / 7)}
		for day := range r.Days {
			variable := person*r.Days + day
			r.addTable(fmt.Sprint("wish", variable), uniformTable(r.random, r.Values, 0, highestCost), variable)
			if day > 0 && shifts > 1 {
				r.addTable(fmt.Sprint("rest", variable), rest, variable-1, variable)
			}
			for shift := range shifts {
				workload.Add(variable, 1+shift, *whole(1))
				cover[day*shifts+shift].Add(variable, 1+shift, *whole(1))
			}
		}
		r.addSum(fmt.Sprint("workload", person), &workload)
	}
	for i := range cover {
		cover[i].AtLeast, cover[i].PenaltyUnder = whole(max(1, people/(2*shifts)+r.random.IntN(2))), whole(missingPenalty)
		r.addSum(fmt.Sprintf("cover%d_%d", i/shifts, 1+i%shifts), &cover[i])
	}
}
