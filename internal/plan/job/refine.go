package job

import (
	"fmt"
	"math/big"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/problem/model"
)

// Refinement is a further search of a problem, of one of two kinds. Where costs had to be rounded, the last search's
// assignment caps the costs that matter, which leaves more digits for those below it. Where the agents have ruled out
// values, it is planned on those that are left.
type Refinement struct {
	earlier *dcop.Result
	// The first kind has scale. The second has fewer values kept, and as its start the earlier assignment among those.
	scale *scale.Scale
	kept  Kept
	start []int32
}

// Start returns the values that the search begins with, or nil if they are those of the last.
func (r *Refinement) Start() []int32 { return r.start }

// Kept returns the values that the search has. A nil refinement, which stands for the first search, has all.
func (r *Refinement) Kept() Kept {
	if r == nil {
		return nil
	}
	return r.kept
}

// Refine makes a new plan, which has not been ordered yet, that further search.
func (p *Plan) Refine(r *Refinement) {
	p.earlier, p.Kept = *r.earlier, r.kept
	if r.scale != nil {
		p.Scale = r.scale
	} else {
		p.Scale = p.Scale.Capped((*big.Rat)(r.earlier.Cost)) // a lower top makes narrower tables, and forbids more
	}
	p.Job.Top = p.Scale.Top
}

// Refinement returns the search that should follow the one that was concluded, or nil if its result is final.
func (p *Plan) Refinement() *Refinement { return p.next }

// refines is false where only a proof could gain from more digits, and the algorithm gives none.
func (p *Plan) refines() bool { return p.Algorithm.Exact || !p.Scale.Faithful() }

// judge gives a result, whose cost and bounds are set, the status that they bear out, and plans a refinement
// where that may bring them together.
func (p *Plan) judge(result *dcop.Result, standing Standing) {
	ended := standing.Proved || result.Status == dcop.Unproved
	if !ended {
		return
	}
	cost, gap := (*big.Rat)(result.Cost), gapOf(result)
	var finer *scale.Scale
	if p.refines() {
		finer = p.Scale.Finer(standing.Lower, cost)
	}
	proved := standing.Proved && gap != nil
	met := standing.Lower >= standing.Upper
	switch {
	case proved && gap.Sign() == 0:
		result.Status = dcop.Optimal
	case proved && met && finer == nil && p.Scale.Faithful():
		result.Status = dcop.Optimal // but for the noise in computed doubles, which the bounds still allow for
	case proved && gap.Cmp(p.tolerated(cost)) <= 0:
		result.Status = dcop.Bounded
	case finer != nil:
		result.Status, p.next = dcop.Unproved, &Refinement{earlier: result, scale: finer, kept: p.Kept}
	case standing.Kept != nil && result.Cost != nil:
		result.Status, p.next = dcop.Unproved, p.narrowing(standing.Kept, result)
	default:
		result.Status = dcop.Unproved
	}
}

// gapOf is nil for a result that lacks a bound.
func gapOf(result *dcop.Result) *big.Rat {
	if result.LowerBound == nil || result.UpperBound == nil {
		return nil
	}
	return new(big.Rat).Sub((*big.Rat)(result.UpperBound), (*big.Rat)(result.LowerBound))
}

// Caveat says what rounding means for a final result. It is empty if rounding cannot matter.
func (p *Plan) Caveat(result *dcop.Result) string {
	if p.Scale.Faithful() || result.Cost == nil || result.Status == dcop.Optimal {
		return ""
	}
	return fmt.Sprintf("costs were rounded to multiples of %s, so that totals as large as this one fit 64 bits: "+
		"the bounds allow for that, and a slightly better assignment may exist; smaller penalties leave room for more digits",
		model.FormatTotal(p.Scale.Amount(1)))
}

// better returns the better of two totals, or the one that is not nil. Of equal ones it returns the first.
func (p *Plan) better(a, b *dcop.Number) *dcop.Number {
	if a == nil || b != nil && p.Scale.Oriented((*big.Rat)(b)).Cmp(p.Scale.Oriented((*big.Rat)(a))) < 0 {
		return b
	}
	return a
}

// provedEarlier returns the best total that earlier searches have left possible, or nil.
func (p *Plan) provedEarlier() *dcop.Number {
	if p.Maximize {
		return p.earlier.UpperBound
	}
	return p.earlier.LowerBound
}
