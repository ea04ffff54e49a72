package linear

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// mostTuples is the most rows that one table may become. Past it, no MIP solver would get far.
const mostTuples = 1 << 20

// encoding is a problem on its way to a programme.
type encoding struct {
	Program
	problem *model.Problem
	// first has each variable's column. If byValue, that is the first of a column for each value.
	first   []int
	byValue []bool
	// rounded says that some number has more digits than a double.
	rounded bool
}

// expression is a constant and entries.
type expression struct {
	constant float64
	entries  []Entry
}

// Encode states a tabulated problem as a programme with the same optimum, but for a Limit, whose names both formats can hold.
// Each of its rows has one limit or two equal ones, and it has no constant, since solvers disagree on how to write those.
func Encode(p *model.Problem, warn func(string)) (*Program, error) {
	e := &encoding{Program: Program{Name: p.Name, Maximize: p.Maximize, Objective: "objective"}, problem: p}
	constraints := spelledOut(p)
	e.declare(constraints, warn)
	for _, c := range constraints {
		if c.Sum != nil {
			e.addSum(c)
		} else if err := e.addTable(c); err != nil {
			return nil, err
		}
	}
	if e.Constant != 0 || len(e.Columns) == 0 {
		e.Columns = append(e.Columns, Column{Name: "constant", Cost: e.Constant, Lower: 1, Upper: 1})
		e.Constant = 0
	}
	if len(e.Rows) == 0 { // GLPK needs one
		e.addRow("always", expression{}, 0, math.Inf(1))
	}
	e.cleanNames(warn)
	if e.rounded {
		warn("some numbers are rounded to the digits of a double")
	}
	return &e.Program, nil
}

// spelledOut returns the constraints as tables and sums.
func spelledOut(p *model.Problem) (constraints []model.Constraint) {
	for _, c := range p.Constraints {
		if !c.Different {
			constraints = append(constraints, c)
			continue
		}
		for _, clash := range model.SumsOfDifferent(p.Domains(c.Scope)) {
			for i, place := range clash.Scope {
				clash.Scope[i] = c.Scope[place]
			}
			clash.Name = c.Name
			constraints = append(constraints, clash)
		}
	}
	return constraints
}

// declare gives a variable one column if it is a range of integers, and every use of it is linear.
func (e *encoding) declare(constraints []model.Constraint, warn func(string)) {
	for _, variable := range e.problem.Variables {
		_, _, isRange := tables.AsRange(variable.Domain)
		e.byValue = append(e.byValue, !isRange || math.Abs(lowest(variable)) > math.MaxInt32)
	}
	for _, c := range constraints {
		for place, variable := range c.Scope {
			if len(e.problem.Variables[variable].Domain.Values) > 2 && !e.byValue[variable] {
				e.byValue[variable] = c.Sum == nil && len(c.Scope) > 1 || !isLinear(e.amounts(c, place))
			}
		}
	}
	for index, variable := range e.problem.Variables {
		e.first = append(e.first, len(e.Columns))
		if !e.byValue[index] {
			low := lowest(variable)
			e.Columns = append(e.Columns, Column{Name: variable.Name, Lower: low, Upper: low + float64(len(variable.Domain.Values)-1), Integer: true})
			continue
		}
		var picks expression
		for _, value := range variable.Domain.Values {
			picks.entries = append(picks.entries, Entry{len(e.Columns), 1})
			e.Columns = append(e.Columns, Column{Name: fmt.Sprintf("%s(%s)", variable.Name, value.Text), Upper: 1, Integer: true})
		}
		e.addRow("one_"+variable.Name, picks, 1, 1)
	}
	if index := slices.Index(e.byValue, true); index >= 0 {
		warn(fmt.Sprintf("some variables become a column of 0 or 1 for each value, such as %q", clean(e.Columns[e.first[index]].Name)))
	}
}

func lowest(variable model.Variable) float64 {
	low, _ := variable.Domain.Values[0].Go().(int)
	return float64(low)
}

// amounts returns what each value of a variable adds to a sum, or costs in a table on it alone.
func (e *encoding) amounts(c model.Constraint, place int) []model.Cost {
	amounts := make([]model.Cost, len(e.problem.Variables[c.Scope[place]].Domain.Values))
	for value := range amounts {
		if c.Sum != nil {
			amounts[value] = c.Sum.Amount(c.Sum.Terms[place].Weight(value))
		} else {
			amounts[value] = c.Table.At([]int{len(amounts)}, []int{value})
		}
	}
	return amounts
}

func isLinear(amounts []model.Cost) bool {
	if slices.ContainsFunc(amounts, model.Cost.IsForbidden) {
		return false
	}
	slope := difference(amounts[1].Rat(), amounts[0].Rat())
	for i := 2; i < len(amounts); i++ {
		if difference(amounts[i].Rat(), amounts[i-1].Rat()).Cmp(slope) != 0 {
			return false
		}
	}
	return true
}

func (e *encoding) number(amount *big.Rat) float64 {
	number := nearest(amount)
	back := exactly(number)
	e.rounded = e.rounded || back == nil || back.Cmp(amount) != 0
	return max(-math.MaxFloat64, min(number, math.MaxFloat64))
}

func (e *encoding) add(a, b float64) float64 {
	if a == 0 || b == 0 {
		return a + b
	}
	return e.number(sum(exactly(a), exactly(b)))
}

// addAmounts adds a finite amount for each value of a variable.
func (e *encoding) addAmounts(to *expression, variable int, amounts []model.Cost) {
	if e.byValue[variable] {
		for value, amount := range amounts {
			if amount != (model.Cost{}) {
				to.entries = append(to.entries, Entry{e.first[variable] + value, e.number(amount.Rat())})
			}
		}
		return
	}
	column, base := e.first[variable], amounts[0].Rat()
	if len(amounts) > 1 && amounts[1] != amounts[0] {
		slope := difference(amounts[1].Rat(), base)
		to.entries = append(to.entries, Entry{column, e.number(slope)})
		base = difference(base, product(slope, exactly(e.Columns[column].Lower)))
	}
	to.constant = e.add(to.constant, e.number(base))
}

// matches counts the variables of a scope that have their value of a tuple.
func (e *encoding) matches(scope, tuple []int) (count expression) {
	for place, variable := range scope {
		if e.byValue[variable] {
			count.entries = append(count.entries, Entry{e.first[variable] + tuple[place], 1})
			continue
		}
		amounts := make([]model.Cost, len(e.problem.Variables[variable].Domain.Values))
		amounts[tuple[place]] = model.IntCost(1)
		e.addAmounts(&count, variable, amounts)
	}
	return count
}

func (e *encoding) addRow(name string, total expression, lower, upper float64) {
	if len(total.entries) == 0 {
		total.entries = []Entry{{0, 0}}
	}
	moved := func(limit float64) float64 {
		if math.IsInf(limit, 0) {
			return limit
		}
		return e.add(limit, -total.constant)
	}
	e.Rows = append(e.Rows, Row{Name: name, Entries: total.entries, Lower: moved(lower), Upper: moved(upper)})
}

// withSlack adds a new column to a total.
func (e *encoding) withSlack(total expression, name string, weight, cost float64) expression {
	total.entries = append(slices.Clip(total.entries), Entry{len(e.Columns), weight})
	e.Columns = append(e.Columns, Column{Name: name, Cost: cost, Upper: math.Inf(1)})
	return total
}

func (e *encoding) addSum(c model.Constraint) {
	var total expression
	for place, variable := range c.Scope {
		e.addAmounts(&total, variable, e.amounts(c, place))
	}
	soften := func(total expression, limit *model.Limit, suffix string, weight float64) expression {
		if limit.Penalty.IsForbidden() {
			return total
		}
		penalty := c.Sum.WrittenPenalty(limit)
		if e.Maximize {
			penalty = penalty.Negated()
		}
		return e.withSlack(total, c.Name+suffix, weight, e.number(penalty.Rat()))
	}
	amount := func(limit *model.Limit) float64 { return e.number(c.Sum.Amount(limit.Total).Rat()) }
	under, over := c.Sum.Under, c.Sum.Over
	if under != nil && over != nil && under.Total == over.Total {
		e.addRow(c.Name, soften(soften(total, under, "_under", 1), over, "_over", -1), amount(under), amount(over))
		return
	}
	if over != nil {
		e.addRow(c.Name, soften(total, over, "_over", -1), math.Inf(-1), amount(over))
	}
	if under != nil {
		e.addRow(c.Name, soften(total, under, "_under", 1), amount(under), math.Inf(1))
	}
}

// addTable has a row for each tuple that is worse than the best, whose slack is 1 if the variables match it.
func (e *encoding) addTable(c model.Constraint) error {
	sizes := e.problem.Sizes(c.Scope)
	if len(sizes) == 1 {
		e.addUnary(c)
		return nil
	}
	best, greatest := e.problem.Span(&c)
	if e.Maximize {
		best = greatest
	}
	e.Constant = e.add(e.Constant, e.number(best.Rat()))
	addTuple := func(tuple []int, cost model.Cost) {
		if cost == best {
			return
		}
		count := e.matches(c.Scope, tuple)
		if !cost.IsForbidden() {
			count = e.withSlack(count, c.Name+"_paid", -1, e.number(difference(cost.Rat(), best.Rat())))
		}
		e.addRow(c.Name, count, math.Inf(-1), float64(len(tuple)-1))
	}
	if !c.Table.UsesDefault(sizes) || c.Table.Default == best {
		for tuple, cost := range tables.All(c.Table, sizes) {
			addTuple(tuple, cost)
		}
		return nil
	}
	if model.TupleCount(sizes) > mostTuples {
		return &model.InputError{Cause: fmt.Sprintf("the table %q has too many tuples for a row each: write YAML", c.Name)}
	}
	for tuple, more := make([]int, len(sizes)), true; more; more = model.NextTuple(tuple, sizes) {
		addTuple(tuple, c.Table.At(sizes, tuple))
	}
	return nil
}

func (e *encoding) addUnary(c model.Constraint) {
	costs := e.amounts(c, 0)
	forbidden := make([]model.Cost, len(costs))
	isHard := slices.ContainsFunc(costs, model.Cost.IsForbidden)
	for value, cost := range costs {
		if cost.IsForbidden() {
			costs[value], forbidden[value] = model.Cost{}, model.IntCost(1)
		}
	}
	var charged, count expression
	e.addAmounts(&charged, c.Scope[0], costs)
	e.Constant = e.add(e.Constant, charged.constant)
	for _, entry := range charged.entries {
		e.Columns[entry.Column].Cost = e.add(e.Columns[entry.Column].Cost, entry.Weight)
	}
	if isHard {
		e.addAmounts(&count, c.Scope[0], forbidden)
		e.addRow(c.Name, count, math.Inf(-1), 0)
	}
}
