package shift_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms/tree/shift"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

// post is a network that keeps each link in order.
type post struct {
	plan     *job.Plan
	shares   []*messages.Share
	shifters []*shift.Shifter
	shifted  [][]algorithm.Constraint
	queue    []letter
}

type letter struct {
	from, to algorithm.ID
	shift    *messages.Shift
}

type sender struct {
	algorithm.Runtime
	post *post
	id   algorithm.ID
}

func (sender) CountChecks(int) {}

func (s sender) Send(to algorithm.ID, message algorithm.Message) {
	s.post.queue = append(s.post.queue, letter{s.id, to, message.(*messages.Shift)})
}

func (p *post) setup(id algorithm.ID) algorithm.Setup {
	share := p.shares[id]
	return algorithm.Setup{Job: &algorithm.Job{Top: p.plan.Job.Top}, Runtime: sender{post: p, id: id}, Role: share.Role, Held: share.Constraints}
}

func (p *post) start(id algorithm.ID) {
	p.shifters[id], p.shifted[id] = shift.New(p.setup(id), 3), nil
	p.advance(id)
}

func (p *post) advance(id algorithm.ID) {
	if done := p.shifters[id].Advance(2); done {
		shifted := p.setup(id)
		shifted.Held = p.shifters[id].Constraints()
		p.shifted[id] = shifted.LowestConstraints()
	}
}

// shiftAll runs the shifters to their end, and restarts one of them so many times on the way.
func shiftAll(t *testing.T, problem *model.Problem, random *rand.Rand, restarts int) *post {
	plan, shares, err := sim.Prepare(t.Context(), problem, config.Default(), algorithm.Algorithm{Ordering: algorithm.Tree, AllConstraints: true})
	if err != nil {
		t.Fatal(err)
	}
	n := len(plan.Roles)
	p := &post{plan: plan, shares: shares, shifters: make([]*shift.Shifter, n), shifted: make([][]algorithm.Constraint, n)}
	for id := range algorithm.ID(n) {
		p.start(id)
	}
	for len(p.queue) > 0 || restarts > 0 {
		if restarts > 0 && (len(p.queue) == 0 || random.IntN(10) == 0) {
			restarts--
			id := random.Int32N(int32(n))
			p.queue = slices.DeleteFunc(p.queue, func(l letter) bool { return l.from == id || l.to == id })
			p.start(id)
			for _, peer := range p.plan.Roles[id].Neighbors {
				p.shifters[peer].PeerRestarted(id)
			}
			continue
		}
		next := p.queue[0]
		p.queue = p.queue[1:]
		p.shifters[next.to].Receive(next.from, next.shift)
		p.advance(next.to)
	}
	return p
}

// cost returns what one agent's constraints cost, up to Top.
func (p *post) cost(id int, constraints []algorithm.Constraint, values []int) (total int64) {
	var local []int32
	for _, ancestor := range p.shares[id].Role.Separator {
		local = append(local, int32(values[ancestor]))
	}
	local = append(local, int32(values[id]))
	for i := range constraints {
		total = valuation.Add(total, constraints[i].Cost(local))
	}
	return min(total, p.plan.Job.Top)
}

func TestShiftingChangesNoTotalAndSurvivesRestarts(t *testing.T) {
	moved := 0
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		problem := oracle.Random(random, 8)
		calm, shaken := shiftAll(t, problem, random, 0), shiftAll(t, problem, random, 5)
		var sizes []int
		for _, variable := range problem.Variables {
			sizes = append(sizes, len(variable.Domain.Values))
		}
		for values, more := make([]int, len(sizes)), true; more; more = model.NextTuple(values, sizes) {
			var before, after, least int64
			for id := range calm.shares {
				old, shifted := calm.cost(id, calm.setup(int32(id)).LowestConstraints(), values), calm.cost(id, calm.shifted[id], values)
				if replayed := shaken.cost(id, shaken.shifted[id], values); replayed != shifted || shifted < 0 {
					t.Fatalf("seed %d: agent %d costs %d at %v, and %d after restarts", seed, id, shifted, values, replayed)
				}
				before, after, least = before+old, after+shifted, least+calm.shifters[id].Least()
				if old != shifted {
					moved++
				}
			}
			if top := calm.plan.Job.Top; min(before, top) != min(after, top) || least > after {
				t.Fatalf("seed %d: %v costs %d before and %d after", seed, values, before, after)
			}
		}
	}
	if moved == 0 {
		t.Error("no cost was ever moved")
	}
}
