package model_test

import (
	"math/rand/v2"
	"testing"

	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/model"
)

// drawn returns a problem of tables for an even seed, and one with sums for an odd one.
func drawn(random *rand.Rand, seed uint64) *model.Problem {
	if seed%2 == 0 {
		return oracle.Random(random, 6)
	}
	return oracle.Summed(random, 300)
}

func TestWhatAConstraintSaysOfItselfHoldsForEveryCombination(t *testing.T) {
	for seed := range uint64(400) {
		p := drawn(rand.New(rand.NewPCG(seed, 4)), seed)
		for _, c := range p.Constraints {
			best, sizes := p.BestByValue(&c), p.Sizes(c.Scope)
			least, greatest := p.Span(&c)
			reached := map[[2]int]bool{}
			tuple, assignment := make([]int, len(sizes)), make([]int, len(p.Variables))
			for more := true; more; more = model.NextTuple(tuple, sizes) {
				for column, variable := range c.Scope {
					assignment[variable] = tuple[column]
				}
				cost := p.CostOf(&c, assignment)
				if cost.IsForbidden() && !p.IsHard(&c) || !cost.IsForbidden() && (cost.Compare(least) < 0 || cost.Compare(greatest) > 0) {
					t.Fatalf("seed %d: %s costs %s at %v, but claims %s to %s", seed, c.Name, cost, tuple, least, greatest)
				}
				for column, value := range tuple {
					bound := best[column][value]
					if cost == bound {
						reached[[2]int{column, value}] = true
					} else if !cost.IsForbidden() && (bound.IsForbidden() || (cost.Compare(bound) > 0) == p.Maximize) {
						t.Fatalf("seed %d: %s costs %s at %v, which beats %s", seed, c.Name, cost, tuple, bound)
					}
				}
			}
			values := 0
			for _, size := range sizes {
				values += size
			}
			if c.Table != nil && len(reached) < values {
				t.Fatalf("seed %d: the table %s does not reach %v", seed, c.Name, best)
			}
		}
	}
}
