// Package limits states how much a problem file may ask of the readers. docs/reference/limits.md explains each figure.
package limits

import (
	"context"
	"errors"
	"fmt"
)

// The fixed limits.
const (
	FileBytes       = 256 << 20  // of one file, both packed and unpacked
	Nesting         = 200        // levels of YAML, XML or an expression
	Nodes           = 20_000_000 // YAML keys and values, or XML tags, in one file
	YAMLAliasNodes  = 2_000_000  // nodes that aliases stand for
	Variables       = 5_000_000
	DomainSize      = 1_000_000
	DomainValues    = 5_000_000  // over all the domains that a problem declares
	Arity           = 10_000     // variables in one table
	SumArity        = 1_000_000  // variables in one sum or all_different
	Tuples          = 10_000_000 // listed in one constraint, or computed from one formula
	FormulaTokens   = 200_000
	IntegerBits     = 1023       // in a formula; every such integer has a nearest double
	EvaluationSteps = 1_000_000  // of one formula on one tuple
	SplitSteps      = 60_000_000 // to find the pieces of one formula
)

// What formulas may use in all: a fixed allowance and a share for each byte of input, so that reading stays linear.
const (
	baseSteps    = 250_000_000
	stepsPerByte = 200
	baseCosts    = 20_000_000
	costsPerByte = 16
)

// ErrExceeded is in the error of every limit that is passed.
var ErrExceeded = errors.New("over the limit")

// Exceeded describes a limit that was passed.
func Exceeded(what string, limit int) error {
	return fmt.Errorf("%s: %w of %d (see docs/reference/limits.md)", what, ErrExceeded, limit)
}

// Budget meters what a small text can expand into, over one whole problem.
type Budget struct {
	steps, costs, values int
	maxSteps, maxCosts   int
}

// NewBudget returns the budget of a problem of so many bytes.
func NewBudget(bytes int) *Budget {
	return &Budget{maxSteps: baseSteps + stepsPerByte*bytes, maxCosts: baseCosts + costsPerByte*bytes}
}

// Renew forgets the steps and costs so far.
func (b *Budget) Renew() { b.steps, b.costs = 0, 0 }

// SpendSteps accounts for evaluating formulas.
func (b *Budget) SpendSteps(steps int) error {
	if b.steps += steps; b.steps > b.maxSteps {
		return Exceeded("too many steps to evaluate the problem's formulas", b.maxSteps)
	}
	return nil
}

// SpendCosts accounts for table entries that the file does not spell out.
func (b *Budget) SpendCosts(costs int) error {
	if b.costs += costs; b.costs > b.maxCosts {
		return Exceeded("too many computed costs in the problem", b.maxCosts)
	}
	return nil
}

// SpendValues accounts for adding values to a domain that has some already.
func (b *Budget) SpendValues(has, adding int) error {
	if adding > DomainSize-has {
		return Exceeded("too many values in a domain", DomainSize)
	}
	if b.values += adding; b.values > DomainValues {
		return Exceeded("too many values in all domains together", DomainValues)
	}
	return nil
}

// Poll returns the context's error on every 4096th round of a loop, which is often enough and costs nothing.
func Poll(ctx context.Context, round int) error {
	if round%4096 != 0 {
		return nil
	}
	return ctx.Err()
}
