package actors_test

import (
	"math/rand/v2"
	"testing"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/dev/oracle"
)

func TestSumsAgainstEnumeration(t *testing.T) {
	for seed := range uint64(300) {
		settings := config.Default()
		settings.Algorithm = []string{"adopt-tree", "adopt-tree", "dpop"}[seed%3]
		if seed%5 == 0 {
			settings.Aggregate = "max"
		}
		if err := solveAndCheck(t.Context(), oracle.Summed(rand.New(rand.NewPCG(seed, 0)), 1000), settings); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}
