package private

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

const ampleMemory = 1 << 28

// cut gives each variable to the owner that homes names, and every constant to the first.
func cut(whole *model.Problem, homes []int) []*formats.Part {
	cuts := make([]*formats.Part, slices.Max(homes)+1)
	for owner := range cuts {
		own := &model.Problem{Maximize: whole.Maximize, Limit: whole.Limit}
		part := &formats.Part{Name: fmt.Sprint("owner", owner), Count: len(cuts), Problem: own}
		mention := func(variable int) int {
			if !slices.Contains(own.Variables, whole.Variables[variable]) {
				own.Variables = append(own.Variables, whole.Variables[variable])
			}
			return slices.Index(own.Variables, whole.Variables[variable])
		}
		owns := func(variable int) bool { return homes[variable] == owner }
		for variable := range homes {
			if owns(variable) {
				part.Owned = append(part.Owned, mention(variable))
			}
		}
		for _, constraint := range whole.Constraints {
			if slices.ContainsFunc(constraint.Scope, owns) || len(constraint.Scope) == 0 && owner == 0 {
				copied := model.Constraint{Name: constraint.Name, Table: constraint.Table}
				for _, variable := range constraint.Scope {
					copied.Scope = append(copied.Scope, mention(variable))
				}
				own.Constraints = append(own.Constraints, copied)
			}
		}
		cuts[owner] = part
	}
	return cuts
}

// sent is a message that has left an agent.
type sent struct {
	from, to algorithm.ID
	message  algorithm.Message
}

// trial is a private solve in the simulator. Its first fields may be changed before run.
type trial struct {
	parts      []*formats.Part
	parameters map[string]string
	memory     int64
	faults     *messages.Faults
	random     io.Reader
	// tamper changes what an owner's node is told, and rewrite what its agent sends.
	tamper  func(*algorithm.Job, *parts.Seat)
	rewrite func(algorithm.Message) algorithm.Message

	public     *messages.PrivatePlan
	planned    int64
	transcript []sent
	feasible   bool
	values     map[string]int
}

func newTrial(cuts []*formats.Part, seed uint64) *trial {
	return &trial{parts: cuts, memory: ampleMemory, random: rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8)}), values: map[string]int{}}
}

type rewriting struct {
	algorithm.Runtime
	rewrite func(algorithm.Message) algorithm.Message
}

func (r rewriting) Send(to algorithm.ID, message algorithm.Message) {
	r.Runtime.Send(to, r.rewrite(message))
}

// run returns the first refusal.
func (tr *trial) run(ctx context.Context) (refused error) {
	plan, boundaries, err := tr.plan(ctx)
	if err != nil {
		return err
	}
	var builders []func(algorithm.Setup) algorithm.Machine
	var shares []*messages.Share
	for owner, part := range tr.parts {
		opened, err := job.Open(plan.Job, plan.Algorithm, plan.Operator)
		if err != nil {
			return err
		}
		seat := parts.Seat{
			Part: boundaries[owner], Agent: algorithm.ID(owner), Owners: slices.Clone(plan.Graph.Names), Memory: tr.memory, OwnMemory: ampleMemory,
			Refuse: func(reason error) { refused = reason },
			Keep: func(values []int32) {
				for i, variable := range part.Owned {
					tr.values[part.Problem.Variables[variable].Name] = int(values[i])
				}
			},
		}
		if tr.tamper != nil {
			tr.tamper(opened, &seat)
		}
		build, err := join(opened, seat, tr.random)
		if err != nil {
			return err
		}
		builders, shares = append(builders, build), append(shares, &messages.Share{Role: plan.Roles[owner]})
	}
	plan.Algorithm.New = func(setup algorithm.Setup) algorithm.Machine {
		if tr.rewrite != nil {
			setup.Runtime = rewriting{setup.Runtime, tr.rewrite}
		}
		return builders[setup.Role.Id](setup)
	}
	simulation, err := sim.New(ctx, plan, shares, sim.Options{Encode: true, Observe: func(_ int64, from, to algorithm.ID, message algorithm.Message) {
		if from != algorithm.Supervisor {
			tr.transcript = append(tr.transcript, sent{from, to, message})
		}
	}})
	for err == nil && refused == nil && !simulation.Referee.Ended() {
		err = simulation.Step()
	}
	switch {
	case refused != nil:
		return refused
	case err == nil && !simulation.Referee.Proved():
		return errSilent
	case err == nil:
		tr.feasible = simulation.Referee.Standing().Lower < plan.Job.Top
	}
	return err
}

var errSilent = errors.New("the agents fell silent")

func (tr *trial) plan(ctx context.Context) (*job.Plan, []*parts.Boundary, error) {
	boundaries, outlines := make([]*parts.Boundary, len(tr.parts)), make([]*messages.PartOutline, len(tr.parts))
	var passes [][]byte
	for range 2 {
		for i, part := range tr.parts {
			holder, err := parts.Hold(part, parts.Keys{})
			if err != nil {
				return nil, nil, err
			}
			boundaries[i] = holder.Boundary(passes)
			outlines[i] = boundaries[i].Outline
		}
		passes = parts.Passes(outlines)
	}
	union, err := parts.Unite(outlines)
	if err != nil {
		return nil, nil, err
	}
	settings := job.Settings{Order: ordering.Auto, Seed: 1, Parameters: tr.parameters, Memory: tr.memory}
	common, planned, err := makePlan(ctx, union, settings)
	if err != nil {
		return nil, nil, err
	}
	tr.public, tr.planned = common.(*messages.PrivatePlan), planned
	chosen := describe()
	chosen.Prepare = func(context.Context, *algorithm.Job, algorithm.Shape) (algorithm.Plan, error) {
		return algorithm.Plan{Common: common}, nil
	}
	plan, err := job.NewPlan(&union.ByOwner().Outline, settings, chosen, valuation.Sum())
	if err != nil {
		return nil, nil, err
	}
	plan.Job.Faults, plan.Job.Lossy = tr.faults, tr.faults != nil
	return plan, boundaries, plan.Order(ctx)
}

func (tr *trial) mustRun(t testing.TB) *trial {
	t.Helper()
	if err := tr.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	return tr
}

// total returns what the owners' values cost together, or nil if there are none or they are forbidden.
func (tr *trial) total(whole *model.Problem) *big.Rat {
	if len(tr.values) != len(whole.Variables) {
		return nil
	}
	values := make([]int, len(whole.Variables))
	for i, variable := range whole.Variables {
		values[i] = tr.values[variable.Name]
	}
	return whole.Total(values)
}

// ring returns a cycle of variables with so many values, each with a wish. Its costs come from cost.
func ring(variables, size int, cost func() model.Cost) *model.Problem {
	p, domain := &model.Problem{}, model.Range(size)
	add := func(scope ...int) {
		costs := make([]model.Cost, model.TupleCount(slices.Repeat([]int{size}, len(scope))))
		for i := range costs {
			costs[i] = cost()
		}
		p.Constraints = append(p.Constraints, model.Constraint{Name: fmt.Sprint("c", len(p.Constraints)), Scope: scope, Table: model.NewDense(costs)})
	}
	for i := range variables {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("v", i), Domain: domain})
		add(i)
		add(i, (i+1)%variables)
	}
	return p
}

func costsBelow(span int64) func() model.Cost {
	random := rand.New(rand.NewPCG(1, 0))
	return func() model.Cost { return model.IntCost(random.Int64N(span)) }
}
