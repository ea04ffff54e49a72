package parts

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// mostDecimals is beyond what a double can have.
const mostDecimals = 400

// Holder is a part on its node. It never changes, so jobs share it.
type Holder struct {
	// Outline is all that leaves the node before the search.
	Outline *messages.PartOutline
	problem model.Problem
	// counted has the constraints that no other part surveys and totals.
	counted model.Problem
	limit   *model.Cost
}

// Hold prepares a part.
func Hold(part *formats.Part, keys Keys) (*Holder, error) {
	if len(part.Owned) == 0 {
		return nil, errors.New("the part owns no variable")
	}
	h := &Holder{
		Outline: outlineVariables(part),
		problem: model.Problem{Maximize: part.Problem.Maximize, Variables: part.Problem.Variables},
		limit:   part.Problem.Limit,
	}
	h.counted = h.problem
	foreign := func(variable int) bool { return !h.Outline.Variables[variable].Owned }
	byName := func(a, b int) int { return strings.Compare(h.problem.Variables[a].Name, h.problem.Variables[b].Name) }
	sealer := newSealer(part.Problem)
	var hashes []byte
	for _, constraint := range part.Problem.Constraints {
		shape, hash := &messages.PartConstraint{Name: constraint.Name}, sealer.hash(constraint)
		for _, variable := range constraint.Scope {
			shape.Scope = append(shape.Scope, int32(variable))
		}
		shape.Kind = kindOf(constraint)
		if slices.ContainsFunc(constraint.Scope, foreign) {
			shape.Seal = seal(keys.Common, hash)
		}
		h.Outline.Constraints, hashes = append(h.Outline.Constraints, shape), append(hashes, hash...)
		constraint = constraint.Anchored(part.Owned[0])
		h.problem.Constraints = append(h.problem.Constraints, constraint)
		if !foreign(slices.MinFunc(constraint.Scope, byName)) {
			h.counted.Constraints = append(h.counted.Constraints, constraint)
		}
	}
	h.Outline.Seal, h.Outline.KeyCheck = seal(keys.Own, hashes), keys.check()
	h.Outline.Survey = encodeSurvey(scale.Take(&h.counted, h.counted.Constraints))
	return h, nil
}

// Fill gives each share of a deployment its constraints.
func (h *Holder) Fill(ctx context.Context, deploy *messages.Deploy, chosen algorithm.Algorithm) error {
	plan := deploy.Part
	encoding, sound := decodeEncoding(deploy, h.problem.Maximize)
	if len(plan.GetAgents()) != len(h.problem.Variables) || !sound || !h.fitsSums(plan) {
		return errors.New("the plan does not fit the node's part")
	}
	shares := make(map[int32]*messages.Share, len(deploy.Shares))
	for _, share := range deploy.Shares {
		shares[share.GetRole().GetId()] = share
	}
	for i, variable := range h.problem.Variables {
		share := shares[plan.Agents[i]]
		if len(shares) > 0 && h.Outline.Variables[i].Owned != (share != nil) ||
			share != nil && int(share.GetRole().GetSize()) != len(variable.Domain.Values) {
			return fmt.Errorf("the plan does not fit the variable %q of the node's part", variable.Name)
		}
	}
	dealer := job.Dealer{
		Algorithm: chosen,
		Encoding:  encoding,
		FirstSums: plan.FirstSums,
		AgentOf:   func(variable int) algorithm.ID { return plan.Agents[variable] },
		ShareOf:   func(agent algorithm.ID) *messages.Share { return shares[agent] },
	}
	return dealer.Deal(ctx, &h.problem)
}

// Evaluate answers a question about the constraints that the part counts.
func (h *Holder) Evaluate(ctx context.Context, question *messages.Evaluate) (*messages.Evaluation, error) {
	source := job.Local{Problem: &h.counted}
	if len(question.Values) == 0 {
		names, err := source.HardConstraints(ctx, question.Conflict)
		return &messages.Evaluation{HardConstraints: names}, err
	}
	operator, known := valuation.Named(question.Aggregate)
	fits := func(value int32, variable model.Variable) bool {
		return value >= 0 && int(value) < len(variable.Domain.Values)
	}
	if !known || !slices.EqualFunc(question.Values, h.problem.Variables, fits) {
		return nil, errors.New("the assignment does not fit the node's part")
	}
	values := make([]int, len(question.Values))
	for i, value := range question.Values {
		values[i] = int(value)
	}
	total, err := source.Total(ctx, values, operator)
	return &messages.Evaluation{Total: encodeNumber(total)}, err
}
