package pydcop

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// writer spells YAML itself, as a library's encoder would hold a whole problem's nodes in memory first.
type writer struct {
	out        *bufio.Writer
	problem    *model.Problem
	words      map[*model.Domain][]word
	needQuotes map[domainString]bool
	shared     []model.SharedSum
	quoted     bool // some tuple needed quotes
}

type domainString struct {
	domain *model.Domain
	text   string
}

// Write writes a problem, and warns of what pyDCOP itself would not read. Errors of w show when it is flushed.
func Write(w *bufio.Writer, p *model.Problem, warn func(string)) {
	out := writer{out: w, problem: p}
	limited := tables.LimitBinds(p)
	out.header(limited)
	out.body()
	if limited {
		warn(`the upper bound on the total is kept as "cost_limit", which adopt reads but pyDCOP ignores`)
	}
	if out.quoted {
		warn("some values are quoted inside tuples, which adopt reads but pyDCOP does not")
	}
	if p.HasSums() {
		warn("the problem has a sum or an all_different, which adopt reads but pyDCOP does not")
	}
	warnOfDomains(p, warn)
	names := tables.ConstraintNames(p)
	for i, constraint := range p.Constraints {
		if constraint.Name != "" && constraint.Name != names[i] {
			warn(fmt.Sprintf("YAML cannot hold two constraints of one name: repeats get a number, such as %q", names[i]))
			break
		}
	}
}

// WritePart writes a part file. Errors of w show when it is flushed.
func WritePart(w *bufio.Writer, part *Part) {
	out := writer{out: w, problem: part.Problem, shared: part.Shared}
	out.header(part.Problem.Limit != nil)
	out.printf("\npart:\n  name: %s\n", scalar(part.Name))
	if part.Count > 0 {
		out.printf("  count: %d\n", part.Count)
	}
	out.printf("  variables: %s\n", out.variableList(part.Owned))
	out.body()
}

func (w *writer) printf(format string, arguments ...any) {
	_, _ = fmt.Fprintf(w.out, format, arguments...)
}

func (w *writer) header(limited bool) {
	objective := "min"
	if w.problem.Maximize {
		objective = "max"
	}
	w.printf("name: %s\nobjective: %s\n", scalar(cmp.Or(w.problem.Name, "problem")), objective)
	if limited {
		w.printf("cost_limit: %s\n", w.cost(*w.problem.Limit))
	}
}

func (w *writer) body() {
	domains, domainName := tables.Domains(w.problem)
	w.words = make(map[*model.Domain][]word, len(domains))
	w.needQuotes = map[domainString]bool{}
	w.printf("\ndomains:\n")
	for _, domain := range domains {
		w.printf("  %s:\n    values: [%s]\n", scalar(domainName[domain]), domainValues(domain))
		w.words[domain] = tupleWords(domain)
		for i, spelled := range w.words[domain] {
			if spelled.quoted {
				w.needQuotes[domainString{domain, domain.Values[i].Text}] = true
			}
		}
	}
	w.printf("\nvariables:\n")
	for _, variable := range w.problem.Variables {
		w.printf("  %s:\n    domain: %s\n", scalar(variable.Name), scalar(domainName[variable.Domain]))
	}
	if len(w.problem.Constraints)+len(w.shared) > 0 {
		w.printf("\nconstraints:\n")
	}
	for i, name := range tables.ConstraintNames(w.problem) {
		w.constraint(name, w.problem.Constraints[i])
		if agent := w.problem.Constraints[i].Agent; agent != "" {
			w.printf("    agent: %s\n", scalar(agent))
		}
	}
	for _, shared := range w.shared {
		w.summed(shared.Name, shared.Constraint)
		w.printf("    among: %s\n", list(shared.Among))
	}
	w.agents()
}

func (w *writer) constraint(name string, constraint model.Constraint) {
	if constraint.IsSummed() {
		w.summed(name, constraint)
		return
	}
	fallback, _, rows := tables.Listing(constraint.Table, w.problem.Sizes(constraint.Scope))
	if len(constraint.Scope) == 0 {
		formula := strings.Replace(w.cost(fallback), ".inf", "float('inf')", 1)
		w.printf("  %s:\n    type: intention\n    function: %q\n", scalar(name), formula)
		return
	}
	w.printf("  %s:\n    type: extensional\n    variables: %s\n    default: %s\n    values:",
		scalar(name), w.variableList(constraint.Scope), w.cost(fallback))
	var costs []model.Cost
	texts := map[model.Cost][]byte{}
	for tuple, cost := range rows {
		text := texts[cost]
		if text == nil {
			costs = append(costs, cost)
		} else {
			text = append(text, " |"...)
		}
		for i, value := range tuple {
			spelled := w.words[w.problem.Variables[constraint.Scope[i]].Domain][value]
			text, w.quoted = append(append(text, ' '), spelled.text...), w.quoted || spelled.quoted
		}
		texts[cost] = text
	}
	if len(costs) == 0 {
		w.printf(" {}")
	}
	slices.SortFunc(costs, model.Cost.Compare)
	for _, cost := range costs {
		text := string(texts[cost][1:])
		if text[0] == '\'' || w.hidesBehindString(constraint.Scope, text) {
			text += " |" // or it could be taken for a lone string
			w.quoted = true
		}
		w.printf("\n      %s: %s", w.cost(cost), scalar(text))
	}
	w.printf("\n")
}

// hidesBehindString reports whether the tuples of a unary table, such as 1 or a | b, also spell a string of its domain
// that they do not mean. Such a string is one that needs quotes.
func (w *writer) hidesBehindString(scope []int, text string) bool {
	return len(scope) == 1 && w.needQuotes[domainString{w.problem.Variables[scope[0]].Domain, text}]
}

// agents also invents one for each variable without an owner, as pyDCOP needs an agent for every variable.
func (w *writer) agents() {
	owners, owned := tables.Owners(w.problem)
	agents := slices.Clone(owners)
	for _, variable := range w.problem.Variables {
		if variable.Owner == "" {
			agents = append(agents, "a_"+variable.Name)
		}
	}
	w.printf("\nagents: %s\n", list(tables.Unique(agents, "a")))
	if len(owners) > 0 {
		w.printf("\ndistribution_hints:\n  must_host:\n")
	}
	for _, owner := range owners {
		w.printf("    %s: %s\n", scalar(owner), list(owned[owner]))
	}
}

func (w *writer) cost(cost model.Cost) string {
	switch {
	case !cost.IsForbidden():
		return tables.CostText(cost)
	case w.problem.Maximize:
		return "-.inf"
	}
	return ".inf"
}

func (w *writer) variableList(indexes []int) string {
	names := make([]string, len(indexes))
	for i, index := range indexes {
		names[i] = w.problem.Variables[index].Name
	}
	return list(names)
}
