package pack

import "slices"

// chooser moves an agent's fractions towards the values that are cheapest with their prices.
type chooser struct {
	// unary is what each value costs by itself, and priced adds the prices of its cliques.
	unary, priced []int64
	// dearest is the greatest unary cost that is allowed.
	dearest   int64
	fractions []float32
	// step is how far a fraction moves for a unit of cost.
	step float32
}

func newChooser(unary []int64, top int64, units Units) chooser {
	c := chooser{unary: make([]int64, len(unary)), fractions: make([]float32, len(unary))}
	for value, cost := range unary {
		c.unary[value] = units.of(cost)
		if cost < top {
			c.dearest = max(c.dearest, c.unary[value])
		}
	}
	c.priced = slices.Clone(c.unary)
	least := slices.Min(unary)
	for value, cost := range unary {
		if cost == least {
			c.fractions[value] = 1
		}
	}
	project(c.fractions)
	return c
}

// gains returns what each value saves over the dearest.
func (c *chooser) gains() []float32 {
	gains := make([]float32, len(c.unary))
	for value, cost := range c.unary {
		gains[value] = float32(max(c.dearest-cost, 0))
	}
	return gains
}

// fitStep takes the most that the steps of a value's cliques add up to. The method converges as long as the product of the
// two steps stays below 1, and projecting takes back one part in len(fractions) of a move.
func (c *chooser) fitStep(cliques float32) {
	own, values := priceStep*float32(c.dearest-slices.Min(c.unary)), float32(len(c.fractions))
	c.step = values / max(values-1, 1) / max(cliques, own, 1)
}

func (c *chooser) forgetPrices() { copy(c.priced, c.unary) }

// pay may count less than the prices, which only weakens the bound.
func (c *chooser) pay(prices []int64) {
	for value, price := range prices {
		c.priced[value] = min(c.priced[value]+price, mostPriced)
	}
}

// move makes a step, and returns where one more of the same would lead, which is what the hosts go by.
func (c *chooser) move() (ahead []float32) {
	ahead = slices.Clone(c.fractions)
	least := slices.Min(c.priced)
	for value, cost := range c.priced {
		c.fractions[value] -= c.step * float32(cost-least)
	}
	project(c.fractions)
	for value, before := range ahead {
		ahead[value] = 2*c.fractions[value] - before
	}
	return ahead
}

// project moves a point to the nearest whose entries are not negative and add up to 1, by Michelot's method.
func project(point []float32) {
	level := slices.Max(point) - 1 // no entry below this can stay positive
	for range point {
		var sum, count float32
		for _, entry := range point {
			if entry > level {
				sum, count = sum+entry, count+1
			}
		}
		next := (sum - 1) / count
		if next <= level {
			break
		}
		level = next
	}
	for i, entry := range point {
		point[i] = max(entry-level, 0)
	}
}
