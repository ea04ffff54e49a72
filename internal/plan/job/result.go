package job

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// Standing is what the agents have proved, in units.
type Standing struct {
	// Proved is set once the bounds meet, lie within the error bound, or rule out every assignment.
	Proved bool
	// Lower is at least Job.Top if there is no solution, and Upper if none is known.
	Lower, Upper int64
	// Values gives a value index for each variable: those that cost Upper, or else a best effort.
	Values []int
	// Conflict lists the variables of the part that has no solution.
	Conflict []int32
	// Kept is set if the search has ended so that another is planned on fewer values. It has each variable's, or nil for all.
	Kept [][]int32
}

// Bounds returns bounds in units as bounds on the optimum in the author's units and sign.
func (p *Plan) Bounds(lower, upper int64) (low, high *dcop.Number) {
	var found *dcop.Number
	if upper < p.Job.Top && !p.Scale.NearLimit(upper) {
		found = (*dcop.Number)(p.Scale.Total(upper + p.Scale.Rounding))
	}
	return p.enclose(lower, p.better(found, p.earlier.Cost))
}

// enclose returns the bounds that a proof of so many units and the cost of an assignment, which may be nil, give.
func (p *Plan) enclose(lower int64, found *dcop.Number) (low, high *dcop.Number) {
	var proved *dcop.Number
	if lower < p.Job.Top {
		proved = (*dcop.Number)(p.Scale.Total(lower))
	}
	if earlier := p.provedEarlier(); earlier != nil && p.better(proved, earlier) == proved {
		proved = earlier
	}
	if p.Maximize {
		return found, proved
	}
	return proved, found
}

// Conclude turns a standing into a result without metrics. It recomputes the cost from the constraints,
// and fails if that disagrees with the agents. A run that proved nothing gets the status stopped.
// The result is true as it stands, but a Refinement may improve it.
func (p *Plan) Conclude(ctx context.Context, source Source, standing Standing, stopped dcop.Status) (*dcop.Result, error) {
	result := &dcop.Result{Status: stopped, Algorithm: p.Algorithm.Name}
	if standing.Values == nil {
		standing.Values = make([]int, len(p.Domains))
	}
	total, err := source.Total(ctx, standing.Values, p.Operator)
	if err != nil {
		return nil, err
	}
	if len(p.Domains) == 0 {
		standing = p.withoutAgents(total)
	}
	if total == nil && p.Scale.NearLimit(standing.Upper) {
		if standing.Proved && p.earlier.Cost == nil && p.Scale.Finer(standing.Lower, nil) == nil {
			return nil, &model.InputError{Cause: fmt.Sprintf("the best total found is too near the limit of %s to decide, since costs are "+
				"rounded to multiples of %s: move the limit, or give the costs fewer digits", p.Limit, model.FormatTotal(p.Scale.Amount(1)))}
		}
		standing.Upper = p.Job.Top
	}
	if total == nil {
		if err := p.overLimit(&standing); err != nil {
			return nil, err
		}
	}
	if err := p.crossCheck(standing, total); err != nil {
		return nil, err
	}
	if standing.Lower >= p.Job.Top {
		if p.Scale.Truncates() {
			return nil, &model.InputError{Cause: "the costs overflow: a custom operator's totals must stay below 2^62, and no assignment's does"}
		}
		result.Status = dcop.Infeasible
		result.Conflict, err = p.conflict(ctx, source, standing.Conflict)
		return result, err
	}
	result.Cost, result.Assignment = p.better(p.earlier.Cost, (*dcop.Number)(total)), p.earlier.Assignment
	if result.Cost != p.earlier.Cost {
		result.Assignment = p.assignment(standing.Values)
	}
	result.LowerBound, result.UpperBound = p.enclose(standing.Lower, result.Cost)
	p.judge(result, standing)
	return result, nil
}

// SoFar returns the standing's assignment with its recomputed cost, or nil unless that is better than any earlier search's.
func (p *Plan) SoFar(source Source, standing Standing) *dcop.Result {
	if standing.Upper >= p.Job.Top {
		return nil
	}
	total, err := source.Total(context.Background(), standing.Values, p.Operator)
	if err != nil || p.better(p.earlier.Cost, (*dcop.Number)(total)) == p.earlier.Cost {
		return nil
	}
	result := &dcop.Result{Status: dcop.Unproved, Algorithm: p.Algorithm.Name, Cost: (*dcop.Number)(total), Assignment: p.assignment(standing.Values)}
	result.LowerBound, result.UpperBound = p.enclose(standing.Lower, result.Cost)
	return result
}

func (p *Plan) assignment(values []int) dcop.Assignment {
	assignment := make(dcop.Assignment, len(p.Domains))
	for i, value := range values {
		assignment[i] = dcop.Binding{Variable: p.Graph.Names[i], Value: p.Domains[i].Values[value].Go()}
	}
	return assignment
}

// withoutAgents is the standing of a problem that has only constants.
func (p *Plan) withoutAgents(total *big.Rat) Standing {
	if total == nil {
		return Standing{Proved: true, Lower: p.Job.Top, Upper: p.Job.Top}
	}
	units := p.Scale.Units(p.excess(total, 0))
	return Standing{Proved: true, Lower: units, Upper: units}
}

// excess returns how much worse a total is than what some units stand for.
func (p *Plan) excess(total *big.Rat, units int64) *big.Rat {
	return p.Scale.Oriented(new(big.Rat).Sub(total, p.Scale.Total(units)))
}

// standsFor reports whether a total can have been rounded to so many units.
func (p *Plan) standsFor(units int64, total *big.Rat) bool {
	excess := p.excess(total, units)
	return excess.Sign() >= 0 && excess.Cmp(p.Scale.Amount(p.Scale.Rounding)) <= 0
}

func (p *Plan) crossCheck(standing Standing, total *big.Rat) error {
	claimed := standing.Upper < p.Job.Top
	best := (*big.Rat)(p.better((*dcop.Number)(total), p.earlier.Cost))
	var cause string
	switch {
	case total == nil && claimed:
		cause = "their assignment is forbidden"
	case claimed && !p.standsFor(standing.Upper, total):
		cause = fmt.Sprintf("their assignment costs %s, not %s", model.FormatTotal(total), model.FormatTotal(p.Scale.Total(standing.Upper)))
	case best != nil && p.excess(best, min(standing.Lower, p.Job.Top)).Sign() < 0:
		cause = fmt.Sprintf("an assignment costs %s, which beats the bound that they proved", model.FormatTotal(best))
	default:
		return nil
	}
	return fmt.Errorf("the agents disagree with the constraints, so no result is given: %s; this is a bug, please report it with the problem", cause)
}

func (p *Plan) conflict(ctx context.Context, source Source, variables []int32) (*dcop.Conflict, error) {
	conflict := &dcop.Conflict{Variables: []string{}}
	for _, variable := range slices.Sorted(slices.Values(variables)) {
		conflict.Variables = append(conflict.Variables, p.Graph.Names[variable])
	}
	var err error
	conflict.Constraints, err = source.HardConstraints(ctx, variables)
	return conflict, err
}
