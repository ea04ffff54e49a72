package parts

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// ErrIncomplete marks the refusals that one more part could cure.
var ErrIncomplete = errors.New("a part is missing")

// Union is the problem that some parts make up, as far as their outlines show it.
type Union struct {
	Outline job.Outline
	Parts   []Member
	// Owner indexes Parts for each agent.
	Owner []int32
	// Shared has the sums that parts share. A union of boundaries has them as Totals, whose scopes the graph has.
	Shared, Totals []*Sharing

	// faults gathers the disagreements while the parts are being joined.
	faults []error
}

// Member is one part of a union.
type Member struct {
	*messages.PartOutline
	// Agents gives the agent of each of the part's variables.
	Agents  []int32
	domains []*model.Domain
	// summed gives the index in Outline.Summed of each of the part's constraints that is no table, and then of each of shared.
	summed []int
	shared []*Sharing
	// totals has one for each of shared, if those have become tables.
	totals []*messages.PartTotal
	// tables gives the index in the outline's graph of each of the others.
	tables []int
}

// Unite joins one or more outlines. If the parts disagree, it names them in a *model.InputError.
func Unite(outlines []*messages.PartOutline) (*Union, error) {
	u, faults := unite(outlines)
	if faults != nil {
		return nil, faults[0]
	}
	return u, nil
}

// unite goes on past a disagreement, so as to find them all.
func unite(outlines []*messages.PartOutline) (*Union, []error) {
	u := &Union{}
	for _, outline := range outlines {
		domains, err := decodeDomains(outline)
		if err != nil {
			return nil, []error{err}
		}
		u.Parts = append(u.Parts, Member{PartOutline: outline, domains: domains})
	}
	slices.SortFunc(u.Parts, func(a, b Member) int { return cmp.Or(len(a.Name)-len(b.Name), strings.Compare(a.Name, b.Name)) })
	if err := u.uniteObjectives(); err != nil {
		return nil, []error{err}
	}
	if allOwned := u.uniteVariables(); allOwned {
		u.checkCount()
		u.uniteConstraints()
		u.uniteShared()
	}
	return u, u.faults
}

// Equal reports whether two unions have the same parts, with the same costs.
func (u *Union) Equal(other *Union) bool {
	return slices.EqualFunc(u.Parts, other.Parts, func(a, b Member) bool { return proto.Equal(a.PartOutline, b.PartOutline) })
}

func (u *Union) uniteObjectives() error {
	first := u.Parts[0]
	for i, part := range u.Parts {
		survey, err := decodeSurvey(part.Survey)
		if err != nil {
			return err
		}
		switch {
		case i > 0 && part.Name == u.Parts[i-1].Name:
			u.disagree("two nodes hold a part named %q", part.Name)
		case part.Maximize != first.Maximize:
			u.disagree("the parts %q and %q have different objectives: one minimises, one maximises", first.Name, part.Name)
		case part.Limit != first.Limit:
			u.disagree("the parts %q and %q have a different cost_limit", first.Name, part.Name)
		}
		if i > 0 {
			survey = survey.Merge(u.Outline.Survey)
		}
		u.Outline.Survey = survey
	}
	if u.Outline.Maximize = first.Maximize; first.Limit == "" {
		return nil
	}
	limit, err := model.ParseCost(first.Limit)
	u.Outline.Limit = &limit
	return err
}

// uniteVariables reports whether every variable has an owner, and so an agent.
func (u *Union) uniteVariables() bool {
	agents := map[string]int32{}
	for owner, part := range u.Parts {
		for i, variable := range part.written() {
			if !variable.Owned {
				continue
			}
			if agent, taken := agents[variable.Name]; taken {
				u.disagree("the parts %q and %q both own the variable %q", u.ownerOf(agent), part.Name, variable.Name)
				continue
			}
			agents[variable.Name] = u.addAgent(owner, variable.Name, part.domains[i])
		}
	}
	for p := range u.Parts {
		part := &u.Parts[p]
		for i, variable := range part.written() {
			agent, owned := agents[variable.Name]
			if !owned {
				err := disagreement("no part owns the variable %q, which the part %q mentions: start the node of its owner", variable.Name, part.Name)
				u.faults = append(u.faults, incomplete{err})
				return false
			}
			if !slices.Equal(part.domains[i].Values, u.Outline.Domains[agent].Values) {
				u.disagree("the parts %q and %q give the variable %q different domains", u.ownerOf(agent), part.Name, variable.Name)
			}
			part.Agents = append(part.Agents, agent)
		}
	}
	for p, part := range u.Parts {
		for _, original := range part.Originals {
			u.addCopy(p, original)
		}
	}
	u.Outline.Homes, u.Outline.Owners = u.Owner, u.Owner
	return true
}

// addAgent returns a new one for a variable that a part owns.
func (u *Union) addAgent(p int, name string, domain *model.Domain) int32 {
	graph := &u.Outline.Graph
	graph.Names = append(graph.Names, name)
	graph.Sizes = append(graph.Sizes, int32(len(domain.Values)))
	u.Outline.Domains = append(u.Outline.Domains, domain)
	u.Owner = append(u.Owner, int32(p))
	return int32(len(u.Owner) - 1)
}

func (u *Union) checkCount() {
	var names []string
	for _, part := range u.Parts {
		names = append(names, part.Name)
	}
	for _, part := range u.Parts {
		if count := int(part.Count); count != 0 && count != len(names) {
			err := disagreement("the part %q is one of %d, but the nodes hold %d: %s", part.Name, count, len(names), strings.Join(names, ", "))
			if count > len(names) {
				err = incomplete{err}
			}
			u.faults = append(u.faults, err)
		}
	}
}

// uniteConstraints checks that every owner of a constraint's variables has it, and has the same costs.
func (u *Union) uniteConstraints() {
	type copies struct {
		first   *messages.PartConstraint
		scope   []int32
		summed  int
		table   int
		holders []int32
	}
	var inOrder []*copies
	known := map[string]*copies{}
	for p, part := range u.Parts {
		for _, constraint := range part.Constraints {
			scope := make([]int32, len(constraint.Scope))
			for i, variable := range constraint.Scope {
				scope[i] = part.Agents[variable]
			}
			key := fmt.Sprint(slices.Sorted(slices.Values(scope)), constraint.Name)
			if constraint.Alone {
				key = fmt.Sprint(p, key)
			}
			c := known[key]
			switch {
			case c == nil:
				c = &copies{first: constraint, scope: scope, table: len(u.Outline.Graph.Scopes)}
				c.summed = u.addShape(constraint, scope)
				known[key], inOrder = c, append(inOrder, c)
			case len(scope) == 0:
				u.disagree("the parts %q and %q both have the constant %q: keep it in one", u.Parts[c.holders[0]].Name, part.Name, constraint.Name)
			case c.first.Seal == nil || constraint.Seal == nil:
				u.disagree("the parts %q and %q both have the constraint %q, which touches only one of them", u.Parts[c.holders[0]].Name, part.Name, constraint.Name)
			case !bytes.Equal(u.Parts[c.holders[0]].KeyCheck, part.KeyCheck):
				u.disagree("the nodes of the parts %q and %q differ in their gossip.key, so they cannot compare the constraints that they share: "+
					"give all owners the same, and send each node SIGHUP", u.Parts[c.holders[0]].Name, part.Name)
			case !bytes.Equal(c.first.Seal, constraint.Seal):
				u.disagree("the parts %q and %q give the constraint %q different costs: "+
					`agree on them, or give each its own "agent:"`, u.Parts[c.holders[0]].Name, part.Name, constraint.Name)
			}
			c.holders = append(c.holders, int32(p))
			if c.summed >= 0 {
				u.Parts[p].summed = append(u.Parts[p].summed, c.summed)
			} else {
				u.Parts[p].tables = append(u.Parts[p].tables, c.table)
			}
		}
	}
	for _, c := range inOrder {
		for _, agent := range c.scope {
			if !c.first.Alone && !slices.Contains(c.holders, u.Owner[agent]) {
				u.disagree("the part %q has the constraint %q on %q, but the part %q, which owns that variable, lacks it: "+
					`list it in both, or give it "agent: %[1]s" to keep it that part's alone`,
					u.Parts[c.holders[0]].Name, c.first.Name, u.Outline.Graph.Names[agent], u.ownerOf(agent))
				break
			}
		}
	}
}

func (u *Union) ownerOf(agent int32) string { return u.Parts[u.Owner[agent]].Name }

func (u *Union) disagree(format string, arguments ...any) {
	u.faults = append(u.faults, disagreement(format, arguments...))
}

func disagreement(format string, arguments ...any) error {
	return &model.InputError{Cause: fmt.Sprintf(format, arguments...)}
}

// incomplete is an error that is also ErrIncomplete.
type incomplete struct{ error }

func (e incomplete) Unwrap() []error { return []error{e.error, ErrIncomplete} }
