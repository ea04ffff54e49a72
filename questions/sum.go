package questions

import (
	"context"
	"math/big"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// SumExplanation says what a sum's limit is worth. Its JSON form is that of "adopt explain --sum".
type SumExplanation struct {
	Sum string `json:"sum"`
	// Total is the sum's in the plan, and Shares splits it by owner. A variable without an owner is its own.
	Total  *dcop.Number `json:"total"`
	Shares []Share      `json:"shares"`
	// The limits are nil where the sum has none. On the nodes' parts, only those of a shared sum are known.
	AtLeast *dcop.Number `json:"at_least,omitempty"`
	AtMost  *dcop.Number `json:"at_most,omitempty"`
	Plan
	// More and Less are the best plans with all of the sum's limits 1 higher, and 1 lower.
	More *Outcome `json:"more"`
	Less *Outcome `json:"less"`
}

// Share is what one owner's variables add to a sum.
type Share struct {
	Owner string       `json:"owner"`
	Total *dcop.Number `json:"total"`
}

// ExplainSum finds the best plan, how it uses a sum, and the best plans with one unit more and less of its limit.
// Where several owners have a sum of one name, OWNER:NAME picks one.
func ExplainSum(ctx context.Context, problem *dcop.Problem, settings config.Settings, sum string, question Question,
	extras ...actors.Option,
) (*SumExplanation, error) {
	ctx, cancel := withTimeout(ctx, settings)
	defer cancel()
	q := &inquiry{Question: question, problem: problem, settings: settings, extras: extras}
	e := &SumExplanation{Sum: sum, Shares: []Share{}}
	if err := e.settle(ctx, q.explainSum(ctx, e)); err != nil {
		return nil, err
	}
	return e, nil
}

func (q *inquiry) explainSum(ctx context.Context, e *SumExplanation) error {
	const purpose = "what a sum's limit is worth"
	if err := q.begin(ctx); err != nil {
		return err
	}
	sum, err := q.sum(e.Sum)
	if err != nil {
		return err
	}
	if err := q.findPlan(ctx, purpose, &e.Plan); err != nil || e.Cost == nil {
		return err
	}
	if err := q.holders.use(ctx, sum, q.valuesOf(e.Assignment), e); err != nil {
		return err
	}
	total := new(big.Rat)
	for _, share := range e.Shares {
		total.Add(total, (*big.Rat)(share.Total))
	}
	e.Total, e.More, e.Less = (*dcop.Number)(total), &Outcome{}, &Outcome{}
	shifted := func(shift int32, outcome *Outcome) error {
		_, err := q.vary(ctx, &e.Plan, assumptions{purpose: purpose, kept: q.given, shifted: sum, shift: shift}, e.Assignment, outcome)
		return err
	}
	if err := shifted(1, e.More); err != nil {
		return err
	}
	return shifted(-1, e.Less)
}

func (e *SumExplanation) setLimits(use model.Use) {
	if use.AtLeast != nil {
		e.AtLeast = (*dcop.Number)(use.AtLeast.Rat())
	}
	if use.AtMost != nil {
		e.AtMost = (*dcop.Number)(use.AtMost.Rat())
	}
}
