package model

import "slices"

// BestByValue returns, for each variable of a tabulated constraint's scope and each of its values, a cost that no
// combination with that value is better than. It is Forbidden only if all of them are. A table's is exact.
func (p *Problem) BestByValue(constraint *Constraint) [][]Cost {
	return constraint.rule().bestByValue(p, constraint.Scope)
}

func (p *Problem) better(a, b Cost) Cost {
	if a.IsForbidden() || !b.IsForbidden() && (b.Compare(a) > 0) == p.Maximize {
		return b
	}
	return a
}

func costsByValue(sizes []int, cost Cost) [][]Cost {
	costs := make([][]Cost, len(sizes))
	for column, size := range sizes {
		costs[column] = slices.Repeat([]Cost{cost}, size)
	}
	return costs
}

func (t *Table) bestByValue(p *Problem, scope []int) [][]Cost {
	sizes := p.Sizes(scope)
	best, tuple := costsByValue(sizes, Forbidden()), make([]int, len(sizes))
	for row, cost := range t.Costs {
		for column, value := range tuple {
			if t.Sparse {
				value = int(t.Row(row)[column])
			}
			best[column][value] = p.better(best[column][value], cost)
		}
		NextTuple(tuple, sizes)
	}
	if !t.UsesDefault(sizes) {
		return best
	}
	count := TupleCount(sizes)
	for column, size := range sizes {
		listed := make([]int, size)
		for row := range t.Costs {
			listed[t.Row(row)[column]]++
		}
		for value, rows := range listed {
			if rows < count/size {
				best[column][value] = p.better(best[column][value], t.Default)
			}
		}
	}
	return best
}

// bestByValue takes the other variables to reach every total between their least and their greatest.
func (s *Sum) bestByValue(p *Problem, scope []int) [][]Cost {
	sizes := p.Sizes(scope)
	best := costsByValue(sizes, Cost{})
	least, greatest := s.Reach(sizes)
	for column, term := range s.Terms {
		low, high := term.reach(sizes[column])
		for value := range best[column] {
			from, to := least-low+term.Weight(value), greatest-high+term.Weight(value)
			if s.Over != nil && from > s.Over.Total {
				best[column][value] = s.CostAt(from, p.Maximize)
			}
			if s.Under != nil && to < s.Under.Total {
				best[column][value] = s.CostAt(to, p.Maximize)
			}
		}
	}
	return best
}

// bestByValue forbids a value that is all that another variable has.
func (different) bestByValue(p *Problem, scope []int) [][]Cost {
	domains, best := p.Domains(scope), costsByValue(p.Sizes(scope), Cost{})
	takers := map[Value]int{}
	for _, domain := range domains {
		if len(domain.Values) == 1 {
			takers[domain.Values[0].sameness()]++
		}
	}
	for column, domain := range domains {
		for index, value := range domain.Values {
			others := takers[value.sameness()]
			if len(domain.Values) == 1 {
				others--
			}
			if others > 0 {
				best[column][index] = Forbidden()
			}
		}
	}
	return best
}
