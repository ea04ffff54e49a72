package parts

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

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
	// part is as it was read. problem has copies too, and no constants.
	part    *formats.Part
	problem model.Problem
	// counted has the constraints that no other part surveys and totals.
	counted model.Problem
	keys    Keys
	// holding narrows the problem.
	holding *job.Holding
}

// Hold prepares a part.
func Hold(part *formats.Part, keys Keys) (*Holder, error) {
	copied, originals := withCopies(part)
	if len(copied.Owned) == 0 {
		return nil, errors.New("the part owns no variable")
	}
	h := hold(copied, keys)
	h.part = part
	for _, original := range originals {
		h.Outline.Originals = append(h.Outline.Originals, int32(original))
	}
	return h, nil
}

// hold takes a part that owns a variable.
func hold(part *formats.Part, keys Keys) *Holder {
	h := &Holder{
		Outline: outlineVariables(part), part: part, keys: keys,
		problem: model.Problem{Maximize: part.Problem.Maximize, Variables: part.Problem.Variables},
	}
	h.counted = h.problem
	byName := func(a, b int) int { return strings.Compare(h.problem.Variables[a].Name, h.problem.Variables[b].Name) }
	owns, sealer := ownership(part), newSealer(part.Problem)
	var hashes []byte
	var counts []bool
	for _, constraint := range part.Problem.Constraints {
		shape := &messages.PartConstraint{Name: constraint.Name, Kind: kindOf(constraint), Alone: constraint.Agent != ""}
		for _, variable := range constraint.Scope {
			shape.Scope = append(shape.Scope, int32(variable))
		}
		hash, common := sealer.hash(constraint), isCommon(constraint, owns)
		if common {
			shape.Seal = seal(keys.Common, hash)
		}
		h.Outline.Constraints, hashes = append(h.Outline.Constraints, shape), append(hashes, hash...)
		constraint = constraint.Anchored(part.Owned[0])
		h.problem.Constraints = append(h.problem.Constraints, constraint)
		counted := !common || owns[slices.MinFunc(constraint.Scope, byName)]
		counts = append(counts, counted)
		if counted {
			h.counted.Constraints = append(h.counted.Constraints, constraint)
		}
	}
	for _, shared := range part.Shared {
		h.Outline.Sums, hashes = append(h.Outline.Sums, outlineShared(shared)), append(hashes, sealer.hash(shared.Constraint)...)
	}
	h.holding = job.NewHolding(&h.problem)
	h.holding.Counts = func(constraint int) bool { return counts[constraint] }
	h.Outline.Seal, h.Outline.KeyCheck = seal(keys.Own, hashes), keys.check()
	h.Outline.Survey = encodeSurvey(scale.Take(&h.counted, h.counted.Constraints))
	return h
}

// OutlineFor returns the outline for a job with this aggregate. A sum needs no single cost, so it gets none.
func (h *Holder) OutlineFor(aggregate string) *messages.PartOutline {
	if aggregate == valuation.MaxName {
		return h.Outline
	}
	outline := proto.CloneOf(h.Outline)
	outline.Survey.Least, outline.Survey.Greatest = "", ""
	return outline
}

// Fill gives each share of a deployment its constraints.
func (h *Holder) Fill(ctx context.Context, deploy *messages.Deploy, chosen algorithm.Algorithm) error {
	plan := deploy.Part
	encoding, sound := decodeEncoding(deploy, h.problem.Maximize)
	if len(plan.GetAgents()) != len(h.problem.Variables) || !sound || !h.fitsSums(plan) {
		return errors.New("the plan does not fit the node's part")
	}
	problem, err := h.toDeal(plan)
	if err != nil {
		return err
	}
	shares := make(map[int32]*messages.Share, len(deploy.Shares))
	for _, share := range deploy.Shares {
		shares[share.GetRole().GetId()] = share
	}
	agents := slices.Clip(plan.Agents)
	for _, total := range plan.Totals {
		agents = append(agents, total.Agent)
	}
	for i, variable := range problem.Variables {
		share, owned := shares[agents[i]], i >= len(plan.Agents) || h.Outline.Variables[i].Owned
		if len(shares) > 0 && owned != (share != nil) ||
			share != nil && int(share.GetRole().GetSize()) != len(variable.Domain.Values) {
			return fmt.Errorf("the plan does not fit the variable %q of the node's part", variable.Name)
		}
	}
	dealer := job.Dealer{
		Algorithm: chosen,
		Encoding:  encoding,
		FirstSums: plan.FirstSums,
		AgentOf:   func(variable int) algorithm.ID { return agents[variable] },
		ShareOf:   func(agent algorithm.ID) *messages.Share { return shares[agent] },
	}
	return dealer.Deal(ctx, problem)
}

// toDeal returns the part on the kept values if the job is narrowed, and otherwise with its terms of shared sums.
func (h *Holder) toDeal(plan *messages.PartPlan) (*model.Problem, error) {
	kept, err := h.decodeKept(plan.Kept)
	if err != nil {
		return nil, err
	}
	if kept != nil {
		return h.holding.On(kept), nil
	}
	if len(plan.Totals) > 0 {
		return h.withTotalVariables(plan.Totals)
	}
	return h.withShared(plan.SharedDecimals)
}

// Evaluate answers a question about the constraints that the part counts.
func (h *Holder) Evaluate(ctx context.Context, question *messages.Evaluate) (*messages.Evaluation, error) {
	if len(question.Kept) > 0 {
		return h.remainder(ctx, question.Kept)
	}
	source := job.Local{Problem: &h.counted}
	if len(question.Values) == 0 {
		names, err := source.HardConstraints(ctx, question.Conflict)
		return &messages.Evaluation{HardConstraints: names}, err
	}
	operator, known := valuation.Named(question.Aggregate)
	values, fit := h.indexes(question.Values)
	if !known || !fit {
		return nil, errors.New("the assignment does not fit the node's part")
	}
	total, err := source.Total(ctx, values, operator)
	answer := &messages.Evaluation{Total: encodeNumber(total)}
	for _, shared := range h.part.Shared {
		answer.SumTotals = append(answer.SumTotals, shared.Sum.Total(shared.TupleOf(values)))
	}
	if err == nil && question.Audit != nil {
		err = h.audit(question.Audit, values, answer)
	}
	return answer, err
}
