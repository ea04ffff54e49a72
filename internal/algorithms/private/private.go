// Package private finds the optimum of some owners' parts while nobody sees another's costs or values. It follows
// Silaghi, Faltings and Petcu, "Secure Combinatorial Optimization simulating DFS tree-based Variable Elimination".
//
//  1. Each owner's agent eliminates its interior in the clear (home.go). Tables on its boundary remain.
//  2. It deals secret shares of those to three computing agents (machine.go).
//  3. Those shuffle the boundary variables' values (shuffle.go), eliminate the variables, and pick their values
//     from the top down (circuit.go).
//  4. Each value is revealed to its owner alone, who fills in the interior.
//
// Invariant: the number, order and length of all messages follow from the public plan (plan.go) and from whether there
// is a solution. Whatever else could be seen from outside must not depend on a cost: no checks are counted, and no
// error or panic shows a number of a part. docs/guides/private.md has the promise.
//
// Unlike other machines these draw on crypto/rand, since masks from the job's seed would hide nothing.
package private

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

const (
	bitsName     = "bits"
	decimalsName = "decimals"

	// The best of mostOrders is taken, while they add up to no more than mostOrdered variables. Each costs the
	// supervisor far less than a poor one costs the computing nodes.
	mostOrders  = 32
	mostOrdered = 2000
	// entriesPerRound is what a round is worth: about what a link of 100 Mbit/s carries in 10 ms.
	entriesPerRound = 3000
)

// Method describes private solving.
func Method() parts.PrivateMethod {
	return parts.PrivateMethod{
		Algorithm: describe(), Plan: makePlan,
		Join: func(job *algorithm.Job, seat parts.Seat) (func(algorithm.Setup) algorithm.Machine, error) {
			return join(job, seat, rand.Reader)
		},
	}
}

func describe() algorithm.Algorithm {
	return algorithm.Algorithm{
		Name: "private", Summary: "variable elimination on secret shares, among three owners' nodes", Exact: true,
		Parameters: []algorithm.Parameter{
			algorithm.Int(bitsName, 48, 8, 57, "the range of each owner's total must fit so many bits, decimals included"),
			algorithm.Int(decimalsName, 4, 0, 15, "the most digits that a cost may have after its point"),
		},
	}
}

// makePlan is parts.PrivateMethod.Plan.
func makePlan(ctx context.Context, union *parts.Union, settings job.Settings) (algorithm.Message, int64, error) {
	parameters, err := describe().ParseParameters(settings.Parameters)
	if err != nil {
		return nil, 0, err
	}
	var best *plan
	for try := range countOrders(len(union.Owner), settings.Order) {
		forest, err := ordering.Tree(ctx, union.Outline.Graph, settings.Order, settings.Seed+uint64(try))
		if err != nil {
			return nil, 0, err
		}
		order := slices.Clone(forest.Preorder)
		slices.Reverse(order)
		next, err := newPlan(union, order, parameters)
		if err != nil {
			return nil, 0, err
		}
		if best == nil || next.isBetter(best, settings.Memory) {
			best = next
		}
	}
	public := &messages.PrivatePlan{Order: best.order}
	for _, part := range union.Parts {
		public.Parts = append(public.Parts, part.PartOutline)
	}
	return public, best.messages(), best.checkMemory(settings.Memory)
}

func countOrders(variables int, method string) int {
	if method != ordering.Auto {
		return 1
	}
	return max(1, min(mostOrders, variables, mostOrdered/max(variables, 1)))
}

func (p *plan) isBetter(other *plan, memory int64) bool {
	if max(p.bytes(), other.bytes()) > float64(memory) {
		return p.bytes() < other.bytes()
	}
	effort := func(p *plan) float64 { return p.entries() + entriesPerRound*float64(p.rounds()) }
	return effort(p) < effort(other)
}

// join is parts.PrivateMethod.Join.
func join(job *algorithm.Job, seat parts.Seat, random io.Reader) (func(algorithm.Setup) algorithm.Machine, error) {
	public, isPlan := job.Plan.(*messages.PrivatePlan)
	if !isPlan || len(public.Parts) != int(job.Agents) {
		return nil, errors.New("its plan does not have a part for each agent")
	}
	union, err := checkParts(public.Parts, seat)
	if err != nil {
		return nil, err
	}
	p, err := newPlan(union, public.Order, job.Parameters)
	if err != nil {
		return nil, err
	}
	if err := p.checkMemory(seat.Memory); err != nil {
		return nil, err
	}
	home, err := newHome(p, seat)
	if err != nil {
		return nil, err
	}
	encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(public)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(fmt.Appendf(encoded, " %d %d", p.bits, p.decimals))
	return func(setup algorithm.Setup) algorithm.Machine {
		return &machine{Setup: setup, plan: p, digest: digest[:], seat: seat, home: home, random: random}
	}, nil
}

// checkParts makes sure that the node's own part is as it has shown it, and that every agent is with the owner of its
// part. No two parts of a union have one name or own one variable. So the three who compute are distinct owners, and
// the node's variables are revealed to nobody else, provided that those three have this same plan: see Deal.Plan.
func checkParts(outlines []*messages.PartOutline, seat parts.Seat) (*parts.Union, error) {
	if !proto.Equal(outlines[seat.Agent], seat.Part.Outline) {
		return nil, errors.New("its plan does not have the node's part as the node has shown it")
	}
	union, err := parts.Unite(outlines)
	if err != nil {
		return nil, err
	}
	for agent, part := range union.Parts {
		if part.PartOutline != outlines[agent] {
			return nil, errors.New("its plan has the parts out of order")
		}
		if seat.Owners != nil && seat.Owners[agent] != part.Name {
			return nil, fmt.Errorf("its plan puts the part %q on the node of %q", part.Name, seat.Owners[agent])
		}
	}
	return union, nil
}

func refusal(format string, arguments ...any) error {
	return &model.InputError{Cause: fmt.Sprintf(format, arguments...)}
}
