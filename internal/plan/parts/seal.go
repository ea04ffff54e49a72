package parts

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/adopt/adopt/internal/problem/model"
)

const prime = 1<<61 - 1

// Keys are those of a part's seals. Without its key, nobody can test a guess against a seal.
type Keys struct {
	// Common seals the shared constraints, and must be the same on all nodes.
	Common []byte
	// Own seals the whole part, which is only ever compared with itself. Nobody else should have it.
	Own []byte
}

// check shows whether two nodes have the same common key.
func (k Keys) check() []byte { return seal(k.Common, []byte("key check")) }

// pass shows a variable's owner that another owner knows its name.
func (k Keys) pass(variable string) []byte { return seal(k.Common, []byte("pass "+variable)) }

// sealer hashes costs so that parts can be compared.
type sealer struct {
	problem *model.Problem
	// weights holds a pseudo-random number for each value of each variable.
	weights [][]uint64
}

func newSealer(problem *model.Problem) *sealer {
	s := &sealer{problem, make([][]uint64, len(problem.Variables))}
	for i, variable := range problem.Variables {
		name := sha256.Sum256([]byte(variable.Name))
		for value := range variable.Domain.Values {
			s.weights[i] = append(s.weights[i], scramble(binary.BigEndian.Uint64(name[:]), uint64(value)))
		}
	}
	return s
}

// hash is the same for the same costs, in whatever order the scope is written and whether or not there is a default.
// It adds up each tuple's cost times the weights of its values, and so never visits the tuples of a default.
func (s *sealer) hash(constraint model.Constraint) []byte {
	if constraint.IsSummed() {
		return s.summedText(constraint)
	}
	table, sizes := constraint.Table, s.problem.Sizes(constraint.Scope)
	var fallback uint64
	if table.Sparse {
		fallback = scrambleCost(table.Default)
	}
	sum := fallback
	for _, variable := range constraint.Scope {
		var all uint64
		for _, weight := range s.weights[variable] {
			all = (all + weight) % prime
		}
		sum = multiply(sum, all)
	}
	tuple := make([]int, len(sizes))
	for row, cost := range table.Costs {
		term := scrambleCost(cost) + prime - fallback
		for i, variable := range constraint.Scope {
			if table.Sparse {
				tuple[i] = int(table.Row(row)[i])
			}
			term = multiply(term, s.weights[variable][tuple[i]])
		}
		sum = (sum + term) % prime
		model.NextTuple(tuple, sizes)
	}
	return fmt.Appendf(nil, "%d %q", sum, constraint.Name)
}

func seal(key, text []byte) []byte {
	mac := hmac.New(sha256.New, key)
	mac.Write(text)
	return mac.Sum(nil)
}

func scrambleCost(cost model.Cost) uint64 {
	if cost.IsForbidden() {
		return 0
	}
	units, exponent := cost.Parts()
	return scramble(uint64(units), uint64(exponent))
}

// scramble is SplitMix64's output at a position of the sequence from a seed.
func scramble(seed, position uint64) uint64 {
	x := seed + (position+1)*0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return (x ^ x>>31) % prime
}

func multiply(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return bits.Rem64(high, low, prime)
}
