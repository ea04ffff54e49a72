package questions

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// file is the holder of a tabulated problem in this process.
type file struct {
	*shape
	problem *model.Problem
}

func (q *inquiry) holdFile(ctx context.Context) error {
	problem, err := (*model.Handle)(q.problem).Problem().Tabulated(ctx)
	if failure, ok := errors.AsType[*model.FunctionError](err); ok {
		return &dcop.AgentError{Variable: failure.Variable, Cause: "constraint " + failure.Constraint + ": " + failure.Cause}
	}
	if err != nil {
		return err
	}
	q.problem, q.shape = (*dcop.Problem)(model.NewHandle(problem)), shapeOfFile(problem)
	q.holders = file{q.shape, problem}
	return nil
}

func shapeOfFile(p *model.Problem) *shape {
	s := &shape{parts: []part{{variables: upTo(len(p.Variables))}}, maximize: p.Maximize, limited: p.Limit != nil}
	for _, variable := range p.Variables {
		s.names, s.domains = append(s.names, variable.Name), append(s.domains, variable.Domain)
	}
	var r *rule
	for i := range p.Constraints {
		c := &p.Constraints[i]
		if i == 0 || c.Formula == nil || c.Formula != p.Constraints[i-1].Formula {
			r = &rule{Source: dcop.Source{Name: c.WrittenName(), File: p.FileOf(c), Line: int(c.Line)}, isSum: c.Sum != nil && c.Formula == nil}
			s.rules = append(s.rules, r)
		}
		r.scope, r.places = append(r.scope, c.Scope...), append(r.places, place{index: int32(i)})
		r.hard = r.hard || p.IsHard(c)
		for _, variable := range c.Scope {
			r.addOwner(cmp.Or(c.Agent, p.Variables[variable].Owner))
		}
	}
	return s
}

func (f file) differences(_ context.Context, before, after []int) (differences []Difference, _ error) {
	for _, r := range f.rules {
		var rise model.Adder
		for _, at := range r.places {
			constraint := &f.problem.Constraints[at.index]
			rise.Add(f.problem.CostOf(constraint, after))
			rise.Add(f.problem.CostOf(constraint, before).Negated())
		}
		if amount := rise.Rat(); amount.Sign() != 0 {
			differences = append(differences, Difference{Source: r.Source, Worse: (amount.Sign() > 0) != f.maximize, Amount: (*dcop.Number)(amount)})
		}
	}
	return differences, nil
}

func (f file) use(_ context.Context, sum *rule, values []int, into *SumExplanation) error {
	constraint := &f.problem.Constraints[sum.places[0].index]
	into.setLimits(constraint.Use(values))
	shares := map[string]*big.Rat{}
	for column, variable := range constraint.Scope {
		owner := cmp.Or(f.problem.Variables[variable].Owner, f.names[variable])
		if shares[owner] == nil {
			shares[owner] = new(big.Rat)
			into.Shares = append(into.Shares, Share{Owner: owner, Total: (*dcop.Number)(shares[owner])})
		}
		weight := constraint.Sum.Terms[column].Weight(values[variable])
		shares[owner].Add(shares[owner], constraint.Sum.Amount(weight).Rat())
	}
	return nil
}
