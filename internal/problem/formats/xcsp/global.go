package xcsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/adopt/adopt/internal/problem/formats/checked"
	"github.com/adopt/adopt/internal/problem/formats/python"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// globalWords drops the brackets from a global constraint's parameters, whose order alone gives their meaning.
func globalWords(parameters string) []string {
	return strings.FieldsFunc(parameters, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("[]{}", r) })
}

func (r *reader) allDifferent(c model.Constraint, words []string) error {
	arguments, err := r.arguments(words, c.Scope)
	if err != nil {
		return err
	}
	var variables []int
	var constants []int64
	for _, a := range arguments {
		if a.variable >= 0 {
			variables = append(variables, a.variable)
		} else {
			constants = append(constants, a.constant)
		}
	}
	if slices.Sort(constants); len(slices.Compact(slices.Clone(constants))) < len(constants) {
		r.problem.Constraints = append(r.problem.Constraints, model.Constraint{Name: c.Name, Table: model.NewDense([]model.Cost{model.Forbidden()})})
	}
	if err := r.budget.SpendCosts(len(variables) * len(constants)); err != nil {
		return err
	}
	for _, variable := range variables {
		var taken tables.Rows
		for _, constant := range constants {
			if index, found := r.domainOf[variable].FindInt(constant); found {
				taken.Add([]int{index}, model.Forbidden())
			}
		}
		if scope := []int{variable}; taken.Costs != nil {
			name := fmt.Sprintf("%s(%s)", c.Name, r.problem.Variables[variable].Name)
			r.problem.Constraints = append(r.problem.Constraints, model.Constraint{Name: name, Scope: scope, Table: taken.Table(r.problem.Sizes(scope))})
		}
	}
	return r.differences.Add(r.problem, c.Name, variables, model.Forbidden())
}

// weightedSum reads "[ {2 X} {-1 Y} ] <le/> 5".
func (r *reader) weightedSum(ctx context.Context, e *element, c model.Constraint, words []string) error {
	terms := len(words)/2 - 1
	if len(words)%2 != 0 || terms < 0 {
		return errors.New(`the parameters of weightedSum must read "[ {weight variable} ... ] <eq/> limit"`)
	}
	operator := words[2*terms]
	relation := strings.ToLower(strings.Trim(operator, "<>"))
	holds := comparison(relation)
	if holds == nil {
		return fmt.Errorf("weightedSum needs <eq/>, <ne/>, <ge/>, <gt/>, <le/> or <lt/>, not %q", operator)
	}
	arguments, err := r.arguments(slices.Delete(words, 2*terms, 2*terms+1), nil)
	if err != nil {
		return err
	}
	cost := func(values []int64, _ bool) (model.Cost, error) {
		sum := int64(0)
		for i := range terms {
			product, fits := checked.Mul(values[2*i], values[2*i+1])
			next, stillFits := checked.Add(sum, product)
			if sum = next; !fits || !stillFits {
				return model.Cost{}, errOverflow
			}
		}
		return required(holds(sum, values[2*terms])), nil
	}
	spell := func() (*python.Function, []int, error) {
		products := []string{"0"}
		for i := range terms {
			products = append(products, arguments[2*i].python()+"*"+arguments[2*i+1].python())
		}
		return inPython(strings.Join(products, "+")+pythonSymbol(relation)+arguments[2*terms].python(), true)
	}
	return r.apply(ctx, c.Name, application{"\x00sum" + operator, e.line, arguments, len(arguments), cost, spell})
}
