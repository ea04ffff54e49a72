package parts

// This file handles the sums that owners share. A node shows which of its variables are in one, and later its total
// under an assignment. No weight leaves it.

import (
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// outlineShared shows how far an owner's total reaches only to a power of two: with one term, that would be the weight.
func outlineShared(shared model.SharedSum) *messages.PartSum {
	least, most := shared.Sum.Extremes()
	outline := &messages.PartSum{
		Name: shared.Name, Among: shared.Among, Limits: map[string]string{}, Decimals: int32(shared.Sum.Decimals),
		BitsBelow: int32(bits.Len64(uint64(-least))), BitsAbove: int32(bits.Len64(uint64(most))),
	}
	for key, amount := range shared.Sum.Limits() {
		outline.Limits[key] = amount.String()
	}
	for _, variable := range shared.Scope {
		outline.Scope = append(outline.Scope, int32(variable))
	}
	return outline
}

// withShared returns the part's problem with its own terms in each shared sum, counted in the decimals of all.
// Its limits are those of all too, so it is for dealing only.
func (h *Holder) withShared(decimals []int32) (*model.Problem, error) {
	if len(decimals) != len(h.part.Shared) {
		return nil, errors.New("the plan does not fit the part's shared sums")
	}
	problem := h.problem
	problem.Constraints = slices.Clip(problem.Constraints)
	for i, shared := range h.part.Shared {
		draft := shared.Sum.Limits().Draft(int(min(decimals[i], mostDecimals)))
		draft.AddTerms(shared.Constraint)
		constraint, err := draft.Constraint(&problem)
		if err != nil || constraint.Sum.Decimals != int(decimals[i]) {
			return nil, fmt.Errorf("the plan does not fit the sum %q", shared.Name)
		}
		problem.Constraints = append(problem.Constraints, constraint)
	}
	return &problem, nil
}

// Sharing is a sum that some of a union's parts share.
type Sharing struct {
	Name   string
	Shares []Share
	// Scope lists the agents of all.
	Scope []int32
	// standIn has the sum's limits and decimals, and reaches at least as far. It is nil in a private job.
	standIn *model.Sum
}

// Share is one part's place in a Sharing.
type Share struct {
	*messages.PartSum
	// Part indexes the union's parts, and Index that part's sums.
	Part, Index int
}

// uniteShared checks that each shared sum is in just the parts that it names, with the same limits.
func (u *Union) uniteShared() {
	u.Totals = u.gather((*messages.PartOutline).GetTotals)
	for _, sharing := range u.Totals {
		u.Outline.Graph.Scopes = append(u.Outline.Graph.Scopes, sharing.Scope)
	}
	u.Shared = u.gather((*messages.PartOutline).GetSums)
	for p := range u.Parts {
		part := &u.Parts[p]
		part.shared = make([]*Sharing, len(part.Sums))
		part.summed = append(part.summed, make([]int, len(part.Sums))...)
	}
	for _, sharing := range u.Shared {
		u.surveyShared(sharing)
		for _, share := range sharing.Shares {
			part := &u.Parts[share.Part]
			part.shared[share.Index] = sharing
			part.summed[len(part.summed)-len(part.Sums)+share.Index] = len(u.Outline.Summed)
		}
		u.Outline.Summed = append(u.Outline.Summed, job.Summed{Name: sharing.Name, Scope: sharing.Scope, Shared: true})
	}
}

// gather joins the parts' sums by name.
func (u *Union) gather(sumsOf func(*messages.PartOutline) []*messages.PartSum) (all []*Sharing) {
	known := map[string]*Sharing{}
	for p, part := range u.Parts {
		for index, sum := range sumsOf(part.PartOutline) {
			if known[sum.Name] == nil {
				known[sum.Name] = &Sharing{Name: sum.Name}
				all = append(all, known[sum.Name])
			}
			sharing := known[sum.Name]
			sharing.Shares = append(sharing.Shares, Share{sum, p, index})
			for _, variable := range sum.Scope {
				sharing.Scope = append(sharing.Scope, part.Agents[variable])
			}
		}
	}
	for _, sharing := range all {
		u.checkAmong(sharing)
	}
	return all
}

func (u *Union) checkAmong(sharing *Sharing) {
	first := sharing.Shares[0]
	for _, other := range sharing.Shares[1:] {
		if !slices.Equal(first.Among, other.Among) {
			u.disagreeOn(sharing, other, "among")
			return
		}
	}
	for _, owner := range first.Among {
		among := fmt.Sprintf("the sum %q is among %s", sharing.Name, strings.Join(first.Among, ", "))
		switch part := slices.IndexFunc(u.Parts, func(part Member) bool { return part.Name == owner }); {
		case part < 0:
			u.faults = append(u.faults, incomplete{disagreement("%s, but no node holds the part %q: start it", among, owner)})
		case !slices.ContainsFunc(sharing.Shares, func(share Share) bool { return share.Part == part }):
			u.disagree(`%s, but the part %q does not have it with "among"`, among, owner)
		}
	}
}

func (u *Union) disagreeOn(sharing *Sharing, other Share, key string) {
	u.disagree("the parts %q and %q give the sum %q a different %q", u.Parts[sharing.Shares[0].Part].Name, u.Parts[other.Part].Name, sharing.Name, key)
}

// surveyShared makes the sum's stand-in, which has two terms for each owner: as far as that reaches below 0, and above.
func (u *Union) surveyShared(sharing *Sharing) {
	limits := decodeLimits(sharing.Shares[0].PartSum)
	var decimals int32
	for _, share := range sharing.Shares {
		if key := limits.Difference(decodeLimits(share.PartSum)); key != "" {
			u.disagreeOn(sharing, share, key)
		}
		decimals = max(decimals, share.Decimals)
	}
	draft, problem := limits.Draft(int(decimals)), &model.Problem{Maximize: u.Outline.Maximize}
	for _, share := range sharing.Shares {
		own := model.Sum{Decimals: int(share.Decimals)}
		for _, reach := range []int64{1 - 1<<share.BitsBelow, 1<<share.BitsAbove - 1} {
			draft.Add(len(problem.Variables), 1, own.Amount(reach))
			problem.Variables = append(problem.Variables, model.Variable{Domain: model.Range(2)})
		}
	}
	standIn, err := draft.Constraint(problem)
	if err != nil {
		u.disagree("the shared sum %q: %v", sharing.Name, err)
		return
	}
	sharing.standIn = standIn.Sum
	u.Outline.Survey = u.Outline.Survey.Merge(scale.Take(problem, []model.Constraint{standIn}))
}

func decodeLimits(sum *messages.PartSum) model.SumLimits {
	limits := model.SumLimits{}
	for key, text := range sum.Limits {
		limits[key], _ = model.ParseCost(text) // soundShared has tried it
	}
	return limits
}

// soundShared checks the numbers in a part's shared sums.
func soundShared(outline *messages.PartOutline) bool {
	const mostBits = 62
	names := map[string]bool{}
	for _, sum := range slices.Concat(outline.Sums, outline.Totals) {
		foreign := func(variable int32) bool {
			return variable < 0 || int(variable) >= len(outline.Variables) || !outline.Variables[variable].Owned
		}
		if names[sum.Name] || len(sum.Scope) == 0 || slices.ContainsFunc(sum.Scope, foreign) || !slices.Contains(sum.Among, outline.Name) ||
			min(sum.Decimals, sum.BitsBelow, sum.BitsAbove) < 0 || max(sum.BitsBelow, sum.BitsAbove) > mostBits || sum.Decimals > mostDecimals {
			return false
		}
		names[sum.Name] = true
		for _, text := range sum.Limits {
			if _, err := model.ParseCost(text); err != nil {
				return false
			}
		}
	}
	return !slices.ContainsFunc(outline.Totals, func(total *messages.PartSum) bool { return len(total.Scope) != 1 })
}

// cost returns what the sum costs at the owners' totals.
func (s *Sharing) cost(answers []*messages.Evaluation, maximize bool) (model.Cost, error) {
	var total int64
	for _, share := range s.Shares {
		totals := answers[share.Part].GetSumTotals()
		if share.Index >= len(totals) {
			return model.Cost{}, errMalformed
		}
		own := totals[share.Index]
		if own <= -1<<share.BitsBelow || own >= 1<<share.BitsAbove { // within those, the stand-in shows that nothing overflows
			return model.Cost{}, errMalformed
		}
		total += new(big.Int).Mul(big.NewInt(own), s.unitOf(share)).Int64()
	}
	return s.standIn.CostAt(total, maximize), nil
}

// unitOf returns how many of the sum's units one of an owner's is.
func (s *Sharing) unitOf(share Share) *big.Int {
	return model.PowerOfTen(s.standIn.Decimals - int(share.Decimals)).Num()
}

// IsHard reports whether the sum has a limit without a penalty.
func (s *Sharing) IsHard() bool {
	hard := func(limit *model.Limit) bool { return limit != nil && limit.Penalty.IsForbidden() }
	return hard(s.standIn.Under) || hard(s.standIn.Over)
}
