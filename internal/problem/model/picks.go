package model

import (
	"fmt"
	"slices"
)

// mostPairEntries is the largest table that stands in for a sum on two picks. A file may have thousands of those.
const mostPairEntries = 1 << 12

// Pick is some variables of 0 or 1, its columns, of which exactly one must be 1. Names has the one or two sums that say so.
type Pick struct {
	Scope []int
	Names []string
}

// Folded is a problem in which some picks have become one variable each.
// The new variable has the name of the first column, and its value is the place of the one.
type Folded struct {
	*Problem
	// Picks has each variable's pick in the original problem, or nil. Homes says where each of the original's variables went.
	Picks []*Pick
	Homes []Home
}

// Home is a variable of a folded problem, and for a column the value at which that is 1. Value is -1 for any other.
type Home struct{ Variable, Value int }

// Fold returns nil if nothing is worth folding. It folds the picks that some sum joins in pairs, since such a sum is then a
// table. Others gain nothing: a price meets a pick exactly, and apart its columns can each be in another piece.
func (p *Problem) Fold() *Folded {
	pickOf := p.picks()
	paired := map[*Pick]bool{}
	for _, c := range p.Constraints {
		if first, second := pairOf(c.Scope, pickOf); second != nil && len(first.Scope)*len(second.Scope) <= mostPairEntries {
			paired[first], paired[second] = true, true
		}
	}
	if len(paired) == 0 {
		return nil
	}
	f := &Folded{Problem: &Problem{Name: p.Name, Maximize: p.Maximize, Limit: p.Limit}, Homes: make([]Home, len(p.Variables))}
	for index, variable := range p.Variables {
		switch pick := pickOf[index]; {
		case !paired[pick]:
			f.Homes[index] = Home{len(f.Variables), -1}
			f.Variables, f.Picks = append(f.Variables, variable), append(f.Picks, nil)
		case pick.Scope[0] == index:
			for value, column := range pick.Scope {
				f.Homes[column] = Home{len(f.Variables), value}
			}
			variable.Domain = Range(len(pick.Scope))
			f.Variables, f.Picks = append(f.Variables, variable), append(f.Picks, pick)
		}
	}
	var room TableRoom
	for _, c := range p.Constraints {
		f.Constraints = append(f.Constraints, f.moved(c, &room))
	}
	return f
}

// picks returns the first pick that each variable is a column of. No two overlap.
func (p *Problem) picks() []*Pick {
	fits := make([]bool, len(p.Variables))
	for index, variable := range p.Variables {
		fits[index] = slices.Equal(variable.Domain.Values, []Value{Int(0), Int(1)})
	}
	for _, c := range p.Constraints {
		for place, variable := range c.Scope {
			isPlain := c.Sum != nil && c.Sum.Terms[place].Weight(0) == 0 || c.Table != nil && len(c.Scope) == 1
			fits[variable] = fits[variable] && isPlain
		}
	}
	pickOf := make([]*Pick, len(p.Variables))
	// rows has the names of a sum that allows at most one of some columns, and of one that needs at least one.
	rows := map[string][2]*string{}
	for i := range p.Constraints {
		c := &p.Constraints[i]
		unfit := func(variable int) bool {
			return !fits[variable] || pickOf[variable] != nil || p.Variables[variable].Owner != p.Variables[c.Scope[0]].Owner
		}
		if c.Sum == nil || len(c.Scope) < 2 || !c.Sum.counts() || slices.ContainsFunc(c.Scope, unfit) {
			continue
		}
		key := fmt.Sprint(c.Scope)
		found := rows[key]
		forbids := func(count int64) bool { return c.Sum.CostAt(count*c.Sum.Terms[0].Weight(1), false).IsForbidden() }
		if forbids(2) && !forbids(1) { // then also any more, as the totals that a sum allows have no gap
			found[0] = &c.Name
		}
		if forbids(0) {
			found[1] = &c.Name
		}
		if rows[key] = found; found[0] == nil || found[1] == nil {
			continue
		}
		pick := &Pick{Scope: c.Scope, Names: slices.Compact([]string{*found[0], *found[1]})}
		for _, variable := range c.Scope {
			pickOf[variable] = pick
		}
	}
	return pickOf
}

// counts reports whether all columns have one weight.
func (s *Sum) counts() bool {
	return !slices.ContainsFunc(s.Terms, func(t Term) bool { return t.Weight(1) != s.Terms[0].Weight(1) })
}

// pairOf returns the two picks that a scope has all its variables in, or nils.
func pairOf(scope []int, pickOf []*Pick) (first, second *Pick) {
	for _, variable := range scope {
		switch pick := pickOf[variable]; {
		case pick == nil:
			return nil, nil
		case first == nil || pick == first:
			first = pick
		case second == nil || pick == second:
			second = pick
		default:
			return nil, nil
		}
	}
	return first, second
}

// moved returns a constraint of the original on the folded variables.
func (f *Folded) moved(c Constraint, room *TableRoom) Constraint {
	if c.Sum != nil {
		return f.movedSum(c, room)
	}
	c.Scope = slices.Clone(c.Scope)
	for place, variable := range c.Scope {
		home := f.Homes[variable]
		c.Scope[place] = home.Variable
		if home.Value >= 0 { // then it is the table's only variable
			at := func(value int) Cost { return c.Table.At([]int{2}, []int{value}) }
			c.Table = NewSparse(1, at(0), []int32{int32(home.Value)}, []Cost{at(1)})
		}
	}
	return c
}

// movedSum keeps the invariant of Sum, as a pick's largest weight is one of its columns'.
func (f *Folded) movedSum(c Constraint, room *TableRoom) Constraint {
	sum, places := *c.Sum, map[int]int{}
	sum.Terms = nil
	var scope []int
	for column, variable := range c.Scope {
		home, term := f.Homes[variable], c.Sum.Terms[column]
		if _, seen := places[home.Variable]; !seen {
			places[home.Variable] = len(scope)
			scope, sum.Terms = append(scope, home.Variable), append(sum.Terms, Term{})
		}
		into := &sum.Terms[places[home.Variable]]
		if home.Value < 0 {
			*into = term
		} else if weight := term.Weight(1); weight != 0 {
			at, _ := slices.BinarySearch(into.Values, int32(home.Value))
			into.Values, into.Weights = slices.Insert(into.Values, at, int32(home.Value)), slices.Insert(into.Weights, at, weight)
		}
	}
	c.Scope, c.Sum = scope, &sum
	sizes := f.Sizes(scope)
	onPicks := !slices.ContainsFunc(scope, func(variable int) bool { return f.Picks[variable] == nil })
	if onPicks && len(scope) <= 2 && TupleCount(sizes) <= mostPairEntries && room.Take(c.Name, sizes, false) == nil {
		c.Table, c.Sum = NewTabulator(f.Problem).ofSum(&sum, sizes), nil
	}
	return c
}
