package model_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/adopt/adopt/internal/problem/model"
)

func TestEveryAssignmentThatIsLeftKeepsItsTotal(t *testing.T) {
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 3))
		whole := drawn(random, seed)
		kept, sizes := make([][]int32, len(whole.Variables)), make([]int, len(whole.Variables))
		for variable := range kept {
			sizes[variable] = len(whole.Variables[variable].Domain.Values)
			if random.IntN(4) == 0 {
				continue
			}
			for _, value := range random.Perm(sizes[variable])[:1+random.IntN(sizes[variable])] {
				kept[variable] = append(kept[variable], int32(value))
			}
			slices.Sort(kept[variable])
			sizes[variable] = len(kept[variable])
		}
		left := whole.Restricted(kept)
		for _, c := range left.Constraints {
			if !c.Different && slices.Contains(left.Sizes(c.Scope), 1) {
				t.Fatalf("seed %d: %s still has a variable with one value", seed, c.Name)
			}
		}
		values, original := make([]int, len(kept)), make([]int, len(kept))
		for more := true; more; more = model.NextTuple(values, sizes) {
			for variable, value := range values {
				original[variable] = slices.Index(whole.Variables[variable].Domain.Values, left.Variables[variable].Domain.Values[value])
			}
			if got, want := left.Total(values), whole.Total(original); (got == nil) != (want == nil) || got != nil && got.Cmp(want) != 0 {
				t.Fatalf("seed %d: %v costs %v, not %v", seed, original, got, want)
			}
		}
	}
}
