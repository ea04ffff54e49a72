package parts

// This file gives a private job tables in place of sums. An owner's total in a shared sum becomes a boundary variable,
// and a long sum of its own a chain of running totals in its interior.

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

const (
	// MostTotals is how many values a total may have. Two of them already make a table of a million entries.
	MostTotals = 1 << 10
	// mostUnchained is the size up to which a sum becomes one table, which is then no larger than a chain's.
	mostUnchained = 1 << 12
)

// Total is an owner's total in a shared sum.
type Total struct {
	model.SharedSum
	// Values has the total that each value of its variable stands for. They are secret. The variable may have a few more
	// values, which are forbidden. If there would be over MostTotals, this is nil.
	Values   []int64
	variable int
}

// withTotals adds a variable for each of a part's shared sums, and a sum of its own that sets it.
func withTotals(part *formats.Part) (private *formats.Part, totals []Total) {
	private, problem := detached(part)
	private.Shared = nil
	for _, shared := range part.Shared {
		total := Total{SharedSum: shared, Values: []int64{0}}
		for column, size := range problem.Sizes(shared.Scope) {
			total.Values = extend(total.Values, shared.Sum.Terms[column], size, func(int64) bool { return true })
		}
		total.variable = addVariable(private, fmt.Sprintf("%s (%s's total)", shared.Name, part.Name), model.Range(blurred(len(total.Values))))
		if setter, err := total.setter(problem); err == nil {
			problem.Constraints = append(problem.Constraints, setter)
		} else {
			total.Values = nil
		}
		totals = append(totals, total)
	}
	slices.SortFunc(totals, func(a, b Total) int { return cmp.Compare(a.Name, b.Name) })
	if len(private.Owned) == 0 { // its constants need a variable
		addVariable(private, "", model.Range(1))
	}
	return private, totals
}

// blurred rounds a count up to 2 or 3 times a power of two. Coarser steps would hide more, and cost far more in a wide table.
func blurred(count int) int {
	step := 1 << max(bits.Len(uint(count))-2, 0)
	return max(2, (count+step-1)/step*step)
}

// setter returns the equality of the variable and the owner's terms.
func (t Total) setter(problem *model.Problem) (model.Constraint, error) {
	if t.Values == nil {
		return model.Constraint{}, fmt.Errorf("it has over %d totals", MostTotals)
	}
	draft := model.SumDraft{AtLeast: &model.Cost{}, AtMost: &model.Cost{}}
	draft.AddTerms(t.Constraint)
	unreached := slices.Max(t.Values) + 1
	for value := range problem.Variables[t.variable].Domain.Values {
		total := unreached
		if value < len(t.Values) {
			total = t.Values[value]
		}
		draft.Add(t.variable, value, t.Sum.Amount(-total))
	}
	return draft.Constraint(problem)
}

// extend returns the totals that one more term leads to and that are wanted, in ascending order. It returns nil for
// more than MostTotals, and so it does from then on.
func extend(totals []int64, term model.Term, size int, wanted func(int64) bool) (next []int64) {
	weights := slices.Clone(term.Weights)
	if len(weights) < size {
		weights = append(weights, 0)
	}
	slices.Sort(weights)
	for _, weight := range slices.Compact(weights) {
		for _, total := range totals {
			if wanted(total + weight) {
				next = append(next, total+weight)
			}
		}
		slices.Sort(next)
		if next = slices.Compact(next); len(next) > MostTotals {
			return nil
		}
	}
	return next
}

// Tabulate replaces the sums of Problem by tables. It fails if one is too large, with an error that must stay on the node.
func (b *Boundary) Tabulate() (err error) {
	part, problem := detached(&formats.Part{Owned: b.Owned, Problem: b.Problem})
	owns := ownership(part)
	problem.Constraints = nil
	for _, constraint := range b.Problem.Constraints {
		// The owner learns its running totals, so they may count no other's variable.
		chains := constraint.Sum != nil && len(constraint.Scope) > 2 && !touchesOthers(constraint, owns) &&
			model.TupleCount(problem.Sizes(constraint.Scope)) > mostUnchained
		if !chains || !addChain(part, constraint) {
			problem.Constraints = append(problem.Constraints, constraint)
		}
	}
	b.Owned = part.Owned
	b.Problem, err = problem.WithoutSums()
	return err
}

// addChain adds a variable for the total after each of a sum's terms but the last, unless one has too many values or none.
func addChain(part *formats.Part, constraint model.Constraint) bool {
	problem, sum := part.Problem, constraint.Sum
	sizes, last := problem.Sizes(constraint.Scope), len(constraint.Scope)-1
	running := runningTotals(sum, sizes)
	if running == nil {
		return false
	}
	before := addVariable(part, "", model.Range(1))
	for column, variable := range constraint.Scope[:last] {
		after := addVariable(part, "", model.Range(len(running[column+1])))
		var tuples []int32
		for from, total := range running[column] {
			for value := range sizes[column] {
				if to, found := slices.BinarySearch(running[column+1], total+sum.Terms[column].Weight(value)); found {
					tuples = append(tuples, int32(from), int32(value), int32(to))
				}
			}
		}
		step := model.NewSparse(3, model.Forbidden(), tuples, make([]model.Cost, len(tuples)/3))
		problem.Constraints = append(problem.Constraints, model.Constraint{Scope: []int{before, variable, after}, Table: step})
		before = after
	}
	var costs []model.Cost
	for _, total := range running[last] {
		for value := range sizes[last] {
			costs = append(costs, sum.CostAt(total+sum.Terms[last].Weight(value), problem.Maximize))
		}
	}
	problem.Constraints = append(problem.Constraints, model.Constraint{Scope: []int{before, constraint.Scope[last]}, Table: model.NewDense(costs)})
	return true
}

// runningTotals returns those before each term, as far as the terms that are left can still meet the hard limits.
func runningTotals(sum *model.Sum, sizes []int) [][]int64 {
	hard := func(limit *model.Limit) bool { return limit != nil && limit.Penalty.IsForbidden() }
	least, most := sum.Reach(sizes)
	running := [][]int64{{0}}
	for column, term := range sum.Terms[:len(sizes)-1] {
		low, high := (&model.Sum{Terms: []model.Term{term}}).Reach(sizes[column:])
		least, most = least-low, most-high
		viable := func(total int64) bool {
			return (!hard(sum.Over) || total+least <= sum.Over.Total) && (!hard(sum.Under) || total+most >= sum.Under.Total)
		}
		next := extend(running[column], term, sizes[column], viable)
		if next == nil {
			return nil
		}
		running = append(running, next)
	}
	return running
}
