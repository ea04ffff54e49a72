package dcop

import (
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/adopt/adopt/internal/problem/model"
)

// Builder puts a problem together in code. Add a variable before whatever names it.
// Its methods keep the first mistake for Build to report, and it is for one goroutine at a time.
type Builder struct {
	problem     model.Problem
	domains     []Domain
	variables   map[string]int
	constraints map[string]int
	// fixedPenalties lists the constants that sums without terms have become. Their sign awaits the objective.
	fixedPenalties []int
	err            error
}

// NewBuilder starts a problem that minimises its total cost.
func NewBuilder(name string) *Builder { return &Builder{problem: model.Problem{Name: name}} }

// Maximize asks for the greatest total instead.
func (b *Builder) Maximize() { b.problem.Maximize = true }

// Variable adds a variable.
func (b *Builder) Variable(name string, domain Domain) {
	b.note("variable", name, b.addVariable(name, domain))
}

// Owner gives variables to one agent. A cluster keeps an owner's variables on one node.
func (b *Builder) Owner(owner string, variables ...string) {
	indexes, err := b.find(variables)
	b.note("owner", owner, err)
	for _, index := range indexes {
		variable := &b.problem.Variables[index]
		if variable.Owner != "" && variable.Owner != owner {
			b.note("owner", owner, fmt.Errorf("the variable %q already belongs to %q", variable.Name, variable.Owner))
		}
		variable.Owner = owner
	}
}

// Build returns the problem so far, or the first mistake as an *InputError. The builder can be used further.
func (b *Builder) Build() (*Problem, error) {
	problem := b.problem
	problem.Variables, problem.Constraints = slices.Clone(problem.Variables), slices.Clone(problem.Constraints)
	for _, index := range b.fixedPenalties {
		if constant := &problem.Constraints[index]; problem.Maximize {
			constant.Table = model.NewDense([]model.Cost{constant.Table.Costs[0].Negated()})
		}
	}
	return wrap(&problem, b.err)
}

func (b *Builder) addVariable(name string, domain Domain) error {
	if domain.err != nil {
		return domain.err
	}
	if len(domain.values) == 0 {
		return errors.New("the domain is empty")
	}
	if err := register(&b.variables, name); err != nil {
		return err
	}
	b.problem.Variables = append(b.problem.Variables, model.Variable{Name: name, Domain: domain.model})
	b.domains = append(b.domains, domain)
	return nil
}

// register gives a new name the next index.
func register(indexes *map[string]int, name string) error {
	if name == "" || !utf8.ValidString(name) {
		return errors.New("a name must be UTF-8, and not empty")
	}
	if _, taken := (*indexes)[name]; taken {
		return errors.New("the name is taken")
	}
	if *indexes == nil {
		*indexes = map[string]int{}
	}
	(*indexes)[name] = len(*indexes)
	return nil
}

func (b *Builder) find(names []string) ([]int, error) {
	indexes, seen := make([]int, len(names)), make(map[int]bool, len(names))
	for i, name := range names {
		index, known := b.variables[name]
		if !known {
			return nil, fmt.Errorf("unknown variable %q", name)
		}
		if seen[index] {
			return nil, fmt.Errorf("the variable %q is named twice", name)
		}
		indexes[i], seen[index] = index, true
	}
	return indexes, nil
}

func (b *Builder) note(kind, name string, err error) {
	if err != nil && b.err == nil {
		b.err = &InputError{Cause: fmt.Sprintf("%s %q: %v", kind, name, err)}
	}
}
