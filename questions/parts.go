package questions

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/remote/client"
	"github.com/adopt/adopt/messages"
)

var errNonsense = errors.New("a node has answered a question in a way that makes no sense")

// nodes are the holders of the owners' parts. They tell names, totals and directions, and no constraint's cost.
type nodes struct {
	*shape
	settings config.Settings
	union    *parts.Union
	shared   map[*rule]*parts.Sharing
}

func (q *inquiry) reachParts(ctx context.Context) error {
	n := &nodes{settings: q.settings, shared: map[*rule]*parts.Sharing{}}
	anyPart := map[string]*messages.Assumptions{"": {Purpose: "the part's shape"}}
	_, err := n.visit(ctx, anyPart, func(union *parts.Union, versions []dcop.Part) ([]*messages.Evaluate, error) {
		n.learn(union, versions)
		return nil, nil
	})
	q.shape, q.holders = n.shape, n
	return err
}

// visit opens a job without agents, and puts to each part what questionsFor returns.
func (n *nodes) visit(ctx context.Context, assumed map[string]*messages.Assumptions,
	questionsFor func(*parts.Union, []dcop.Part) ([]*messages.Evaluate, error),
) ([]*messages.Evaluation, error) {
	fleet, err := client.Connect(ctx, n.settings, client.Request{Parts: true, Aggregate: valuation.SumName, Assumed: assumed}, func(string) {})
	if err != nil {
		return nil, err
	}
	defer fleet.Close()
	source, err := fleet.Unite(ctx)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	questions, err := questionsFor(source.Union, fleet.Parts(source.Union))
	if err != nil {
		return nil, err
	}
	fleet.Finish()
	answers, err := source.Ask(ctx, questions)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return answers, nil
}

func (n *nodes) learn(union *parts.Union, versions []dcop.Part) {
	outline := &union.Outline
	count := len(outline.Domains) - len(outline.Ties)
	n.union, n.shape = union, &shape{
		names: outline.Graph.Names[:count], domains: outline.Domains[:count],
		versions: versions, maximize: outline.Maximize, limited: outline.Limit != nil,
	}
	known := map[string]*rule{}
	for p, member := range union.Parts {
		n.parts = append(n.parts, part{name: member.Name, seal: member.Seal, variables: member.Agents[:len(member.Agents)-len(member.Originals)]})
		for index, constraint := range member.Constraints {
			scope := n.originals(member.Agents, constraint.Scope)
			key := keyOf(p, constraint, scope)
			r := known[key]
			if r == nil {
				r = &rule{Source: dcop.Source{Name: cmp.Or(constraint.Formula, constraint.Name)}}
				r.isSum = constraint.Kind == messages.PartConstraint_SUM && constraint.Formula == ""
				known[key], n.rules = r, append(n.rules, r)
			}
			r.scope, r.places = append(r.scope, scope...), append(r.places, place{p, int32(index)})
			r.hard = r.hard || constraint.Hard
			r.addOwner(member.Name)
		}
	}
	for _, sharing := range union.Shared {
		r := &rule{Source: dcop.Source{Name: sharing.Name}, isSum: true, hard: sharing.IsHard()}
		for _, share := range sharing.Shares {
			member := union.Parts[share.Part]
			r.scope = append(r.scope, n.originals(member.Agents, share.Scope)...)
			r.places = append(r.places, place{share.Part, int32(len(member.Constraints) + share.Index)})
			r.addOwner(member.Name)
		}
		n.shared[r], n.rules = sharing, append(n.rules, r)
	}
}

// keyOf is the same for a constraint in all parts that hold it, and for the pieces of a formula.
func keyOf(part int, constraint *messages.PartConstraint, scope []int) string {
	isCommon := constraint.Seal != nil
	switch {
	case !isCommon:
		return fmt.Sprintf("%d %q", part, cmp.Or(constraint.Formula, constraint.Name))
	case constraint.Formula != "":
		return fmt.Sprintf("%q", constraint.Formula)
	}
	return fmt.Sprintf("%v %q", slices.Sorted(slices.Values(scope)), constraint.Name)
}

// originals returns the variable that each of a part's indexes stands for.
func (n *nodes) originals(agents, indexes []int32) (variables []int) {
	for _, index := range indexes {
		agent := int(agents[index])
		if agent >= len(n.names) {
			agent = int(n.union.Outline.Ties[agent-len(n.names)].Original)
		}
		variables = append(variables, agent)
	}
	return variables
}

// valuesFor picks those of one part's variables and copies.
func (n *nodes) valuesFor(part int, values []int) (own []int32) {
	agents := n.union.Parts[part].Agents
	for _, variable := range n.originals(agents, upTo(len(agents))) {
		own = append(own, int32(values[variable]))
	}
	return own
}

// audit puts a question about an assignment to the parts that have one.
func (n *nodes) audit(ctx context.Context, purpose string, values []int, audits map[int]*messages.Audit) ([]*messages.Evaluation, error) {
	questions := make([]*messages.Evaluate, len(n.parts))
	for part, audit := range audits {
		questions[part] = &messages.Evaluate{Aggregate: valuation.SumName, Values: n.valuesFor(part, values), Audit: audit}
	}
	return n.visit(ctx, n.pose(assumptions{purpose: purpose}).ByPart, func(_ *parts.Union, versions []dcop.Part) ([]*messages.Evaluate, error) {
		if !n.isAbout(versions) {
			return nil, errChanged
		}
		return questions, nil
	})
}

func (n *nodes) differences(ctx context.Context, before, after []int) (differences []Difference, _ error) {
	audits := map[int]*messages.Audit{}
	for part := range n.parts {
		audits[part] = &messages.Audit{Baseline: n.valuesFor(part, before)}
	}
	answers, err := n.audit(ctx, "which constraints differ between two plans", after, audits)
	if err != nil {
		return nil, err
	}
	for _, r := range n.rules {
		rise, err := n.riseOf(r, answers)
		if err != nil {
			return nil, err
		}
		if rise != 0 {
			differences = append(differences, Difference{Source: r.Source, Worse: (rise > 0) != n.maximize})
		}
	}
	return differences, nil
}

func (n *nodes) riseOf(r *rule, answers []*messages.Evaluation) (int, error) {
	if sharing := n.shared[r]; sharing != nil {
		return sharing.Rise(answers, n.maximize)
	}
	at := r.places[0]
	rises := answers[at.part].GetRises()
	if int(at.index) >= len(rises) {
		return 0, errNonsense
	}
	return int(rises[at.index]), nil
}

func (n *nodes) use(ctx context.Context, sum *rule, values []int, into *SumExplanation) error {
	audits := map[int]*messages.Audit{}
	for _, at := range sum.places {
		audits[at.part] = &messages.Audit{Sum: &at.index}
	}
	answers, err := n.audit(ctx, "the shares in a sum", values, audits)
	if err != nil {
		return err
	}
	for _, at := range sum.places {
		share, sound := new(big.Rat).SetString(answers[at.part].GetShare())
		if !sound {
			return errNonsense
		}
		into.Shares = append(into.Shares, Share{Owner: n.parts[at.part].name, Total: (*dcop.Number)(share)})
	}
	if sharing := n.shared[sum]; sharing != nil {
		into.setLimits(sharing.Limits())
	}
	return nil
}
