package private

import (
	"math/rand/v2"
	"slices"

	"github.com/adopt/adopt/internal/algorithms/private/secret"
)

// shuffleRounds is what shuffleValues and restoreValues take together.
const shuffleRounds = 2 * secret.Parties

// renaming gives for each variable the old value that each new one stands for.
type renaming [][]int32

// newRenaming returns nil for the party that has no generator.
func newRenaming(sizes sizes, random *rand.Rand) renaming {
	if random == nil {
		return nil
	}
	r := make(renaming, len(sizes))
	for variable, size := range sizes {
		r[variable] = shuffledValues(size, random)
	}
	return r
}

func shuffledValues(size int32, random *rand.Rand) []int32 {
	values := make([]int32, size)
	for i, value := range random.Perm(int(size)) {
		values[i] = int32(value)
	}
	return values
}

// sources returns for each entry of a renamed table on a scope the entry that it was.
func (r renaming) sources(scope []int32) []int32 {
	sources := []int32{0}
	for _, variable := range scope {
		values := r[variable]
		longer := make([]int32, 0, len(sources)*len(values))
		for _, source := range sources {
			for _, value := range values {
				longer = append(longer, source*int32(len(values))+value)
			}
		}
		sources = longer
	}
	return sources
}

// targets returns for each new value of all variables, end to end, the place of the old one.
func (r renaming) targets() (targets []int32) {
	for _, values := range r {
		first := int32(len(targets))
		for _, value := range values {
			targets = append(targets, first+value)
		}
	}
	return targets
}

// shuffleValues renames each variable's values in all dealt tables, in a way that nobody knows. A tie in a tournament
// then goes to each of the tied values equally often. In a known order, the winner would show that those before it are worse.
//
// Invariant: a bucket's least costs do not depend on how its variable is renamed. So neither do the values of its
// ancestors, and its own value is even among the best whatever those are.
func (c *circuit) shuffleValues() (renamings [secret.Parties]renaming) {
	dealt := c.tables[:len(c.scopes)-len(c.buckets)]
	for pair := range secret.Pair(secret.Parties) {
		r := newRenaming(c.sizes, c.party.Random(pair))
		moved := c.party.MoveNumbers(pair, dealt, func(table int) []int32 { return r.sources(c.scopes[table]) }, c.width)
		for table, old := range dealt {
			dealt[table], moved = moved.Slice(0, old.Len()), moved.Slice(old.Len(), moved.Len())
		}
		renamings[pair] = r
	}
	return renamings
}

// restoreValues undoes shuffleValues, in place, on a bit for each value of each variable.
func (c *circuit) restoreValues(values []secret.Bits, renamings [secret.Parties]renaming) {
	all := secret.JoinBits(values...)
	for pair, r := range slices.Backward(renamings[:]) {
		all = c.party.MoveBits(secret.Pair(pair), all, r.targets())
	}
	for variable, old := range values {
		values[variable], all = all.Slice(0, old.Len()), all.Slice(old.Len(), all.Len())
	}
}
