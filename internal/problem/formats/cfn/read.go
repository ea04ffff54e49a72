// Package cfn reads toulbar2's CFN format, as JSON or in its relaxed spelling.
package cfn

import (
	"context"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

type reader struct {
	file    *source.File
	budget  *limits.Budget
	problem *model.Problem
	// bound is what a total must be better than. Costs are rounded to as many decimals as it has.
	bound    model.Cost
	decimals int
	// roomByTables is what the tables leave of it at best. Global functions only take from that.
	roomByTables *big.Rat

	variables map[string]int
	// domains has each variable's, and known each that there is, by its spelling.
	domains     []*tables.Domain
	known       map[string]*tables.Domain
	differences tables.Differences
}

// Read parses a CFN file.
func Read(ctx context.Context, file *source.File) (*model.Problem, error) {
	top, err := parse(ctx, file)
	if err != nil {
		return nil, err
	}
	r := &reader{file: file, budget: limits.NewBudget(len(file.Text)), problem: &model.Problem{}, variables: map[string]int{}, known: map[string]*tables.Domain{}}
	r.differences.Budget = r.budget
	keys, err := r.fields(top, "a CFN file", []string{"problem", "variables", "functions"})
	if err != nil {
		return nil, err
	}
	if err := r.header(keys["problem"]); err != nil {
		return nil, err
	}
	if err := r.eachNamed(keys["variables"], "x", r.variable); err != nil {
		return nil, err
	}
	if err := r.functions(ctx, keys["functions"]); err != nil {
		return nil, err
	}
	r.applyBound()
	return r.problem, nil
}

func (r *reader) errorf(at node, format string, arguments ...any) error {
	return r.file.Errorf(int(at.line), format, arguments...)
}

// fields reads a map that has all the required keys, and no others but the optional ones.
func (r *reader) fields(n node, what string, required []string, optional ...string) (map[string]node, error) {
	known := slices.Concat(required, optional)
	if !n.isGroup || len(n.items)%2 == 1 {
		return nil, r.errorf(n, "%s must be in brackets, with a value for each of its keys: %s", what, strings.Join(known, ", "))
	}
	keys := map[string]node{}
	for pair := range slices.Chunk(n.items, 2) {
		key := strings.ToLower(pair[0].text)
		if _, repeated := keys[key]; repeated || !slices.Contains(known, key) {
			return nil, r.errorf(pair[0], "%s has the unknown or repeated key %s: it takes %s", what, source.Quote(pair[0].text), strings.Join(known, ", "))
		}
		keys[key] = pair[1]
	}
	for _, key := range required {
		if _, given := keys[key]; !given {
			return nil, r.errorf(n, "%s needs %q", what, key)
		}
	}
	return keys, nil
}

func (r *reader) header(n node) error {
	keys, err := r.fields(n, `"problem"`, []string{"mustbe"}, "name")
	if err != nil {
		return err
	}
	mustbe := keys["mustbe"]
	r.problem.Name, r.problem.Maximize = keys["name"].text, strings.HasPrefix(mustbe.text, ">")
	if !r.problem.Maximize && !strings.HasPrefix(mustbe.text, "<") {
		return r.errorf(mustbe, `"mustbe" must be < or > and a bound, as in <100.0, not %s`, source.Quote(mustbe.text))
	}
	bound := strings.TrimSpace(mustbe.text[1:])
	_, fraction, _ := strings.Cut(bound, ".")
	r.decimals = len(fraction)
	if r.bound, err = model.ParseCost(bound); err != nil {
		return r.errorf(mustbe, `"mustbe": %v`, err)
	}
	return nil
}

func isNumber(n node) bool {
	return !n.isGroup && n.text != "" && strings.IndexByte("0123456789+-.", n.text[0]) >= 0
}

// eachNamed visits the items of a group. One with no name before it is called by a prefix and its place.
func (r *reader) eachNamed(group node, prefix string, visit func(name string, item node) error) error {
	if !group.isGroup {
		return r.errorf(group, "expected a list in brackets, but found %s", source.Quote(group.text))
	}
	for items, place := group.items, 0; len(items) > 0; items, place = items[1:], place+1 {
		name := prefix + strconv.Itoa(place)
		if first := items[0]; !first.isGroup && (!isNumber(first) || prefix == functionPrefix) {
			if name, items = first.text, items[1:]; len(items) == 0 {
				return r.errorf(first, "nothing follows the name %s", source.Quote(name))
			}
		}
		if err := visit(name, items[0]); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) variable(name string, n node) error {
	if _, repeated := r.variables[name]; repeated || name == "" {
		return r.errorf(n, "the name %s is empty, or that of two variables", source.Quote(name))
	}
	if len(r.domains) == limits.Variables {
		return r.errorf(n, "%v", limits.Exceeded("too many variables", limits.Variables))
	}
	domain, err := r.domain(name, n)
	if err != nil {
		return err
	}
	r.variables[name], r.domains = len(r.domains), append(r.domains, domain)
	r.problem.Variables = append(r.problem.Variables, model.Variable{Name: name, Domain: domain.Domain})
	return nil
}

func (r *reader) domain(variable string, n node) (_ *tables.Domain, err error) {
	spelling := []byte(n.text)
	for _, item := range n.items {
		spelling = strconv.AppendQuote(append(spelling, ' '), item.text)
	}
	if domain := r.known[string(spelling)]; domain != nil {
		return domain, nil
	}
	domain := tables.NewDomain("d" + strconv.Itoa(len(r.known)))
	switch size, _ := strconv.ParseInt(n.text, 10, 64); {
	case size < 0:
		return nil, r.errorf(n, "%s is an interval variable, which is not supported", source.Quote(variable))
	case size > 0:
		err = domain.AddRange(r.budget, 0, size-1)
	}
	for _, item := range n.items {
		if err == nil && !item.isGroup {
			err = domain.Add(r.budget, model.String(item.text))
		}
	}
	switch {
	case err != nil:
		return nil, r.errorf(n, "the variable %s: %v", source.Quote(variable), err)
	case len(domain.Values) == 0 || len(domain.Values) < len(n.items):
		return nil, r.errorf(n, "the variable %s needs the number of its values, or their distinct names", source.Quote(variable))
	}
	r.known[string(spelling)] = domain
	return domain, nil
}
