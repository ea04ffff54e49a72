// Package algorithmtest tests an algorithm with one call:
//
//	func TestMine(t *testing.T) { algorithmtest.Run(t, mine) }
package algorithmtest

import (
	"cmp"
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms"
)

const (
	defaultSeeds = 100
	// The slower tests use one seed in rareSeeds.
	rareSeeds = 5
)

// Option changes what Run tries.
type Option func(*suite)

// WithParameters sets parameters of the algorithm as --param does. Few rounds keep the tests quick.
func WithParameters(parameters map[string]string) Option {
	return func(s *suite) { s.parameters = parameters }
}

// WithSeeds sets how many problems each test tries, in place of 100. A seed always stands for the same one.
func WithSeeds(seeds int) Option { return func(s *suite) { s.seeds = seeds } }

// Run solves small random problems, with hard, negative, decimal and n-ary constraints and several components, and holds
// each result against enumeration. For an algorithm that asks for Sums, every other problem has some. Its subtests are:
//
//   - calm: on the simulator, with a perfect network.
//   - faults: with messages delayed, lost, repeated and reordered, and with agents that crash.
//   - repeatable: the same seed sends the same messages, also under faults.
//   - actors: on real actors, with faults and without.
//
// Every run must end, with true bounds and a true cost. An Exact algorithm must end with a proof, and any other
// must report an assignment where nothing is forbidden. If the machines are algorithm.Auditable, their claims must be
// true after every cycle. The simulator passes every message through protobuf, and fails an agent that changes one
// after sending it.
func Run(t *testing.T, tested algorithm.Algorithm, options ...Option) {
	t.Helper()
	s := suite{tested: tested}
	for _, option := range options {
		option(&s)
	}
	// Under another name, a built-in algorithm can be tested as any other is.
	s.tested.Name += "-under-test"
	if _, err := algorithms.With([]algorithm.Algorithm{s.tested}); err != nil {
		t.Fatal(err)
	}
	seeds := cmp.Or(s.seeds, defaultSeeds)
	for _, test := range s.tests(seeds) {
		t.Run(test.name, func(t *testing.T) {
			for seed := range uint64(test.seeds) {
				trial := s.newTrial(seed)
				if err := test.try(t.Context(), trial); err != nil {
					t.Fatalf("seed %d, %v: %v", seed, trial, err)
				}
			}
		})
	}
}
