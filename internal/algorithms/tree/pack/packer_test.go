package pack_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms/tree/pack"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/sim"
)

// market is a problem's packers on a network that keeps only each link in order.
type market struct {
	top     int64
	setups  []algorithm.Setup
	packers []*pack.Packer
	queue   []mail
}

type mail struct {
	from, to algorithm.ID
	message  algorithm.Message
}

type sender struct {
	algorithm.Runtime
	market *market
	id     algorithm.ID
}

func (sender) CountChecks(int) {}

func (s sender) Send(to algorithm.ID, message algorithm.Message) {
	s.market.queue = append(s.market.queue, mail{s.id, to, message})
}

func newMarket(t *testing.T, problem *model.Problem) *market {
	plan, shares, err := sim.Prepare(t.Context(), problem, config.Default(), algorithm.Algorithm{Ordering: algorithm.Tree, AllConstraints: true})
	if err != nil {
		t.Fatal(err)
	}
	m := &market{top: plan.Job.Top}
	for _, share := range shares {
		setup := algorithm.Setup{Job: &algorithm.Job{Top: m.top}, Runtime: sender{market: m, id: share.Role.Id}, Role: share.Role, Held: share.Constraints}
		m.setups, m.packers = append(m.setups, setup), append(m.packers, pack.New(setup, 1))
	}
	return m
}

// floor takes all packers to a level, and adds up their floors.
func (m *market) floor(t *testing.T, random *rand.Rand, level int32) (sum int64) {
	for _, packer := range m.packers {
		packer.Advance(level)
	}
	for len(m.queue) > 0 {
		link := m.queue[random.IntN(len(m.queue))]
		at := slices.IndexFunc(m.queue, func(l mail) bool { return l.from == link.from && l.to == link.to })
		next := m.queue[at]
		m.queue = slices.Delete(m.queue, at, at+1)
		m.packers[next.to].Receive(next.from, next.message)
		m.packers[next.to].Advance(level)
	}
	for id, packer := range m.packers {
		if !packer.Advance(level) {
			t.Fatalf("agent %d is stuck before level %d", id, level)
		}
		sum += packer.Floor()
	}
	return sum
}

// cost returns the total of an assignment, up to Top.
func (m *market) cost(values []int) (total int64) {
	for id, setup := range m.setups {
		var local []int32
		for _, ancestor := range slices.Concat(setup.Role.Separator, []algorithm.ID{int32(id)}) {
			local = append(local, int32(values[ancestor]))
		}
		for _, c := range setup.LowestConstraints() {
			total = min(total+min(c.Cost(local), m.top), m.top)
		}
	}
	return total
}

func TestNoAllowedAssignmentCostsLessThanTheFloorAndAnyOfItsExcesses(t *testing.T) {
	raised := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		problem := oracle.Auction(random, 400)
		m := newMarket(t, problem)
		units, sizes := pack.UnitsFor(m.top), problem.Sizes(allOf(problem))
		for level := range int32(2) {
			floor := m.floor(t, random, level)
			raised += int(min(units.Lower(floor), 1))
			for values, more := make([]int, len(sizes)), true; more; more = model.NextTuple(values, sizes) {
				cost := m.cost(values)
				for id := 0; id < len(values) && cost < m.top; id++ {
					// The assignment beats a total of cost+1, so none of its values may fill that gap.
					if units.Lower(floor) > cost || m.packers[id].Excess(int32(values[id])) >= units.Gap(floor, cost+1) {
						t.Fatalf("seed %d: %v costs %d, and agent %d rules it out with the bound %d", seed, values, cost, id, units.Lower(floor))
					}
				}
			}
		}
	}
	if raised < 200 {
		t.Errorf("only %d bounds were above 0", raised)
	}
}

func allOf(problem *model.Problem) (variables []int) {
	for variable := range problem.Variables {
		variables = append(variables, variable)
	}
	return variables
}

// Pairs alone would let each bidder have half of the good.
func TestBiddersForOneGoodAllLoseButTheHighest(t *testing.T) {
	bids, problem, lost := []int64{31, 40, 35, 38, 33, 36}, &model.Problem{}, int64(0)
	free := model.IntCost(0)
	add := func(scope []int, costs ...model.Cost) {
		name := fmt.Sprint("c", len(problem.Constraints))
		problem.Constraints = append(problem.Constraints, model.Constraint{Name: name, Scope: scope, Table: model.NewDense(costs)})
	}
	for bidder, bid := range bids {
		problem.Variables = append(problem.Variables, model.Variable{Name: fmt.Sprint("v", bidder), Domain: model.Range(2)})
		add([]int{bidder}, model.IntCost(bid), free)
		for other := range bidder {
			add([]int{other, bidder}, free, free, free, model.Forbidden())
		}
		lost += bid
	}
	m := newMarket(t, problem)
	floor := m.floor(t, rand.New(rand.NewPCG(1, 0)), 3)
	if got, want := pack.UnitsFor(m.top).Lower(floor), lost-slices.Max(bids); got != want {
		t.Errorf("the bound is %d, want %d", got, want)
	}
	for bidder, packer := range m.packers {
		if wins := math.Round(float64(packer.Fractions()[1])) == 1; wins != (bids[bidder] == slices.Max(bids)) {
			t.Errorf("the bid of %d has the fractions %v", bids[bidder], packer.Fractions())
		}
	}
}
