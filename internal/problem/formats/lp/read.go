// Package lp reads and writes CPLEX's LP format.
package lp

import (
	"context"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/linear"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

// reader keeps its first fault, and from then on sees only the end of the text.
type reader struct {
	linear.Program
	ctx     context.Context
	file    *source.File
	scanner scanner
	token   token
	tokens  int
	// binaries has the columns that are declared so. Their bounds may come later.
	binaries []int
	err      error
}

// Read parses an LP file.
func Read(ctx context.Context, file *source.File) (*model.Problem, error) {
	r := &reader{ctx: ctx, file: file, scanner: scanner{text: file.Text, line: 1}}
	r.advance()
	r.objective()
	for r.err == nil && r.section() {
		continue
	}
	if r.err != nil {
		return nil, r.err
	}
	r.boundBinaries()
	r.addCommentedConstant()
	return r.Problem(ctx, file)
}

func (r *reader) fail(format string, arguments ...any) {
	if r.err == nil {
		r.err = r.file.Errorf(r.token.line, format, arguments...)
	}
	r.token = token{}
}

func (r *reader) expected(what string) {
	switch r.token.text {
	case "":
		r.fail("expected %s, but the file ends: it may be cut short", what)
	case "[", "^", "*":
		r.fail("%v", linear.Unsupported("this is a quadratic term"))
	case "->":
		r.fail("%v", linear.Unsupported("this is an indicator constraint"))
	default:
		r.fail("expected %s, but found %s", what, source.Quote(r.token.text))
	}
}

// advance returns the token that was in hand.
func (r *reader) advance() token {
	passed := r.token
	r.tokens++
	if r.err == nil {
		r.err = limits.Poll(r.ctx, r.tokens)
	}
	r.token = token{}
	if r.err == nil {
		r.token = r.scanner.next()
	}
	return passed
}

func (r *reader) peek() token {
	ahead := r.scanner
	return ahead.next()
}

func (r *reader) enter() section {
	entered, after := r.heading()
	if entered != noSection {
		r.scanner = after
		r.advance()
	}
	return entered
}

func (r *reader) objective() {
	sense := r.enter()
	if sense != minimize && sense != maximize {
		if strings.HasPrefix(r.token.text, "/") || r.peek().text == ":" {
			r.fail(`this is not CPLEX's LP format, which opens with "Minimize" or "Maximize": lp_solve writes MPS with -wfmps`)
		}
		r.expected(`"Minimize" or "Maximize"`)
	}
	r.Maximize, r.Objective = sense == maximize, r.label()
	entries, constant := r.expression()
	r.Constant = constant
	for _, entry := range entries {
		r.Columns[entry.Column].Cost = linear.Add(r.Columns[entry.Column].Cost, entry.Weight)
	}
	if r.inSection() {
		r.expected(`a sign, or "Subject To"`)
	}
}

// section reads one, and returns false at the end.
func (r *reader) section() bool {
	var statement func()
	switch entered := r.enter(); entered {
	case end:
		if r.token.kind != endOfText {
			r.fail(`%s comes after "End"`, source.Quote(r.token.text))
		}
		return false
	case rows:
		statement = r.row
	case bounds:
		statement = r.bound
	case generals, binaries:
		statement = func() { r.integer(entered == binaries) }
	case semicontinuous:
		statement = func() { r.fail("%v", linear.Unsupported(source.Quote(r.token.text)+" is semi-continuous")) }
	case orderedSets:
		statement = func() { r.fail("%v", linear.Unsupported("this is a special ordered set (SOS)")) }
	case generalConstraints:
		statement = func() { r.fail("%v", linear.Unsupported("this is a general constraint")) }
	case minimize, maximize:
		r.fail("the file has a second objective")
	default:
		r.expected(`"End"`)
	}
	for r.inSection() {
		statement()
	}
	return true
}

func (r *reader) label() string {
	if r.token.kind != word && r.token.kind != number || r.peek().text != ":" {
		return ""
	}
	name := r.advance().text
	r.advance()
	return name
}

func (r *reader) signs() float64 {
	factor := 1.0
	for r.token.kind == sign {
		if r.advance().text == "-" {
			factor = -factor
		}
	}
	return factor
}

func (r *reader) atColumn() bool { return r.token.kind == word && r.inSection() }

func (r *reader) column() int {
	if r.token.kind != word {
		r.expected("a column's name")
	}
	name := r.advance()
	return r.Mention(name.text, name.line)
}

// expression reads terms for as long as signs join them.
func (r *reader) expression() (entries []linear.Entry, constant float64) {
	for more := r.inSection() && r.token.kind != comparison; more; more = r.token.kind == sign {
		weight := r.signs()
		if r.token.kind == number {
			weight *= r.number(linear.ParseWeight)
			if r.token.text == "*" {
				r.advance()
			} else if !r.atColumn() {
				constant = linear.Add(constant, weight)
				continue
			}
		}
		entries = append(entries, linear.Entry{Column: r.column(), Weight: weight})
	}
	return entries, constant
}

func (r *reader) number(parse func(string) (float64, error)) float64 {
	value, err := parse(r.token.text)
	if err != nil {
		r.fail("%v", err)
	}
	r.advance()
	return value
}

func isLimit(t token) bool {
	return t.kind == number || strings.EqualFold(t.text, "inf") || strings.EqualFold(t.text, "infinity")
}

func (r *reader) limit() float64 {
	factor := r.signs()
	if !isLimit(r.token) {
		r.expected("a number")
	}
	return factor * r.number(linear.ParseBound)
}

// interval gathers the limits on both sides of an expression. NaN is one that is not given.
type interval struct{ lower, upper float64 }

// compare reads a comparison, and then its limit unless that came before. below is the comparison that makes it an upper one.
func (r *reader) compare(i *interval, below string, limit func() float64) {
	if r.token.kind != comparison {
		r.expected("a sign, or <=, >= or =")
	}
	sense := r.advance().text
	isUpper, isLower := sense == below || sense == "=", sense != below
	if isUpper && !math.IsNaN(i.upper) || isLower && !math.IsNaN(i.lower) {
		r.fail("both limits are on the same side")
	}
	value := limit()
	if isUpper {
		i.upper = value
	}
	if isLower {
		i.lower = value
	}
}

// opening reads the limit that a range starts with, if there is one.
func (r *reader) opening() (i interval, found bool) {
	i = interval{math.NaN(), math.NaN()}
	t, ahead := r.token, r.scanner
	for t.kind == sign {
		t = ahead.next()
	}
	if found = isLimit(t) && ahead.next().kind == comparison; found {
		value := r.limit()
		r.compare(&i, ">", func() float64 { return value })
	}
	return i, found
}

func (i interval) applyTo(lower, upper *float64, offset float64) {
	if !math.IsNaN(i.lower) {
		*lower = linear.Add(i.lower, offset)
	}
	if !math.IsNaN(i.upper) {
		*upper = linear.Add(i.upper, offset)
	}
}

func (r *reader) row() {
	row := linear.Row{Line: r.token.line, Lower: math.Inf(-1), Upper: math.Inf(1)}
	if row.Name = r.label(); row.Name == "" {
		row.Name = "c" + strconv.Itoa(len(r.Rows)+1)
	}
	limits, opened := r.opening()
	entries, constant := r.expression()
	if !opened || r.token.kind == comparison {
		r.compare(&limits, "<", r.limit)
	}
	if !r.token.first && r.token.kind != endOfText && r.peek().text != ":" {
		r.expected("the row to end after its limit, with all columns on the left")
	}
	row.Entries = entries
	limits.applyTo(&row.Lower, &row.Upper, -constant)
	r.Rows = append(r.Rows, row)
}

func (r *reader) bound() {
	limits, opened := r.opening()
	index := r.column()
	switch {
	case !opened && strings.EqualFold(r.token.text, "free"):
		r.advance()
		limits = interval{math.Inf(-1), math.Inf(1)}
	case !opened || r.token.kind == comparison:
		r.compare(&limits, "<", r.limit)
	}
	limits.applyTo(&r.Columns[index].Lower, &r.Columns[index].Upper, 0)
}

func (r *reader) integer(binary bool) {
	index := r.column()
	r.Columns[index].Integer = true
	if binary {
		r.binaries = append(r.binaries, index)
	}
}

// boundBinaries keeps a tighter bound, as modellers fix a binary column by one.
func (r *reader) boundBinaries() {
	for _, index := range r.binaries {
		c := &r.Columns[index]
		if c.Lower < 0 && !math.IsInf(c.Lower, 0) || c.Upper > 1 && !math.IsInf(c.Upper, 0) {
			r.file.Warnf(c.Line, "the column %s is binary, so its wider bounds are ignored", source.Quote(c.Name))
		}
		c.Lower, c.Upper = max(c.Lower, 0), min(c.Upper, 1)
	}
}

// addCommentedConstant finds the objective's constant where GLPK writes it.
func (r *reader) addCommentedConstant() {
	found := regexp.MustCompile(`\\\* constant term = (\S+) \*\\`).FindSubmatchIndex(r.file.Text)
	if found == nil {
		return
	}
	if constant, err := linear.ParseWeight(string(r.file.Text[found[2]:found[3]])); err == nil {
		r.Constant = linear.Add(r.Constant, constant)
		r.file.Warnf(r.file.LineAt(found[0]), "the constant %v in GLPK's comment is added to the objective; other solvers leave it out", constant)
	}
}
