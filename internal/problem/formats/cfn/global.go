package cfn

import (
	"slices"

	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

func (r *reader) global(f function) error {
	switch kind := f.keys["type"].text; kind {
	case "salldiff":
		return r.allDifferent(f)
	case "knapsack":
		return r.knapsack(f, "weights", r.itemWeights)
	case "knapsackv":
		return r.knapsack(f, "weightedvalues", r.valueWeights)
	default:
		return r.errorf(f.at, "the global function %s of %s is not supported in CFN: give it as a table, as knapsack or as knapsackv",
			source.Quote(kind), source.Quote(f.Name))
	}
}

func (r *reader) parameters(f function, keys ...string) (map[string]node, error) {
	parameters := f.keys["params"]
	parameters.line = max(parameters.line, f.at.line)
	return r.fields(parameters, `"params" of `+source.Quote(f.Name), keys)
}

// allDifferent reads the forms that forbid, or equal a cost for each pair.
func (r *reader) allDifferent(f function) error {
	parameters, err := r.parameters(f, "metric", "cost")
	if err != nil {
		return err
	}
	cost, err := r.cost(parameters["cost"])
	if err != nil {
		return err
	}
	if r.problem.Maximize && !cost.IsForbidden() || cost.Compare(model.Cost{}) < 0 {
		return r.errorf(f.at, "the global function salldiff is supported only with a cost that is a penalty in a minimisation, or inf")
	}
	if r.reaches(cost, r.roomByTables) {
		cost = model.Forbidden()
	}
	if metric := parameters["metric"].text; metric != "dec" && metric != "decbi" && (metric != "var" || !cost.IsForbidden()) {
		return r.errorf(f.at, "the global function salldiff is supported only as dec, as decbi, or as var with a cost that forbids")
	}
	if !alignedValues(r.problem.Domains(f.Scope)) {
		return r.errorf(f.at, "salldiff compares values by their places, so the variables of %s must name them alike", source.Quote(f.Name))
	}
	if err := r.differences.Add(r.problem, f.Name, f.Scope, cost); err != nil {
		return r.errorf(f.at, "%v", err)
	}
	return nil
}

// alignedValues reports whether each domain is the start of the longest.
func alignedValues(domains []*model.Domain) bool {
	if len(domains) == 0 {
		return true
	}
	longest := slices.MaxFunc(domains, func(a, b *model.Domain) int { return len(a.Values) - len(b.Values) })
	return !slices.ContainsFunc(domains, func(d *model.Domain) bool {
		return d != longest && !slices.Equal(d.Values, longest.Values[:len(d.Values)])
	})
}

// knapsack reads a capacity, which the total must reach, and the weights under a key.
func (r *reader) knapsack(f function, key string, weigh func(function, node, *model.SumDraft) error) error {
	parameters, err := r.parameters(f, "capacity", key)
	if err != nil {
		return err
	}
	capacity, err := r.weight(parameters["capacity"])
	if err != nil {
		return err
	}
	draft := &model.SumDraft{AtLeast: &capacity}
	if err := weigh(f, parameters[key], draft); err != nil {
		return err
	}
	constraint, err := draft.Constraint(r.problem)
	if err != nil {
		return r.errorf(f.at, "the knapsack %s: %v", source.Quote(f.Name), err)
	}
	constraint.Name = f.Name
	r.problem.Constraints = append(r.problem.Constraints, constraint)
	return nil
}

func (r *reader) weight(n node) (model.Cost, error) {
	weight, err := model.ParseCost(n.text)
	if err != nil {
		return weight, r.errorf(n, "expected a weight: %v", err)
	}
	return weight, nil
}

func (r *reader) itemWeights(f function, weights node, draft *model.SumDraft) error {
	if len(weights.items) != len(f.Scope) || slices.ContainsFunc(r.problem.Sizes(f.Scope), func(size int) bool { return size != 2 }) {
		return r.errorf(weights, "the knapsack %s needs a weight for each variable, and each must have two values", source.Quote(f.Name))
	}
	for place, variable := range f.Scope {
		weight, err := r.weight(weights.items[place])
		if err != nil {
			return err
		}
		draft.Add(variable, 1, weight)
	}
	return nil
}

func (r *reader) valueWeights(f function, triples node, draft *model.SumDraft) error {
	if !triples.isGroup || slices.ContainsFunc(triples.items, func(triple node) bool { return len(triple.items) != 3 }) {
		return r.errorf(triples, "the knapsack %s needs lists of a variable, a value and a weight", source.Quote(f.Name))
	}
	for _, triple := range triples.items {
		variable, err := r.variableAt(triple.items[0])
		if err != nil {
			return err
		}
		value, err := r.valueAt(triple.items[1], variable)
		if err != nil {
			return err
		}
		weight, err := r.weight(triple.items[2])
		if err != nil {
			return err
		}
		draft.Add(variable, value, weight)
	}
	return nil
}
