package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/adopt/adopt/internal/algorithms/tree/standing"
)

func TestAimAgreesWithPackingValueByValue(t *testing.T) {
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		alike, n := seed%2 == 0, random.IntN(120)
		sizes, local := slices.Repeat([]int32{2 + random.Int32N(64-1)}, n+1), make([]int32, n+1)
		c := standing.Child{}
		for i := range sizes {
			if !alike {
				sizes[i] = 1 + random.Int32N(1<<random.IntN(20))
			}
			if local[i] = random.Int32N(sizes[i]); i == n || random.IntN(5) > 0 {
				c.Positions = append(c.Positions, int32(i))
			}
		}
		own := newLayout(sizes[:n])
		ch := channel{layout: newLayout(c.Project(sizes)), interchangeable: alike}
		ch.runs = ch.layout.runsFrom(&own, c.Positions[:len(c.Positions)-1])
		ch.key, ch.pending = make([]uint64, ch.layout.words()), make([]uint64, ch.layout.words())
		ch.aim(own.key(local), local[n])

		want, names := c.Project(local), map[int32]int32{}
		for i := 0; i < len(want) && alike; i++ {
			if _, named := names[want[i]]; !named {
				names[want[i]] = int32(len(names))
			}
			want[i] = names[want[i]]
		}
		got := make([]int32, len(want))
		if ch.layout.values(ch.key, got); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}
