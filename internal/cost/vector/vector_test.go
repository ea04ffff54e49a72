package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEachLoopAgreesWithItsPlainTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func(length int) []int64 {
		costs := make([]int64, length)
		for i := range costs {
			costs[i] = (random.Int64N(1<<61) - 1<<60) >> random.IntN(61)
		}
		return costs
	}
	for length := range 70 {
		for range 20 {
			source, target, cost := draw(length), draw(length+3), draw(1)[0]
			if got, want := MinSum(source, target), minSumPlain(source, target); got != want {
				t.Fatalf("the least sum of %d is %d, not %d", length, want, got)
			}
			want := slices.Clone(target)
			relaxPlain(want, source, cost)
			if Relax(target, source, cost); !slices.Equal(target, want) {
				t.Fatalf("%d relaxed to %v, not %v", length, target, want)
			}
			copy(want, slices.Repeat([]int64{cost}, length))
			if Fill(target[:length], cost); !slices.Equal(target, want) {
				t.Fatalf("%d filled to %v, not %v", length, target, want)
			}
		}
	}
}

func BenchmarkRelax(b *testing.B) {
	target, source := make([]int64, 200), make([]int64, 200)
	for name, relax := range map[string]func([]int64, []int64, int64){"plain": relaxPlain, "chosen": Relax} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				relax(target, source, 1)
			}
		})
	}
}
