//go:build linux

package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// cbc gives the time in which CBC proves a problem's integer programme, or else the limit. It checks the optimum against ours.
func (b *bench) cbc(path string, ours dcop.Result) (seconds float64, proved bool) {
	if b.err != nil {
		return 0, false
	}
	problem, err := formats.ReadFiles(b.ctx, []string{path}, formats.Options{})
	if err != nil {
		b.err = err
		return 0, false
	}
	lp := programmeOf(problem)
	b.err = os.WriteFile(path+".lp", []byte(lp.String()), 0o600)
	m := b.run(nil, "cbc", path+".lp", "sec", fmt.Sprint(b.limit.Seconds()), "solve")
	optimum := regexp.MustCompile(`(?s)Result - Optimal solution found.*?Objective value: +(\S+)`).FindSubmatch(m.output)
	if optimum == nil {
		return b.limit.Seconds(), false
	}
	value, err := strconv.ParseFloat(string(optimum[1]), 64)
	b.err = cmp.Or(b.err, err)
	b.checkOptimum(path, "CBC", lp.sign*(value+lp.constant), ours)
	return m.seconds, true
}

// programme minimises over a column of 0 or 1 for each variable's value. Its cost is sign * (objective + constant).
type programme struct {
	problem        *model.Problem
	sign, constant float64
	// costs has each column's, in the order of columns.
	costs           map[string]float64
	columns, wholes []string
	rows            strings.Builder
}

func programmeOf(p *model.Problem) *programme {
	lp := &programme{problem: p, sign: 1, costs: map[string]float64{}}
	if p.Maximize {
		lp.sign = -1
	}
	for variable, v := range p.Variables {
		first := len(lp.wholes)
		for value := range v.Domain.Values {
			lp.wholes = append(lp.wholes, column(variable, value))
		}
		fmt.Fprintf(&lp.rows, "%s = 1\n", strings.Join(lp.wholes[first:], "\n + "))
	}
	lp.columns = append(lp.columns, lp.wholes...)
	for _, c := range p.Constraints {
		switch {
		case c.Sum != nil:
			lp.addSum(c.Sum, func(place int) int { return c.Scope[place] })
		case c.Different:
			for _, clash := range model.SumsOfDifferent(p.Domains(c.Scope)) {
				lp.addSum(clash.Sum, func(place int) int { return c.Scope[clash.Scope[place]] })
			}
		default:
			lp.addTable(c)
		}
	}
	return lp
}

func column(variable, value int) string { return fmt.Sprintf("x%d_%d", variable, value) }

// slack returns a new column that is not negative.
func (lp *programme) slack(cost float64) string {
	name := fmt.Sprint("s", len(lp.columns))
	lp.columns, lp.costs[name] = append(lp.columns, name), cost
	return name
}

func (lp *programme) addSum(sum *model.Sum, variableAt func(place int) int) {
	side := func(limit *model.Limit, direction int64) {
		if limit == nil {
			return
		}
		for place, term := range sum.Terms {
			for i, value := range term.Values {
				fmt.Fprintf(&lp.rows, " %+d %s\n", direction*term.Weights[i], column(variableAt(place), int(value)))
			}
		}
		if !limit.Penalty.IsForbidden() {
			fmt.Fprintf(&lp.rows, " - %s", lp.slack(limit.Penalty.Float()))
		}
		fmt.Fprintf(&lp.rows, " <= %d\n", direction*limit.Total)
	}
	side(sum.Over, 1)
	side(sum.Under, -1)
}

// addTable has a row for each tuple that costs more than the least, unless the table has one variable.
func (lp *programme) addTable(c model.Constraint) {
	low, high := lp.problem.Span(&c)
	least := math.Min(lp.sign*low.Float(), lp.sign*high.Float())
	lp.constant += least
	sizes := lp.problem.Sizes(c.Scope)
	for tuple, more := make([]int, len(sizes)), len(sizes) > 0; more; more = model.NextTuple(tuple, sizes) {
		var chosen []string
		for place, value := range tuple {
			chosen = append(chosen, column(c.Scope[place], value))
		}
		cost := c.Table.At(sizes, tuple)
		switch extra := lp.sign*cost.Float() - least; {
		case cost.IsForbidden():
			fmt.Fprintf(&lp.rows, "%s <= %d\n", strings.Join(chosen, " + "), len(chosen)-1)
		case len(chosen) == 1:
			lp.costs[chosen[0]] += extra
		case extra > 0:
			fmt.Fprintf(&lp.rows, "%s - %s <= %d\n", strings.Join(chosen, " + "), lp.slack(extra), len(chosen)-1)
		}
	}
}

// String spells it in the LP format.
func (lp *programme) String() string {
	var objective strings.Builder
	for _, name := range lp.columns {
		fmt.Fprintf(&objective, " + %s %s\n", strconv.FormatFloat(lp.costs[name], 'f', -1, 64), name)
	}
	return "Minimize\n" + objective.String() + "Subject To\n" + lp.rows.String() + "Binaries\n" + strings.Join(lp.wholes, "\n") + "\nEnd\n"
}
