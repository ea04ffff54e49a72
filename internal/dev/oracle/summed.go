package oracle

import (
	"fmt"
	"math/rand/v2"

	"github.com/adopt/adopt/internal/problem/model"
)

// Summed returns a problem with at most so many assignments that mixes tables, hard and soft sums, negative and decimal
// weights, equalities, all-different constraints and owners. Most have a solution, and most a sum that is not tiny.
func Summed(random *rand.Rand, combinations int) *model.Problem {
	s := &summed{random: random, problem: &model.Problem{Name: "summed", Maximize: random.IntN(4) == 0}, step: 1}
	if random.IntN(5) == 0 {
		s.step = 0.25
	}
	s.addVariables(combinations)
	count := len(s.problem.Variables)
	for variable := range count {
		if random.IntN(5) > 0 {
			s.addTable([]int{variable})
		}
	}
	for range random.IntN(3) * count / 3 {
		s.addTable(s.scope(2 + random.IntN(5)/4))
	}
	for range 1 + random.IntN(5) {
		s.addSum(s.scope(1 + random.IntN(count) + random.IntN(3)))
	}
	if random.IntN(4) == 0 {
		s.addDifferent()
	}
	if total := s.problem.Total(s.planted); total != nil && !s.problem.Maximize && random.IntN(8) == 0 {
		limit, _ := total.Float64()
		s.problem.Limit = s.amount(limit/s.step + float64(random.IntN(8)-5))
	}
	return s.problem
}

type summed struct {
	random  *rand.Rand
	problem *model.Problem
	// step is what all numbers are multiples of.
	step float64
	// planted is an assignment that most hard constraints allow.
	planted []int
}

func (s *summed) amount(steps float64) *model.Cost {
	cost, _ := model.FloatCost(steps * s.step)
	return &cost
}

func (s *summed) addVariables(combinations int) {
	const mostVariables = 14
	largest, owners := 2+s.random.IntN(4), s.random.IntN(4)
	for i := range mostVariables {
		size := 2 + s.random.IntN(largest-1)
		if s.random.IntN(20) == 0 {
			size = 1
		}
		if combinations /= size; combinations == 0 && i > 0 {
			return
		}
		variable := model.Variable{Name: fmt.Sprint("x", i), Domain: model.Range(size)}
		if owners > 0 && s.random.IntN(10) > 0 {
			variable.Owner = fmt.Sprint("owner", s.random.IntN(owners))
		}
		s.problem.Variables = append(s.problem.Variables, variable)
		s.planted = append(s.planted, s.random.IntN(size))
	}
}

func (s *summed) scope(arity int) []int {
	all := s.random.Perm(len(s.problem.Variables))
	return all[:min(arity, len(all))]
}

func (s *summed) add(constraint model.Constraint) {
	constraint.Name = fmt.Sprint("c", len(s.problem.Constraints))
	s.problem.Constraints = append(s.problem.Constraints, constraint)
}

func (s *summed) addTable(scope []int) {
	hard := s.random.IntN(5) == 0
	costs := make([]model.Cost, model.TupleCount(s.problem.Sizes(scope)))
	for i := range costs {
		costs[i] = *s.amount(float64(s.random.IntN(24) - 4))
		if hard && s.random.IntN(6) == 0 {
			costs[i] = model.Forbidden()
		}
	}
	s.add(model.Constraint{Scope: scope, Table: model.NewDense(costs)})
}

func (s *summed) addSum(scope []int) {
	var draft model.SumDraft
	heaviest, lightest := 1+8*s.random.IntN(2), -4*(s.random.IntN(3)/2)
	byValue := s.random.IntN(2) == 0
	draw := func() int { return lightest + s.random.IntN(heaviest-lightest+1) }
	total := 0
	for _, variable := range scope {
		factor := draw()
		for value := range s.problem.Variables[variable].Domain.Values {
			weight := factor * value
			if byValue {
				weight = draw()
			}
			draft.Add(variable, value, *s.amount(float64(weight)))
			if value == s.planted[variable] {
				total += weight
			}
		}
	}
	if s.random.IntN(6) == 0 {
		total += s.random.IntN(4*heaviest+1) - 2*heaviest
	}
	s.limit(&draft, total, heaviest)
	constraint, err := draft.Constraint(s.problem)
	if err != nil {
		panic(err)
	}
	s.add(constraint)
}

// limit sets limits that a total is within, by up to some slack.
func (s *summed) limit(draft *model.SumDraft, total, slack int) {
	least, most := s.amount(float64(total-s.random.IntN(slack))), s.amount(float64(total+s.random.IntN(slack)))
	switch s.random.IntN(6) {
	case 0:
		draft.AtLeast, draft.AtMost = least, most
	case 1:
		draft.AtLeast, draft.AtMost = s.amount(float64(total)), s.amount(float64(total))
	case 2, 3:
		draft.AtLeast = least
	default:
		draft.AtMost = most
	}
	if draft.AtLeast != nil && s.random.IntN(3) == 0 {
		draft.PenaltyUnder = s.amount(float64(s.random.IntN(12)))
	}
	if draft.AtMost != nil && s.random.IntN(3) == 0 {
		draft.PenaltyOver = s.amount(float64(s.random.IntN(12)))
	}
}

func (s *summed) addDifferent() {
	var scope []int
	taken := map[int]bool{}
	for _, variable := range s.scope(len(s.planted)) {
		if !taken[s.planted[variable]] || s.random.IntN(20) == 0 {
			scope, taken[s.planted[variable]] = append(scope, variable), true
		}
	}
	s.add(model.Constraint{Scope: scope, Different: true})
}
