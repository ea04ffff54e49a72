package pydcop

import (
	"bufio"
	"cmp"
	"encoding/json"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// WriteJSON writes a part, or a whole problem as a part without a name, with the keys of YAML. It lists every domain in
// full and gives each owner with its variable, so that a program needs no more than a JSON parser.
func WriteJSON(out *bufio.Writer, part *Part) {
	p := part.Problem
	w := writer{out: out, problem: p, words: map[*model.Domain][]word{}}
	w.printf("{\n  \"name\": %s,\n  \"objective\": %q,\n", jsonOf(cmp.Or(p.Name, "problem")), map[bool]string{false: "min", true: "max"}[p.Maximize])
	if p.Limit != nil && (part.Name != "" || tables.LimitBinds(p)) {
		w.printf("  \"cost_limit\": %s,\n", w.jsonCost(*p.Limit))
	}
	if part.Name != "" {
		head := map[string]any{"name": part.Name, "variables": w.namesOf(part.Owned)}
		if part.Count > 0 {
			head["count"] = part.Count
		}
		w.printf("  \"part\": %s,\n", jsonOf(head))
	}
	domains, domainName := tables.Domains(p)
	w.jsonSection("domains", len(domains), ",", func(i int) (string, string) {
		w.words[domains[i]] = tupleWords(domains[i])
		return domainName[domains[i]], jsonOf(map[string]any{"values": jsonValues(domains[i])})
	})
	w.jsonSection("variables", len(p.Variables), ",", func(i int) (string, string) {
		keys := map[string]string{"domain": domainName[p.Variables[i].Domain]}
		if owner := p.Variables[i].Owner; owner != "" {
			keys["agent"] = owner
		}
		return p.Variables[i].Name, jsonOf(keys)
	})
	names := tables.ConstraintNames(p)
	w.jsonSection("constraints", len(names)+len(part.Shared), "", func(i int) (string, string) {
		if i < len(names) {
			return names[i], jsonOf(w.jsonConstraint(p.Constraints[i]))
		}
		shared := part.Shared[i-len(names)]
		keys := w.jsonConstraint(shared.Constraint)
		keys["among"] = shared.Among
		return shared.Name, jsonOf(keys)
	})
	w.printf("}\n")
}

func jsonOf(value any) string {
	text, _ := json.Marshal(value)
	return string(text)
}

func (w *writer) jsonSection(key string, count int, after string, entry func(int) (name, value string)) {
	w.printf("  %q: {", key)
	for i := range count {
		name, value := entry(i)
		w.printf("%s\n    %s: %s", strings.Repeat(",", min(i, 1)), jsonOf(name), value)
	}
	w.printf("\n  }%s\n", after)
}

func jsonValues(domain *model.Domain) []any {
	values := make([]any, len(domain.Values))
	for i, value := range domain.Values {
		values[i] = value
		if value.Kind == model.KindFloat && !strings.HasSuffix(value.Text, "inf") {
			values[i] = json.RawMessage(floatScalar(value))
		}
	}
	return values
}

func (w *writer) namesOf(variables []int) []string {
	names := make([]string, len(variables))
	for i, variable := range variables {
		names[i] = w.problem.Variables[variable].Name
	}
	return names
}

// jsonCost is a string for a cost that forbids, as JSON has no such number.
func (w *writer) jsonCost(cost model.Cost) json.RawMessage {
	if cost.IsForbidden() {
		return json.RawMessage(jsonOf(w.cost(cost)))
	}
	return json.RawMessage(w.cost(cost))
}

func (w *writer) jsonConstraint(c model.Constraint) (keys map[string]any) {
	switch {
	case c.Different:
		keys = map[string]any{"type": "all_different", "variables": w.namesOf(c.Scope)}
	case c.Sum != nil:
		keys = w.jsonSum(c)
	case len(c.Scope) == 0:
		keys = map[string]any{"type": "intention", "function": strings.Replace(w.cost(c.Table.At(nil, nil)), ".inf", "float('inf')", 1)}
	default:
		keys = w.jsonTable(c)
	}
	if c.Agent != "" {
		keys["agent"] = c.Agent
	}
	return keys
}

func (w *writer) jsonSum(c model.Constraint) map[string]any {
	terms := make(map[string]any, len(c.Scope))
	for column, index := range c.Scope {
		variable, term := w.problem.Variables[index], c.Sum.Terms[column]
		if factor, found := factorOf(c.Sum, term, variable.Domain); found {
			terms[variable.Name] = w.jsonCost(factor)
			continue
		}
		weights := make(map[string]any, len(term.Values))
		for at, value := range term.Values {
			weights[pythonSpelling(variable.Domain.Values[value])] = w.jsonCost(c.Sum.Amount(term.Weights[at]))
		}
		terms[variable.Name] = weights
	}
	keys := map[string]any{"type": "sum", "terms": terms}
	for key, amount := range c.Sum.Limits() {
		keys[key] = w.jsonCost(amount)
	}
	return keys
}

func (w *writer) jsonTable(c model.Constraint) map[string]any {
	fallback, _, rows := tables.Listing(c.Table, w.problem.Sizes(c.Scope))
	texts := map[model.Cost][]byte{}
	for tuple, cost := range rows {
		text := texts[cost]
		for i, value := range tuple {
			text = append(append(text, w.words[w.problem.Variables[c.Scope[i]].Domain][value].text...), ' ')
		}
		texts[cost] = append(text, "| "...)
	}
	values := make(map[string]string, len(texts))
	for cost, text := range texts {
		values[w.cost(cost)] = string(text[:len(text)-1]) // the last bar tells tuples from a lone string
	}
	return map[string]any{"type": "extensional", "variables": w.namesOf(c.Scope), "default": w.jsonCost(fallback), "values": values}
}

// CheckJSON refuses a domain that JSON cannot hold, as its keys are all strings and it has no tags.
func CheckJSON(p *model.Problem) error {
	domains, nameOf := tables.Domains(p)
	for _, domain := range domains {
		seen := make(map[string]bool, len(domain.Values))
		for _, value := range domain.Values {
			spelling := pythonSpelling(value)
			_, _, likeRange := tables.ParseRange(value.Text)
			if seen[spelling] || likeRange || value.Kind == model.KindFloat && strings.HasSuffix(value.Text, "inf") {
				return &model.InputError{Cause: "JSON cannot hold the value " + spelling + " of the domain " + jsonOf(nameOf[domain]) + ": write YAML"}
			}
			seen[spelling] = true
		}
	}
	return nil
}
