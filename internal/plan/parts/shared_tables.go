package parts

// Prices take hundreds of round trips to settle a table between two owners, where a pseudo-tree takes a few. So if owners
// have such tables and the whole stays narrow, their shared sums become tables too: each owner's total is a hidden
// variable, which a table at home ties to its terms. Its values are a range, made of what the supervisor knows already.

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// mostNarrowEntries bounds the pseudo-tree's exact tables together. More would take longer to send than prices to settle.
const mostNarrowEntries = 1 << 23

// WithSumsAsTables returns the union with tables in place of its shared sums if it stays narrow, and otherwise itself.
// An algorithm that takes sums keeps them unless owners have tables in common.
func (u *Union) WithSumsAsTables(ctx context.Context, takesSums bool) *Union {
	if len(u.Shared) == 0 || takesSums && !slices.ContainsFunc(u.Outline.Graph.Scopes, u.spansOwners) {
		return u
	}
	narrow := u.detached()
	narrow.Outline.Summed = slices.DeleteFunc(narrow.Outline.Summed, func(s job.Summed) bool { return s.Shared })
	var room model.TableRoom
	for _, summed := range narrow.Outline.Summed {
		if room.Take(summed.Name, narrow.sizes(summed.Scope), summed.Different) != nil {
			return u
		}
	}
	for _, sharing := range u.Shared {
		if narrow.addTotals(sharing, &room) != nil {
			return u
		}
	}
	graph, _ := narrow.Outline.Shape()
	forest, err := ordering.UsefulTree(ctx, graph, ordering.Auto, 1)
	if err != nil {
		return u
	}
	entries := 0
	for variable, separator := range forest.Separator {
		entries += min(model.TupleCount(narrow.sizes(append(slices.Clip(separator), int32(variable)))), mostNarrowEntries+1)
	}
	if entries > mostNarrowEntries {
		return u
	}
	return narrow
}

func (u *Union) spansOwners(scope []int32) bool {
	return slices.ContainsFunc(scope, func(agent int32) bool { return u.Owner[agent] != u.Owner[scope[0]] })
}

func (u *Union) sizes(scope []int32) []int {
	sizes := make([]int, len(scope))
	for i, agent := range scope {
		sizes[i] = int(u.Outline.Graph.Sizes[agent])
	}
	return sizes
}

// detached returns a union to which agents and scopes may be added.
func (u *Union) detached() *Union {
	own := *u
	own.Parts, own.Owner = slices.Clone(u.Parts), slices.Clip(u.Owner)
	outline, graph := &own.Outline, &own.Outline.Graph
	outline.Summed, outline.Domains = slices.Clone(outline.Summed), slices.Clip(outline.Domains)
	graph.Names, graph.Sizes, graph.Scopes = slices.Clip(graph.Names), slices.Clip(graph.Sizes), slices.Clip(graph.Scopes)
	for p, part := range own.Parts {
		own.Parts[p].totals = make([]*messages.PartTotal, len(part.Sums))
	}
	return &own
}

// addTotals adds an agent for each owner's total, and the sum on those. It fails if a table would be too large.
func (u *Union) addTotals(sharing *Sharing, room *model.TableRoom) error {
	draft, problem := sharing.standIn.Limits().Draft(sharing.standIn.Decimals), &model.Problem{Maximize: u.Outline.Maximize}
	var totals []int32
	for _, share := range sharing.Shares {
		part := &u.Parts[share.Part]
		least, most := sharing.rangeOf(share)
		if most-least >= MostTotals {
			return errors.New("a total has too many values")
		}
		domain := model.Range(int(most - least + 1))
		agent := u.addAgent(share.Part, fmt.Sprintf("%s (%s's total)", sharing.Name, part.Name), domain)
		part.totals[share.Index] = &messages.PartTotal{Agent: agent, Least: least, Size: int32(len(domain.Values))}
		addTotalTerm(draft, len(problem.Variables), part.totals[share.Index], int(share.Decimals), 1)
		problem.Variables, totals = append(problem.Variables, model.Variable{Domain: domain}), append(totals, agent)
		scope := []int32{agent}
		for _, variable := range share.Scope {
			scope = append(scope, part.Agents[variable])
		}
		if err := room.Take(sharing.Name, u.sizes(scope), false); err != nil {
			return err
		}
		u.Outline.Graph.Scopes = append(u.Outline.Graph.Scopes, scope)
	}
	sum, err := draft.Constraint(problem)
	if err != nil {
		return err
	}
	sum.Scope = nil
	for _, agent := range totals {
		sum.Scope = append(sum.Scope, int(agent))
	}
	u.Outline.OnTotals = append(u.Outline.OnTotals, sum)
	u.Outline.Graph.Scopes = append(u.Outline.Graph.Scopes, totals)
	u.Outline.Homes, u.Outline.Owners = u.Owner, u.Owner
	return room.Take(sharing.Name, u.sizes(totals), false)
}

// rangeOf encloses an owner's total, in its own decimals, in every plan that keeps to a hard upper limit.
func (s *Sharing) rangeOf(share Share) (least, most int64) {
	least, most = 1-1<<share.BitsBelow, 1<<share.BitsAbove-1
	over := s.standIn.Over
	if over == nil || !over.Penalty.IsForbidden() {
		return least, most
	}
	room := big.NewInt(over.Total)
	for _, other := range s.Shares {
		if other.Part != share.Part {
			room.Add(room, new(big.Int).Mul(big.NewInt(1<<other.BitsBelow-1), s.unitOf(other)))
		}
	}
	return least, max(least, min(most, room.Div(room, s.unitOf(share)).Int64()))
}

// addTotalTerm adds a variable that stands for a total in so many decimals, or with a sign of -1 subtracts it.
func addTotalTerm(draft *model.SumDraft, variable int, total *messages.PartTotal, decimals int, sign int64) {
	own := model.Sum{Decimals: decimals}
	for value := range int(total.Size) {
		draft.Add(variable, value, own.Amount(sign*(total.Least+int64(value))))
	}
}

// withTotalVariables returns the part's problem with a variable for each of its totals, which a sum ties to its terms.
func (h *Holder) withTotalVariables(totals []*messages.PartTotal) (*model.Problem, error) {
	misfit := errors.New("the plan does not fit the part's shared sums")
	if len(totals) != len(h.part.Shared) {
		return nil, misfit
	}
	problem := h.problem
	problem.Variables, problem.Constraints = slices.Clip(problem.Variables), slices.Clip(problem.Constraints)
	var room model.TableRoom
	for i, shared := range h.part.Shared {
		if totals[i].Size < 1 || totals[i].Size > MostTotals {
			return nil, misfit
		}
		draft := model.SumDraft{AtLeast: &model.Cost{}, AtMost: &model.Cost{}}
		draft.AddTerms(shared.Constraint)
		addTotalTerm(&draft, len(problem.Variables), totals[i], shared.Sum.Decimals, -1)
		problem.Variables = append(problem.Variables, model.Variable{Domain: model.Range(int(totals[i].Size))})
		setter, err := draft.Constraint(&problem)
		if err != nil || room.Take(shared.Name, problem.Sizes(setter.Scope), false) != nil {
			return nil, misfit
		}
		problem.Constraints = append(problem.Constraints, setter)
	}
	return &problem, nil
}
