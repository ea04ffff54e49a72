package pack

import (
	"cmp"
	"math"
	"slices"

	"github.com/adopt/adopt/algorithm"
)

// A new clique must be overfull, and one without a price stays while it is full. Without a margin between the two,
// the same cliques come and go. With a wider one, the bound stops short.
const overfull, full = 1.02, 0.99

// mostCliques bounds those of one host, and with them its income.
const mostCliques = 1 << 6

// host finds cliques among the values of an agent and its rivals, and prices them. A value is known by its index among all.
type host struct {
	// excludes has a row of bits for each value: those that cannot be taken beside it.
	excludes []bitset
	// foreign marks the values of other owners, for which gains has 0.
	foreign bitset
	gains   []float32
	// fractions are the latest that have come.
	fractions []float32
	// own is where the agent's own values begin.
	own int32
	// agents gives each value's agent.
	agents  []algorithm.ID
	cliques []clique
	top     int64
	// candidates is scratch space.
	candidates []int32
}

type clique struct {
	// members begins with the host's own value.
	members []int32
	price   int64
	// step is how far the price moves if the members' fractions are all 1 too large.
	step float32
}

type bitset []uint64

func (b bitset) has(index int32) bool { return b[index/64]>>(index%64)&1 != 0 }

func (b bitset) set(index int) { b[index/64] |= 1 << (index % 64) }

func newHost(rivals []rival, indexOf func(algorithm.ID) int, units Units) host {
	self := &rivals[len(rivals)-1]
	values := self.first + self.size
	words := (values + 63) / 64
	h := host{excludes: make([]bitset, values), fractions: make([]float32, values), own: int32(self.first), top: units.top}
	h.candidates, h.gains = make([]int32, values), make([]float32, values)
	h.foreign = make(bitset, words)
	rows := make(bitset, values*words)
	for i := range rivals {
		r := &rivals[i]
		copy(valuesOf(r, h.gains), r.conflicts.Gains)
		for value := r.first; value < r.first+r.size; value++ {
			h.excludes[value] = rows[value*words:][:words]
			h.agents = append(h.agents, r.id)
			if len(r.conflicts.Gains) == 0 {
				h.foreign.set(value)
			}
			for other := r.first; other < r.first+r.size; other++ {
				h.excludes[value].set(other)
			}
		}
		for at, id := range r.conflicts.Rivals {
			if other := indexOf(id); other >= 0 {
				h.addConflicts(r, &rivals[other], r.conflicts.Masks[at*r.size:][:r.size])
			}
		}
	}
	return h
}

func (h *host) addConflicts(r, other *rival, masks []uint64) {
	for value, mask := range masks {
		for excluded := 0; mask != 0; excluded, mask = excluded+1, mask>>1 {
			if mask&1 != 0 {
				h.excludes[r.first+value].set(other.first + excluded)
			}
		}
	}
}

// revise drops the cliques that no longer bind, and looks for a new one for each of the agent's values.
func (h *host) revise() {
	h.cliques = slices.DeleteFunc(h.cliques, func(c clique) bool { return c.price == 0 && h.taken(c.members) < full })
	for value := h.own; int(value) < len(h.fractions) && len(h.cliques) < mostCliques; value++ {
		if h.fractions[value] == 0 {
			continue
		}
		members := h.grow(value)
		if h.taken(members) < overfull || h.isKnown(members) {
			continue
		}
		h.cliques = append(h.cliques, clique{members: members, step: max(priceStep*h.gainOf(members), 1)})
	}
}

// gainOf returns the greatest of a clique. Its members see that in the step of its price, so if one of them is another
// owner's, it is given only to within a factor of 2.
func (h *host) gainOf(members []int32) (gain float32) {
	for _, member := range members {
		gain = max(gain, h.gains[member])
	}
	if !slices.ContainsFunc(members, h.foreign.has) {
		return gain
	}
	_, exponent := math.Frexp(float64(gain))
	return float32(math.Ldexp(1/math.Sqrt2, exponent))
}

// grow returns a clique that a value leads. The agents of an owner rank values alike, so no two of them host the same.
func (h *host) grow(first int32) (members []int32) {
	open, candidates := slices.Clone(h.excludes[first]), h.candidates[:0]
	for value := range int32(len(h.fractions)) {
		if open.has(value) && h.compare(first, value) < 0 {
			candidates = append(candidates, value)
		}
	}
	slices.SortFunc(candidates, h.compare)
	members = []int32{first}
	for _, value := range candidates {
		if !open.has(value) {
			continue
		}
		members = append(members, value)
		for word := range open {
			open[word] &= h.excludes[value][word]
		}
	}
	return members
}

// compare puts the larger fraction first, and of equal ones the greater gain.
func (h *host) compare(a, b int32) int {
	if h.fractions[a] != h.fractions[b] {
		return cmp.Compare(h.fractions[b], h.fractions[a])
	}
	return cmp.Or(cmp.Compare(h.gains[b], h.gains[a]), cmp.Compare(h.agents[a], h.agents[b]), cmp.Compare(a, b))
}

// isKnown reports whether a clique of the host has all those members that have a fraction.
func (h *host) isKnown(members []int32) bool {
	return slices.ContainsFunc(h.cliques, func(c clique) bool {
		return !slices.ContainsFunc(members, func(value int32) bool { return h.fractions[value] > 0 && !slices.Contains(c.members, value) })
	})
}

func (h *host) taken(members []int32) (sum float32) {
	for _, value := range members {
		sum += h.fractions[value]
	}
	return sum
}

// reprice raises the price of each clique that is more than full, and lowers the others'.
func (h *host) reprice() {
	for i := range h.cliques {
		c := &h.cliques[i]
		change := c.step * (h.taken(c.members) - 1) / float32(len(c.members))
		c.price = min(max(c.price+int64(change), 0), h.top)
	}
}

// totals returns for each value the sum of its cliques' prices, and if wanted that of their steps.
func (h *host) totals(withSteps bool) (prices []int64, steps []float32) {
	prices = make([]int64, len(h.fractions))
	if withSteps {
		steps = make([]float32, len(h.fractions))
	}
	for _, c := range h.cliques {
		for _, value := range c.members {
			prices[value] += c.price
			if withSteps {
				steps[value] += c.step
			}
		}
	}
	return prices, steps
}

func (h *host) income() (sum int64) {
	for _, c := range h.cliques {
		sum += c.price
	}
	return sum
}
