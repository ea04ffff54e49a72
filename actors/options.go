package actors

import (
	"io"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
)

// Option adds to a solve what a setting cannot hold.
type Option func(*options)

type options struct {
	progress   func(dcop.Progress)
	warn       func(string)
	improved   func(*dcop.Result)
	trace      io.Writer
	start      dcop.Assignment
	changeCost *float64
	operator   valuation.Operator
	own        []algorithm.Algorithm
	question   *job.Question
}

// WithAlgorithms adds algorithms to the built-in ones, for Settings.Algorithm to name.
// The nodes of a cluster need them too: see cluster.Options.
func WithAlgorithms(own ...algorithm.Algorithm) Option {
	return func(o *options) { o.own = append(o.own, own...) }
}

// WithProgress calls report when a bound improves or an agent restarts, and several times a second besides.
// Calls come one at a time, and the solve waits for them.
func WithProgress(report func(dcop.Progress)) Option {
	return func(o *options) { o.progress = report }
}

// WithImprovements calls report with better assignments as they are found, each as an unproved result without metrics.
// It may skip some, and gives none of the nodes' parts, which total only a solve's last. Calls are as for WithProgress.
func WithImprovements(report func(*dcop.Result)) Option {
	return func(o *options) { o.improved = report }
}

// WithWarnings calls warn with whatever the user should know about the result.
func WithWarnings(warn func(message string)) Option {
	return func(o *options) { o.warn = warn }
}

// WithTrace writes every message to w as JSON Lines. A cluster run cannot be traced.
func WithTrace(w io.Writer) Option {
	return func(o *options) { o.trace = w }
}

// WithOperator aggregates costs by combine, in place of Settings.Aggregate. The operator must be associative,
// commutative and monotonic, and never give less than either operand; it meets only positive, finite costs,
// from several goroutines. The problem must minimise whole, non-negative costs, and be solved in this process.
func WithOperator(combine func(a, b int64) int64) Option {
	return func(o *options) { o.operator = valuation.Custom(combine) }
}

// WithStart begins with an earlier assignment as the best known. It may lack variables that the problem has since
// gained, and have some that it has lost. The result is never worse, and if it is optimal it comes back unchanged.
func WithStart(earlier dcop.Assignment) Option {
	return func(o *options) { o.start = append(dcop.Assignment{}, earlier...) }
}

// WithChangeCost makes each variable that leaves its value in the start cost so much. The result's cost and bounds
// include that, and Result.Changed lists those variables. When the nodes' parts are solved without WithStart, each node
// starts from its owner's last result.
func WithChangeCost(cost float64) Option {
	return func(o *options) { o.changeCost = &cost }
}
