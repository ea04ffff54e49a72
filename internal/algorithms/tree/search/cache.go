package search

import (
	"math/bits"
	"slices"

	"github.com/adopt/adopt/internal/cost/valuation"
)

// interval bounds a residual cost.
type interval struct{ lower, upper int64 }

func unknown() interval { return interval{0, valuation.Infinity} }

// merged keeps the better of each bound, so the order in which facts arrive does not matter.
func (i interval) merged(other interval) interval {
	return interval{max(i.lower, other.lower), min(i.upper, other.upper)}
}

const (
	// ways is the number of slots in which a context may be cached. More evict better, and take longer to scan.
	ways      = 4
	firstSets = 8
	// A slot holds the work that its bounds took, which is 0 if it is empty, the two bounds, then the key.
	slotWork, slotLower, slotUpper, slotKey = 0, 1, 2, 3
)

// cache remembers bounds by context. It grows up to its budget, and then forgets what was cheapest to learn.
type cache struct {
	slots          []uint64
	stride         int
	sets, mostSets int
	used           int
}

func newCache(keyWords int, bytes int64) cache {
	stride := slotKey + keyWords
	return cache{stride: stride, mostSets: max(firstSets, int(bytes/int64(8*stride*ways)))}
}

func (c *cache) set(hash uint64) []uint64 {
	set, _ := bits.Mul64(hash, uint64(c.sets))
	return c.slots[int(set)*ways*c.stride:][:ways*c.stride]
}

func (c *cache) get(key []uint64, hash uint64) interval {
	if c.sets == 0 {
		return unknown()
	}
	for set := c.set(hash); len(set) > 0 && set[slotWork] != 0; set = set[c.stride:] {
		if set[slotKey] == key[0] && slices.Equal(set[slotKey+1:c.stride], key[1:]) {
			return interval{int64(set[slotLower]), int64(set[slotUpper])}
		}
	}
	return unknown()
}

func (c *cache) put(key []uint64, hash uint64, known interval, work int64) {
	if c.used*2 >= c.sets*ways && c.sets < c.mostSets {
		c.grow()
	}
	set := c.set(hash)
	victim := set
	for ; len(set) > 0; set = set[c.stride:] {
		if set[slotWork] == 0 {
			victim = set
			c.used++
			break
		}
		if slices.Equal(set[slotKey:c.stride], key) {
			known = known.merged(interval{int64(set[slotLower]), int64(set[slotUpper])})
			victim, work = set, max(work, int64(set[slotWork]))
			break
		}
		if set[slotWork] < victim[slotWork] {
			victim = set
		}
	}
	victim[slotWork], victim[slotLower], victim[slotUpper] = uint64(max(work, 1)), uint64(known.lower), uint64(known.upper)
	copy(victim[slotKey:c.stride], key)
}

func (c *cache) grow() {
	old := *c
	c.sets, c.used = min(max(firstSets, 4*c.sets), c.mostSets), 0
	c.slots = make([]uint64, c.sets*ways*c.stride)
	mostSets := c.mostSets
	c.mostSets = c.sets
	old.each(func(key []uint64, known interval, work int64) { c.put(key, hash(key), known, work) })
	c.mostSets = mostSets
}

func (c *cache) each(visit func(key []uint64, known interval, work int64)) {
	for slot := range slices.Chunk(c.slots, c.stride) {
		if slot[slotWork] != 0 {
			visit(slot[slotKey:], interval{int64(slot[slotLower]), int64(slot[slotUpper])}, int64(slot[slotWork]))
		}
	}
}
