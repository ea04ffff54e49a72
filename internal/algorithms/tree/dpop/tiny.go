package dpop

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/messages"
)

// tinyJoin is the most combinations for which setting up a bucket costs more than it saves. That is why the plain loop
// of this file stands beside the package bucket: with buckets alone, even ones that are dropped after use, a strip of
// 100,000 variables took twice the processor's time and 1.8 times the memory.
const tinyJoin = 32

// tinyVariables is the longest separator of a tiny join. Only those with one value can make it longer than five.
const tinyVariables = 8

// isTiny reports whether projectTiny will do.
func (m *machine) isTiny() bool {
	combinations := int(m.Role.Size)
	for _, size := range m.Role.SeparatorSizes {
		combinations = min(combinations*int(size), tinyJoin+1)
	}
	return combinations <= tinyJoin && len(m.Role.Separator) <= tinyVariables && !slices.ContainsFunc(m.Held, (*messages.Constraint).GetSparse)
}

// projectTiny goes through every combination as the paper does, and notes the best value in each context.
// It leaves no garbage.
func (m *machine) projectTiny(format *bucket.Format) *messages.Table {
	var costRoom [tinyJoin]int64
	var contextRoom [tinyVariables]int32
	sizes := m.Role.SeparatorSizes
	costs, local := costRoom[:m.Role.Size], contextRoom[:len(sizes)]
	contexts := 1
	for _, size := range sizes {
		contexts *= int(size)
	}
	m.best = make([]uint8, contexts)
	projected := &messages.Table{Scope: m.Role.Separator, Entries: format.Allocate(contexts)}
	for context := range contexts {
		for position, rest := len(sizes)-1, int32(context); position >= 0; position-- {
			local[position], rest = rest%sizes[position], rest/sizes[position]
		}
		m.join(format, local, costs)
		best := m.cheapest(costs)
		m.best[context] = uint8(best)
		format.Put(projected.Entries, context, costs[best])
	}
	return projected
}

// join gives each value what the agent's constraints and its children's tables cost under the separator's values.
func (m *machine) join(format *bucket.Format, local []int32, costs []int64) {
	clear(costs)
	for _, constraint := range m.Held {
		if !algorithm.IsLowest(m.Role, constraint.Scope) {
			continue
		}
		first, stride := m.locate(constraint.Scope, local)
		for value := range costs {
			costs[value] = min(m.Operator.Combine(costs[value], constraint.Costs[first+value*stride]), m.Top)
		}
		m.CountChecks(len(costs))
	}
	for _, util := range m.utils {
		first, stride := m.locate(util.Table.Scope, local)
		for value := range costs {
			costs[value] = min(m.Operator.Combine(costs[value], format.Entry(util.Table.Entries, first+value*stride)), m.Top)
		}
		m.CountChecks(len(costs))
	}
}

// locate returns where the agent's values stand in a dense table, under the separator's values.
func (m *machine) locate(scope []algorithm.ID, local []int32) (first, stride int) {
	for _, id := range scope {
		if id == m.Role.Id {
			first, stride = first*int(m.Role.Size), 1
			continue
		}
		position := slices.Index(m.Role.Separator, id)
		size := int(m.Role.SeparatorSizes[position])
		first, stride = first*size+int(local[position]), stride*size
	}
	return first, stride
}

func (m *machine) indexOfContext() (index int) {
	for position, value := range m.context.Values {
		index = index*int(m.Role.SeparatorSizes[position]) + int(value)
	}
	return index
}
