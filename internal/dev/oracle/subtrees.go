package oracle

import (
	"fmt"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// Subtrees holds the optimum of each agent's subtree under each of its contexts, in the search's units.
type Subtrees struct {
	shares []*messages.Share
	top    int64
	// optima is indexed by agent, then by the values of its separator as the digits of a number.
	optima [][]int64
	// Optimum is that of the whole problem, or top if there is no solution, and Best an assignment that has it.
	Optimum int64
	Best    []int
}

// EnumerateSubtrees tries every assignment of the agents that have these shares. With sums the ordering is no pseudo-tree,
// so only the optima of whole components mean anything.
func EnumerateSubtrees(shares []*messages.Share, operator valuation.Operator, top int64) *Subtrees {
	s := &Subtrees{shares: shares, top: top, optima: make([][]int64, len(shares)), Optimum: top, Best: make([]int, len(shares))}
	sizes, lowestFirst := make([]int, len(shares)), make([]*messages.Share, len(shares))
	for id, share := range shares {
		contexts := 1
		for _, size := range share.Role.SeparatorSizes {
			contexts *= int(size)
		}
		sizes[id], s.optima[id], lowestFirst[id] = int(share.Role.Size), slices.Repeat([]int64{top}, contexts), share
	}
	slices.SortFunc(lowestFirst, func(a, b *messages.Share) int { return int(a.Role.Height - b.Role.Height) })
	// totals holds the whole problem's, then each subtree's.
	values, totals := make([]int, len(shares)), make([]int64, len(shares)+1)
	summed := slices.ContainsFunc(shares, func(share *messages.Share) bool { return len(share.Terms) > 0 })
	for more := true; more; more = model.NextTuple(values, sizes) {
		clear(totals)
		chargeSums(shares, values, totals[1:])
		for _, share := range lowestFirst {
			role, total := share.Role, totals[share.Role.Id+1]
			for _, constraint := range share.Constraints {
				if summed && constraint.Scope[0] == role.Id || !summed && isLowest(role, constraint.Scope) {
					total = operator.Combine(total, costOf(constraint, values, sizes))
				}
			}
			optimum := &s.optima[role.Id][indexOf(role.Separator, values, sizes)]
			*optimum, totals[role.Parent+1] = min(*optimum, total), operator.Combine(totals[role.Parent+1], total)
		}
		if totals[0] < s.Optimum {
			s.Optimum = totals[0]
			copy(s.Best, values)
		}
	}
	return s
}

// chargeSums adds each sum's penalty to the cost of one of its agents.
func chargeSums(shares []*messages.Share, values []int, costs []int64) {
	type tally struct {
		sum   *messages.Sum
		agent int
		total int64
	}
	var tallies []tally
	for id, share := range shares {
		for _, term := range share.Terms {
			tallies = append(tallies, make([]tally, max(0, int(term.Sum.Id)+1-len(tallies)))...)
			t := &tallies[term.Sum.Id]
			*t = tally{term.Sum, id, t.total + algorithm.Weight(term, int32(values[id]))}
		}
	}
	for _, t := range tallies {
		if t.sum != nil {
			costs[t.agent] = algorithm.Add(costs[t.agent], algorithm.Penalty(t.sum, t.total))
		}
	}
}

// Audit reports a claim that is false.
func (s *Subtrees) Audit(claim algorithm.Claim) error {
	least, greatest := s.extremes(claim, 0, 0)
	if min(claim.Lower, s.top) > least || claim.Upper < s.top && claim.Upper < greatest {
		return fmt.Errorf("the claim %+v is false: the optima lie from %d to %d, and %d is infinite", claim, least, greatest, s.top)
	}
	return nil
}

// extremes returns the range of the optima that a claim covers, given the index of the separator's first values.
func (s *Subtrees) extremes(claim algorithm.Claim, position, index int) (least, greatest int64) {
	role := s.shares[claim.Subtree].Role
	if position == len(role.Separator) {
		return s.optima[role.Id][index], s.optima[role.Id][index]
	}
	size := int(role.SeparatorSizes[position])
	if value, given := claim.Context[role.Separator[position]]; given {
		return s.extremes(claim, position+1, index*size+int(value))
	}
	least = s.top
	for value := range size {
		low, high := s.extremes(claim, position+1, index*size+value)
		least, greatest = min(least, low), max(greatest, high)
	}
	return least, greatest
}

func costOf(constraint *messages.Constraint, values, sizes []int) int64 {
	if !constraint.Sparse {
		return constraint.Costs[indexOf(constraint.Scope, values, sizes)]
	}
	arity := len(constraint.Scope)
	for row, cost := range constraint.Costs {
		if slices.EqualFunc(constraint.Scope, constraint.Tuples[row*arity:][:arity], func(id, value int32) bool { return values[id] == int(value) }) {
			return cost
		}
	}
	return constraint.Fallback
}

func indexOf(variables []int32, values, sizes []int) (index int) {
	for _, id := range variables {
		index = index*sizes[id] + values[id]
	}
	return index
}

// isLowest tells by the separator, where the solver tells by the neighbours.
func isLowest(role *messages.Role, scope []int32) bool {
	return !slices.ContainsFunc(scope, func(id int32) bool { return id != role.Id && !slices.Contains(role.Separator, id) })
}
