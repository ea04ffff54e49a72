package job

import (
	"cmp"
	"context"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// Shares returns each agent's share of the problem that was planned. Its constants go to variable 0.
func (p *Plan) Shares(ctx context.Context, problem *model.Problem) ([]*messages.Share, error) {
	if len(p.Roles) == 0 {
		return nil, nil
	}
	shares, err := p.BareShares(ctx)
	if err != nil {
		return nil, err
	}
	return shares, p.dealer(shares).Deal(ctx, problem)
}

// BareShares returns each agent's share without the problem's own constraints.
func (p *Plan) BareShares(ctx context.Context) ([]*messages.Share, error) {
	shares := make([]*messages.Share, len(p.Roles))
	for id, role := range p.Roles {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		shares[id] = &messages.Share{Role: role}
	}
	if err := p.dealHidden(ctx, p.dealer(shares)); err != nil {
		return nil, err
	}
	if p.changing == nil {
		return shares, nil
	}
	return shares, p.dealer(shares).Deal(ctx, &p.changing.changes)
}

func (p *Plan) dealer(shares []*messages.Share) Dealer {
	return Dealer{
		Algorithm: p.Algorithm, Encoding: p.Scale.Encoding, FirstSums: p.FirstSums,
		AgentOf: func(variable int) algorithm.ID { return algorithm.ID(variable) },
		ShareOf: func(agent algorithm.ID) *messages.Share { return shares[agent] },
	}
}

// Dealer gives the constraints of a problem, or of an owner's part, to the agents that are to hold them.
type Dealer struct {
	Algorithm algorithm.Algorithm
	Encoding  scale.Encoding
	// FirstSums is as in Plan, for those of the problem's constraints that are no tables.
	FirstSums []int32
	AgentOf   func(variable int) algorithm.ID
	// ShareOf returns nil for an agent that lives elsewhere.
	ShareOf func(agent algorithm.ID) *messages.Share
}

// Deal adds each table to the share of its lowest variable, or of all its variables if the algorithm asks for that.
// Of a sum, each variable gets its own term.
func (d Dealer) Deal(ctx context.Context, problem *model.Problem) error {
	encoder, tabulator := scale.NewEncoder(d.Encoding), model.NewTabulator(problem)
	firstSums := d.FirstSums
	for _, constraint := range problem.Constraints {
		if err := ctx.Err(); err != nil {
			return err
		}
		switch {
		case !constraint.IsSummed():
			d.dealTable(problem, constraint.Anchored(0), encoder.Encode)
		case len(d.FirstSums) == 0:
			for _, table := range tabulator.Tables(constraint) {
				d.dealTable(problem, table, encoder.EncodeStandIn)
			}
		default:
			d.dealSums(problem, constraint, firstSums[0], encoder)
			firstSums = firstSums[1:]
		}
	}
	if !slices.IsSorted(d.FirstSums) { // a part lists what it has in common with another in an order of its own
		d.sortTerms(len(problem.Variables))
	}
	return nil
}

func (d Dealer) dealTable(problem *model.Problem, constraint model.Constraint, encode func(*model.Table, []int, []int32) *messages.Constraint) {
	toAll := d.Algorithm.AllConstraints || d.Algorithm.Ordering == algorithm.Graph
	scope := make([]algorithm.ID, len(constraint.Scope))
	for i, variable := range constraint.Scope {
		scope[i] = d.AgentOf(variable)
	}
	var encoded *messages.Constraint
	for _, agent := range scope {
		share := d.ShareOf(agent)
		if share == nil || !toAll && !algorithm.IsLowest(share.Role, scope) {
			continue
		}
		if encoded == nil {
			encoded = encode(constraint.Table, problem.Sizes(constraint.Scope), scope)
		}
		share.Constraints = append(share.Constraints, encoded)
	}
}

func (d Dealer) dealSums(problem *model.Problem, constraint model.Constraint, first int32, encoder *scale.Encoder) {
	if constraint.Sum != nil {
		d.dealTerms(constraint, encoder.EncodeSum(constraint.Sum, first))
		return
	}
	for i, ofValue := range model.SumsOfDifferent(problem.Domains(constraint.Scope)) {
		for at, column := range ofValue.Scope {
			ofValue.Scope[at] = constraint.Scope[column]
		}
		d.dealTerms(ofValue, encoder.EncodeSum(ofValue.Sum, first+int32(i)))
	}
}

func (d Dealer) dealTerms(constraint model.Constraint, sum *messages.Sum) {
	for column, variable := range constraint.Scope {
		if share := d.ShareOf(d.AgentOf(variable)); share != nil {
			term := constraint.Sum.Terms[column]
			share.Terms = append(share.Terms, &messages.Term{Sum: sum, Values: term.Values, Weights: term.Weights})
		}
	}
}

func (d Dealer) sortTerms(variables int) {
	for variable := range variables {
		if share := d.ShareOf(d.AgentOf(variable)); share != nil {
			slices.SortFunc(share.Terms, func(a, b *messages.Term) int { return cmp.Compare(a.Sum.Id, b.Sum.Id) })
		}
	}
}
