// Package xcsp reads and writes XCSP 2.x, with the agents that FRODO and DisChoco add to it.
package xcsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/choice"
	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

var errStochastic = errors.New("random variables and <probabilities> make a stochastic problem, which is not supported")

type reader struct {
	file     *source.File
	root     *element
	problem  *model.Problem
	budget   *limits.Budget
	formulas *choice.Reader

	domains     map[string]*domain
	variables   map[string]int
	domainOf    []*domain // beside problem.Variables
	definitions map[string]*definition
	tables      map[string]*model.Table // by a reference and its arguments
	differences tables.Differences
	rows        tables.Rows
}

// definition is a relation, predicate or function. Each is parsed when a constraint first refers to it.
type definition struct {
	*element
	relation *relation
	formula  *formula
}

// Read parses an XCSP file.
func Read(ctx context.Context, file *source.File) (*model.Problem, error) {
	root, err := parse(ctx, file)
	if err != nil {
		return nil, err
	}
	r := reader{
		file: file, root: root, problem: &model.Problem{}, budget: limits.NewBudget(len(file.Text)),
		domains: map[string]*domain{}, variables: map[string]int{},
		definitions: map[string]*definition{}, tables: map[string]*model.Table{},
	}
	r.differences.Budget, r.formulas = r.budget, choice.NewReader(r.problem, r.budget)
	if err := r.presentation(); err != nil {
		return nil, err
	}
	for _, step := range []struct {
		tag  string
		read func(context.Context, *element) error
	}{
		{"domain", r.domain}, {"variable", r.variable},
		{"relation", r.define}, {"predicate", r.define}, {"function", r.define}, {"constraint", r.constraint},
	} {
		if err := r.each(ctx, step.tag, step.read); err != nil {
			return nil, err
		}
	}
	if len(r.problem.Variables) == 0 {
		return nil, file.Errorf(root.line, "the instance has no <variables>")
	}
	if len(r.problem.Constraints) == 0 {
		file.Warnf(root.line, "the instance has no constraints")
	}
	if err := r.valuation(root.child("constraints")); err != nil {
		return nil, err
	}
	return r.problem, r.checkAttributes(root, map[[2]string]bool{})
}

// each reads the elements of one kind, which are in the section of the plural name.
func (r *reader) each(ctx context.Context, tag string, read func(context.Context, *element) error) error {
	for _, section := range r.root.children {
		if section.tag != tag+"s" {
			continue
		}
		for _, e := range section.children {
			if err := ctx.Err(); err != nil {
				return err
			}
			if e.tag != tag {
				return r.file.Errorf(e.line, "expected <%s> inside <%ss>, but found <%s>", tag, tag, e.tag)
			}
			if err := read(ctx, e); err != nil {
				return r.locate(e, err)
			}
		}
	}
	return nil
}

// locate places an error at an element, unless it has a place already.
func (r *reader) locate(e *element, err error) error {
	if _, placed := errors.AsType[*model.InputError](err); placed || err == nil {
		return err
	}
	if name := e.get("name"); name != "" {
		return r.file.Errorf(e.line, "the %s %s: %v", e.tag, source.Quote(name), err)
	}
	return r.file.Errorf(e.line, "<%s>: %v", e.tag, err)
}

func (r *reader) presentation() error {
	if r.root.tag != "instance" {
		return r.file.Errorf(r.root.line, "the root element is <%s>, not the <instance> of XCSP", r.root.tag)
	}
	if isVersionThree(r.root) {
		return r.file.Errorf(r.root.line, "the XCSP3 format is not supported: write the problem as XCSP 2.1 or as YAML (see docs/reference/formats.md)")
	}
	if err := r.checkSections(); err != nil {
		return err
	}
	e := r.root.child("presentation")
	if err := checkSpelling(e, "maximize"); err != nil {
		return r.locate(e, err)
	}
	if kind := strings.ToUpper(e.get("type")); strings.HasPrefix(kind, "QCSP") {
		return r.file.Errorf(e.line, "quantified problems (QCSP) are not supported")
	}
	r.problem.Name = strings.TrimPrefix(e.get("name"), "?")
	if maximize, given := e.lookUp("maximize"); given {
		var err error
		if r.problem.Maximize, err = strconv.ParseBool(strings.ToLower(maximize)); err != nil {
			return r.file.Errorf(e.line, "maximize must be true or false, not %s", source.Quote(maximize))
		}
	}
	return nil
}

// isVersionThree also goes by elements that only XCSP3 has, as files often leave the format out.
func isVersionThree(root *element) bool {
	declares := func(e *element) bool { return e.tag == "var" || e.tag == "array" }
	return strings.HasPrefix(strings.ToUpper(root.get("format")), "XCSP3") || slices.ContainsFunc(root.child("variables").children, declares)
}

// sections lists the root's children that make up the problem.
func sections() []string {
	return []string{"presentation", "domains", "variables", "relations", "predicates", "functions", "constraints"}
}

func (r *reader) checkSections() error {
	for _, e := range r.root.children {
		switch meant := source.Misspelt(e.tag, sections()...); {
		case slices.Contains(sections(), e.tag) || e.tag == "agents" || e.tag == "guipresentation":
		case e.tag == "probabilities" && len(e.children) > 0:
			return r.file.Errorf(e.line, "%v", errStochastic)
		case meant != "":
			return r.file.Errorf(e.line, "unknown element <%s>: expected <%s> here", e.tag, meant)
		default:
			r.file.Warnf(e.line, "the element <%s> is unknown, and ignored", e.tag)
		}
	}
	return nil
}

func (r *reader) variable(_ context.Context, e *element) error {
	name, d := e.get("name"), r.domains[e.get("domain")]
	switch _, declared := r.variables[name]; {
	case strings.EqualFold(e.get("type"), "random"):
		return errStochastic
	case name == "":
		return errors.New("it has no name")
	case declared:
		return errors.New("it is declared twice")
	case d == nil:
		return fmt.Errorf("unknown domain %s", source.Quote(e.get("domain")))
	case len(d.Values) == 0:
		return fmt.Errorf("its domain %s has no values", source.Quote(d.Name))
	case len(r.variables) == limits.Variables:
		return limits.Exceeded("too many variables", limits.Variables)
	}
	r.variables[name], r.domainOf = len(r.domainOf), append(r.domainOf, d)
	r.problem.Variables = append(r.problem.Variables, model.Variable{Name: name, Owner: e.get("agent"), Domain: d.Domain.Domain})
	return checkSpelling(e, "agent", "type")
}

func (r *reader) define(_ context.Context, e *element) error {
	if first := r.definitions[e.get("name")]; first != nil {
		return fmt.Errorf("its name is already that of the %s on line %d", first.tag, first.line)
	}
	r.definitions[e.get("name")] = &definition{element: e}
	return nil
}

// valuation applies XCSP's initialCost, a constant, and maximalCost, the least total that is forbidden.
// DisChoco's generators use the same two attributes to note the range that costs were drawn from.
func (r *reader) valuation(e *element) error {
	if err := checkSpelling(e, "initialCost", "maximalCost"); err != nil {
		return r.locate(e, err)
	}
	dialect := strings.HasPrefix(strings.ToLower(r.root.child("presentation").get("format")), "xdiscsp")
	for _, attribute := range []string{"initialCost", "maximalCost"} {
		text, given := e.lookUp(attribute)
		if !given || attribute == "maximalCost" && isInfinity(text) {
			continue
		}
		switch cost, err := r.cost(e, text); {
		case err != nil:
			return r.locate(e, err)
		case attribute == "initialCost" && cost == model.Cost{}:
		case dialect:
			r.file.Warnf(e.line, "%s=%q is ignored: in XDisCSP files it only describes how the costs were generated", attribute, text)
		case attribute == "initialCost":
			r.problem.Constraints = append(r.problem.Constraints, model.Constraint{Name: attribute, Table: model.NewDense([]model.Cost{cost})})
		case r.problem.Maximize:
			r.file.Warnf(e.line, "maximalCost=%q is ignored, as the problem is to maximise", text)
		default:
			r.problem.Limit = &cost
		}
	}
	return nil
}
