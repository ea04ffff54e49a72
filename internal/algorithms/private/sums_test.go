package private

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/internal/algorithms/private/secret"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/model"
)

func trialByOwner(t *testing.T, whole *model.Problem, seed uint64) *trial {
	t.Helper()
	split, err := parts.SplitByOwner(whole)
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string]int{}
	for i, part := range split {
		byName[part.Name] = i
	}
	tr := newTrial(nil, seed)
	for owner := range split {
		tr.parts = append(tr.parts, split[byName[fmt.Sprint("owner", owner)]])
	}
	return tr
}

func TestSharedSumsAndOwnCostsAgainstEnumeration(t *testing.T) {
	const problems = 200
	solved, shared := 0, 0
	for seed := range uint64(problems) {
		random := rand.New(rand.NewPCG(seed, 15))
		whole := oracle.Owned(random, oracle.Summed(random, 500), secret.Parties+random.IntN(2))
		tr := trialByOwner(t, whole, seed)
		tr.memory = 1 << 21
		err := tr.run(t.Context())
		if err != nil && strings.Contains(err.Error(), "--memory") {
			continue
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if err != nil {
				t.Fatal(err)
			}
			wantOptimal(t, tr, whole)
			if tr.feasible && int64(len(tr.transcript)) != tr.planned {
				t.Errorf("%d messages were planned, and %d sent", tr.planned, len(tr.transcript))
			}
		})
		if tr.feasible {
			solved++
			shared += min(1, len(tr.parts[0].Shared))
		}
	}
	if solved < problems/3 || shared < problems/8 {
		t.Errorf("of %d problems %d were solved, %d with a shared sum", problems, solved, shared)
	}
}

// budget gives each of three owners so many items to take or leave, under one limit on the weight of all.
func budget(items int, weight func(item int) int64, limit int64, penalty *model.Cost) *model.Problem {
	p, gain := &model.Problem{}, costsBelow(50)
	draft := model.SumDraft{AtMost: new(model.IntCost(limit)), PenaltyOver: penalty}
	for i := range secret.Parties * items {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("v", i), Owner: fmt.Sprint("owner", i/items), Domain: model.Range(2)})
		p.Constraints = append(p.Constraints, model.Constraint{Scope: []int{i}, Table: model.NewDense([]model.Cost{gain(), {}})})
		draft.Add(i, 1, model.IntCost(weight(i%items)))
	}
	sum, _ := draft.Constraint(p)
	sum.Name = "budget"
	p.Constraints = append(p.Constraints, sum)
	return p
}

func TestALongSharedSumIsAKnapsack(t *testing.T) {
	const items, limit = 20, 37
	weight := func(item int) int64 { return int64(1 + item%2) }
	whole := budget(items, weight, limit, nil)
	var saved [limit + 1]float64 // the most that so much room saves
	var all float64
	for i := range whole.Variables {
		gain := whole.Constraints[i].Table.Costs[0].Float()
		all += gain
		for room := int64(limit); room >= weight(i); room-- {
			saved[room] = max(saved[room], saved[room-weight(i)]+gain)
		}
	}
	total := trialByOwner(t, whole, 1).mustRun(t).total(whole)
	if got, _ := total.Float64(); got != all-saved[limit] {
		t.Errorf("the plan costs %v, not %v", total, all-saved[limit])
	}
}

func TestNoPartyCanTellTwoSumsOfOneShapeApart(t *testing.T) {
	light := trialByOwner(t, budget(3, func(item int) int64 { return 1 << item }, 9, nil), 1).mustRun(t)
	heavy := trialByOwner(t, budget(3, func(item int) int64 { return []int64{-310, 4000, 3690}[item] }, 7777, new(model.IntCost(3))), 2).mustRun(t)
	if !proto.Equal(light.public, heavy.public) || !reflect.DeepEqual(shapes(light.transcript), shapes(heavy.transcript)) {
		t.Errorf("the plans or the messages' sizes differ:\n%v\n%v", light.public, heavy.public)
	}
	for view, pool := range views(heavy.transcript) {
		if len(pool) > 1000 && !isUniform(pool) {
			t.Errorf("%s is not uniform", view)
		}
	}
}

func TestSharedSumsAreRefusedByName(t *testing.T) {
	powers := func(item int) int64 { return 1 << item }
	differing := trialByOwner(t, budget(2, powers, 4, nil), 1)
	differing.parts[2] = trialByOwner(t, budget(2, powers, 5, nil), 1).parts[2]
	for want, tr := range map[string]*trial{
		`"owner0" and "owner2" give the sum "budget" different limits`: differing,
		`the totals of the shared sums budget`:                         trialByOwner(t, budget(9, powers, 4, nil), 1),
		`over 1024 different totals in the shared sums budget`:         trialByOwner(t, budget(11, powers, 4, nil), 1),
	} {
		if err := tr.run(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		} else if tr != differing && (!strings.Contains(err.Error(), "without --private") || tr.transcript != nil) {
			t.Errorf("after %d messages: %v", len(tr.transcript), err)
		}
	}
}
