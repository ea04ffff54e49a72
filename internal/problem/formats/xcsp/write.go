package xcsp

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

type writer struct {
	out     *bufio.Writer
	problem *model.Problem
	warn    func(string)

	domainName                     map[*model.Domain]string
	values                         map[*model.Domain][]model.Value // as written
	variables, agents, constraints []string
	agentOf                        []int // for each variable, an index into agents
}

// Write writes a problem as FRODO does, and warns of what XCSP cannot hold. Errors of w show when it is flushed.
func Write(w *bufio.Writer, p *model.Problem, warn func(string)) {
	out := writer{out: w, problem: p, warn: warn, values: map[*model.Domain][]model.Value{}}
	arity := 1
	for _, constraint := range p.Constraints {
		arity = max(arity, len(constraint.Scope))
	}
	out.printf("%s<instance>\n", xml.Header)
	out.printf("  <presentation name=\"%s\" maxConstraintArity=\"%d\" maximize=\"%t\" format=\"XCSP 2.1_FRODO\"/>\n",
		escape(cmp.Or(p.Name, "problem")), arity, p.Maximize)
	out.chooseNames()
	out.agentSection()
	out.domainSection()
	out.variableSection()
	out.constraintSection(out.relationSection())
	out.printf("</instance>\n")
	warnOfWideCosts(p, warn)
}

func (w *writer) printf(format string, arguments ...any) {
	_, _ = fmt.Fprintf(w.out, format, arguments...)
}

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text))
	return escaped.String()
}

// chooseNames names the variables, agents and constraints together, as FRODO's schema makes them all XML IDs.
// FRODO needs an agent for every variable, so some may be invented.
func (w *writer) chooseNames() {
	w.agents, _ = tables.Owners(w.problem)
	placeOf := map[string]int{}
	for i, name := range w.agents {
		placeOf[name] = i
	}
	for _, variable := range w.problem.Variables {
		place := placeOf[variable.Owner]
		if variable.Owner == "" {
			place = len(w.agents)
			w.agents = append(w.agents, "")
		}
		w.variables = append(w.variables, variable.Name)
		w.agentOf = append(w.agentOf, place)
	}
	for _, constraint := range w.problem.Constraints {
		w.constraints = append(w.constraints, constraint.Name)
	}
	rename(w.warn, nameGroup{"variable", w.variables, isIdentifier}, nameGroup{"agent", w.agents, isIdentifier}, nameGroup{"constraint", w.constraints, isXMLName})
}

func (w *writer) agentSection() {
	w.printf("  <agents nbAgents=\"%d\">\n", len(w.agents))
	for _, name := range w.agents {
		w.printf("    <agent name=\"%s\"/>\n", name)
	}
	w.printf("  </agents>\n")
}

// warnOfWideCosts tells what FRODO needs if a cost or a total may not be one of its 32-bit integers.
func warnOfWideCosts(p *model.Problem, warn func(string)) {
	const advice = `set utilClass="frodo2.solutionSpaces.AddableReal" on the <parser> of its agent file`
	var gains, losses model.Adder
	decimals := false
	for _, constraint := range p.Constraints {
		least, greatest := p.Span(&constraint)
		if greatest.Compare(model.Cost{}) > 0 {
			gains.Add(greatest)
		}
		if least.Compare(model.Cost{}) < 0 {
			losses.Add(least)
		}
		decimals = decimals || tables.Decimals(constraint.Table) > 0
	}
	passes := func(limit int64) bool {
		return gains.Rat().Cmp(big.NewRat(limit, 1)) > 0 || losses.Rat().Cmp(big.NewRat(-limit, 1)) < 0
	}
	switch {
	case passes(tables.ExactInDouble):
		warn("the costs can add up to more than FRODO's 32-bit integers hold: " + advice + ", and even then it rounds past 2^53")
	case passes(math.MaxInt32):
		warn("the costs can add up to more than FRODO's 32-bit integers hold: " + advice)
	case decimals:
		warn("some costs have decimals, but FRODO holds costs as 32-bit integers: " + advice)
	}
}

func (w *writer) domainSection() {
	domains, nameOf := tables.Domains(w.problem)
	names := make([]string, len(domains))
	for i, domain := range domains {
		names[i] = nameOf[domain]
	}
	w.domainName = nameOf
	w.printf("  <domains nbDomains=\"%d\">\n", len(domains))
	rename(w.warn, nameGroup{"domain", names, isIdentifier})
	for i, name := range names {
		written := w.integral(domains[i], nameOf[domains[i]])
		w.domainName[domains[i]], w.values[domains[i]] = name, written.Values
		text := texts(written.Values, " ")
		if low, high, ok := tables.AsRange(written); ok && len(written.Values) > 2 {
			text = low + ".." + high
		}
		w.printf("    <domain name=\"%s\" nbValues=\"%d\">%s</domain>\n", name, len(written.Values), text)
	}
	w.printf("  </domains>\n")
}

// integral returns the domain itself if it has only integers that FRODO can hold, and else its positions.
func (w *writer) integral(domain *model.Domain, name string) *model.Domain {
	const shown = 12
	unfit := func(v model.Value) bool {
		_, err := strconv.ParseInt(v.Text, 10, 32)
		return v.Kind != model.KindInt || err != nil
	}
	if !slices.ContainsFunc(domain.Values, unfit) {
		return domain
	}
	values := texts(domain.Values[:min(shown, len(domain.Values))], ", ")
	if len(domain.Values) > shown {
		values += ", ..."
	}
	w.warn(fmt.Sprintf("FRODO holds only 32-bit whole numbers as values: those of the domain %q (%s) become their positions, counted from 0", name, values))
	return model.Range(len(domain.Values))
}

func texts(values []model.Value, separator string) string {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = value.Text
	}
	return strings.Join(words, separator)
}

func (w *writer) variableSection() {
	w.printf("  <variables nbVariables=\"%d\">\n", len(w.variables))
	for i, variable := range w.problem.Variables {
		w.printf("    <variable name=\"%s\" domain=\"%s\" agent=\"%s\"/>\n", w.variables[i], w.domainName[variable.Domain], w.agents[w.agentOf[i]])
	}
	w.printf("  </variables>\n")
}

// relationSection writes one relation for each table and choice of domains, and returns each constraint's number.
func (w *writer) relationSection() (references []int) {
	type use struct {
		table   *model.Table
		domains string
	}
	numbers := map[use]int{}
	var firstUsers []model.Constraint
	for _, constraint := range w.problem.Constraints {
		key := use{table: constraint.Table}
		for _, variable := range constraint.Scope {
			key.domains += w.domainName[w.problem.Variables[variable].Domain] + " "
		}
		if _, seen := numbers[key]; !seen {
			numbers[key], firstUsers = len(firstUsers), append(firstUsers, constraint)
		}
		references = append(references, numbers[key])
	}
	w.printf("  <relations nbRelations=\"%d\">\n", len(firstUsers))
	for number, constraint := range firstUsers {
		w.relation(number, constraint)
	}
	w.printf("  </relations>\n")
	return references
}

func (w *writer) relation(number int, constraint model.Constraint) {
	fallback, count, rows := tables.Listing(constraint.Table, w.problem.Sizes(constraint.Scope))
	scope := w.writtenScope(constraint)
	if count == 0 && len(scope) > 0 { // FRODO's schema wants a tuple
		count = 1
		rows = func(yield func([]int, model.Cost) bool) { yield(make([]int, len(scope)), fallback) }
	}
	w.printf("    <relation name=\"r%d\" arity=\"%d\" nbTuples=\"%d\" semantics=\"soft\" defaultCost=\"%s\">",
		number, len(scope), count, w.cost(fallback))
	separator, previous := "", fallback
	for tuple, cost := range rows {
		text := append(w.out.AvailableBuffer(), separator...)
		if cost != previous || separator == "" {
			text = append(append(text, w.cost(cost)...), ':')
		}
		for i, value := range tuple {
			text = append(append(text, w.values[w.problem.Variables[scope[i]].Domain][value].Text...), ' ')
		}
		_, _ = w.out.Write(text[:len(text)-1])
		separator, previous = "|", cost
	}
	w.printf("</relation>\n")
}

// writtenScope puts a constant on the first variable. FRODO has no constants, but a cost that is the same for every value is one.
func (w *writer) writtenScope(constraint model.Constraint) []int {
	if len(constraint.Scope) == 0 && len(w.variables) > 0 {
		return []int{0}
	}
	return constraint.Scope
}

func (w *writer) constraintSection(references []int) {
	limit := ""
	if tables.LimitBinds(w.problem) {
		limit = " maximalCost=" + strconv.Quote(w.cost(*w.problem.Limit))
		w.warn("the upper bound on the total is kept as maximalCost, which adopt reads but FRODO's schema lacks: remove it for FRODO")
	}
	w.printf("  <constraints nbConstraints=\"%d\"%s>\n", len(w.constraints), limit)
	for i, name := range w.constraints {
		var scope []string
		for _, variable := range w.writtenScope(w.problem.Constraints[i]) {
			scope = append(scope, w.variables[variable])
		}
		w.printf("    <constraint name=\"%s\" arity=\"%d\" scope=\"%s\" reference=\"r%d\"/>\n", name, len(scope), strings.Join(scope, " "), references[i])
	}
	w.printf("  </constraints>\n")
}

func (w *writer) cost(cost model.Cost) string {
	switch {
	case !cost.IsForbidden():
		return tables.CostText(cost)
	case w.problem.Maximize:
		return "-infinity"
	}
	return "infinity"
}
