package tree_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms/tree"
	"github.com/adopt/adopt/internal/problem/generate"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

// This colouring is too small to be narrowed, so there is one search, whose lower bound starts at 0.
func TestTheStepsAccountForTheRunsInTheTraceAndForTheBounds(t *testing.T) {
	problem := (*dcop.Problem)(model.NewHandle(generated(t, generate.Class{Name: generate.Coloring, Variables: 14, Values: 3, Density: 4}, 1)))
	for _, memory := range []config.Bytes{0, 1 << 20} {
		var trace bytes.Buffer
		settings := config.Default()
		settings.Memory, settings.Runtime = memory, config.Cycles
		result, err := actors.Solve(t.Context(), problem, settings, actors.WithTrace(&trace))
		if err != nil {
			t.Fatal(err)
		}
		chosen, first := choicesIn(t, &trace)
		gain := new(big.Rat)
		for _, step := range result.Metrics.Steps {
			gain.Add(gain, (*big.Rat)(step.Gain))
			if memory == 0 && step.Runs != chosen[step.Name] {
				t.Errorf("%+v was chosen %d times", step, chosen[step.Name])
			}
		}
		// The bounds have met, so together they have come all the way from 0 to the first assignment's cost.
		if gain.Cmp(big.NewRat(first, 1)) != 0 || first == 0 || memory == 0 && chosen["search"] == 0 {
			t.Errorf("with the memory %d, the first assignment costs %d, and the steps are %+v", memory, first, result.Metrics.Steps)
		}
	}
}

// choicesIn counts the scheduler's choices of each step, and finds the cost of the first assignment.
func choicesIn(t *testing.T, trace *bytes.Buffer) (chosen map[string]int64, first int64) {
	chosen = map[string]int64{}
	for lines := json.NewDecoder(trace); lines.More(); {
		var line struct {
			Type    string
			Message struct {
				Chosen string
				Cost   int64 `json:",string"`
			}
		}
		if err := lines.Decode(&line); err != nil {
			t.Fatal(err)
		}
		chosen[line.Message.Chosen]++
		if line.Type == "TOTAL" {
			first = max(first, line.Message.Cost)
		}
	}
	return chosen, first
}

// auction returns bids that each want a few goods, too many for a search to settle at once.
func auction() *model.Problem {
	const bids, goods, wanted = 60, 30, 3
	random, problem, wants := rand.New(rand.NewPCG(3, 0)), &model.Problem{}, make([]uint, bids)
	free := model.IntCost(0)
	add := func(scope []int, costs ...model.Cost) {
		name := fmt.Sprint("c", len(problem.Constraints))
		problem.Constraints = append(problem.Constraints, model.Constraint{Name: name, Scope: scope, Table: model.NewDense(costs)})
	}
	for bid := range bids {
		problem.Variables = append(problem.Variables, model.Variable{Name: fmt.Sprint("v", bid), Domain: model.Range(2)})
		add([]int{bid}, model.IntCost(50+random.Int64N(50)), free)
		for range wanted {
			wants[bid] |= 1 << random.IntN(goods)
		}
		for other := range bid {
			if wants[other]&wants[bid] != 0 {
				add([]int{other, bid}, free, free, free, model.Forbidden())
			}
		}
	}
	return problem
}

// packingAuction simulates an auction among two owners, in which the cliques' first level comes as soon as it can.
func packingAuction(t *testing.T, observe func(from, to algorithm.ID, message algorithm.Message)) (*sim.Simulation, []int32) {
	problem, eager, settings := auction(), tree.Algorithm(), config.Default()
	homes := homesOf(len(problem.Variables), 2)
	settings.Memory = 0
	eager.Prepare = func(ctx context.Context, job *algorithm.Job, shape algorithm.Shape) (algorithm.Plan, error) {
		shape.Owned, shape.Homes = true, homes
		plan, err := tree.Algorithm().Prepare(ctx, job, shape)
		common := plan.Common.(*messages.TreePlan)
		common.PackingEffort, common.Shifts = min(common.PackingEffort, 1), 0
		return plan, err
	}
	plan, shares, err := sim.Prepare(t.Context(), problem, settings, eager)
	if err != nil {
		t.Fatal(err)
	}
	simulation, err := sim.New(t.Context(), plan, shares, sim.Options{Observe: func(_ int64, from, to algorithm.ID, message algorithm.Message) {
		observe(from, to, message)
	}})
	if err != nil {
		t.Fatal(err)
	}
	return simulation, homes
}

func stepUntil(t *testing.T, simulation *sim.Simulation, what string, done func() bool) {
	t.Helper()
	for !done() {
		if err := simulation.Step(); err != nil || simulation.Referee.Ended() && !done() {
			t.Fatalf("the run has ended before %s: %v", what, err)
		}
	}
}

func TestCliquesSpanOwnersWhoKeepTheirGains(t *testing.T) {
	var homes []int32
	crossed := false
	simulation, homes := packingAuction(t, func(from, to algorithm.ID, message algorithm.Message) {
		switch message := message.(type) {
		case *messages.Conflicts:
			if shown := len(message.Gains) > 0; shown != (homes[from] == homes[to]) {
				t.Errorf("agent %d sends agent %d the gains %v", from, to, message.Gains)
			}
		case *messages.Prices:
			crossed = crossed || homes[from] != homes[to] && slices.ContainsFunc(message.Values, func(price int64) bool { return price > 0 })
		}
	})
	stepUntil(t, simulation, "a price on another owner's value", func() bool { return crossed })
}

func TestCliquesGiveABoundAgainAfterARestart(t *testing.T) {
	var spoilt, answered uint64
	var victim algorithm.ID
	simulation, _ := packingAuction(t, func(from, _ algorithm.ID, message algorithm.Message) {
		switch message := message.(type) {
		case *messages.Fractions:
			if spoilt == 0 {
				spoilt, victim = message.Attempt, from
			}
		case *messages.Packed:
			if !message.Abandoned && message.Floor != 0 {
				answered = message.Attempt
			}
		}
	})
	stepUntil(t, simulation, "the first level", func() bool { return spoilt != 0 })
	if err := simulation.Crash(victim); err != nil {
		t.Fatal(err)
	}
	stepUntil(t, simulation, "another attempt", func() bool { return answered > spoilt })
}
