package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/cli/report"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/questions"
)

// solve holds the flags of "adopt solve", and what its report needs of the run.
type solve struct {
	input
	known                 algorithms.List
	settings              config.Settings
	start                 start
	asked                 asked
	json, quiet           bool
	output, report, trace string

	question questions.Question
	started  time.Time
	problem  *model.Problem
	timeline report.Timeline
}

func solveCommand(known algorithms.List) *cobra.Command {
	s := &solve{known: known, settings: config.Default()}
	command := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Find the best assignment, and prove it",
		Long: "Find the best assignment, and prove it. - reads standard input; several YAML files are read as one problem.\n" +
			"With --cluster and no file, the problem is the union of the nodes' parts.\n" +
			"After --timeout or Ctrl-C it prints the best assignment so far and true bounds, and exits with 3.",
		Example: "  adopt solve examples/meetings.yaml\n" +
			"  adopt solve examples/sensors.yaml -o result.json --report report.html\n" +
			"  adopt solve graph.col --colors 4 --timeout 30s --error-bound 2% --json",
		RunE: s.run,
	}
	s.addSolvingFlags(command)
	flags := command.Flags()
	flags.IntVar(&s.asked.solutions, "solutions", 0, "list the `K` best plans")
	flags.StringVarP(&s.output, "output", "o", "", "also save the result as JSON in this `file`")
	flags.StringVar(&s.trace, "trace", "", "write every message to this `file`, as JSON Lines")
	addReportFlag(command, &s.report)
	return command
}

// addSolvingFlags adds those that "adopt explain" has too.
func (s *solve) addSolvingFlags(command *cobra.Command) {
	s.addFlags(command)
	flags := command.Flags()
	s.settings.AddFlags(flags)
	s.start.addFlags(command)
	s.asked.addFlags(command)
	flags.BoolVar(&s.json, "json", false, "print the result as JSON")
	flags.BoolVar(&s.quiet, "quiet", false, "print no progress")
}

func (s *solve) check(command *cobra.Command) (err error) {
	if err := cmp.Or(s.settings.Validate(), wire.CheckAddresses(s.settings.Cluster...)); err != nil {
		return err
	}
	// Solve would refuse these too, but only once the problem has been read.
	if _, err := s.known.Choose(algorithms.WantedBy(s.settings, s.settings.Aggregate)); err != nil {
		return err
	}
	s.question, err = s.asked.question(command)
	return err
}

// begin starts the clock, and returns the context that ends with the time or the memory.
func (s *solve) begin(command *cobra.Command) (ctx context.Context, release func()) {
	if len(s.settings.Cluster) == 0 { // on a cluster the budget is the nodes'
		fitBudget(command, &s.settings.Memory)
	}
	s.started = time.Now()
	ctx, unguard := guardRoom(command.Context())
	if s.settings.Timeout == 0 {
		return ctx, unguard
	}
	ctx, cancel := context.WithTimeout(ctx, s.settings.Timeout)
	return ctx, func() {
		cancel()
		unguard()
	}
}

func (s *solve) run(command *cobra.Command, paths []string) error {
	if s.output == formats.StandardStream {
		s.output, s.json = "", true
	}
	if err := s.check(command); err != nil {
		return err
	}
	if err := checkOutputs(command, paths, s.output, s.report, s.trace); err != nil {
		return err
	}
	if err := checkApartFromResult(command, s.report, s.trace); err != nil {
		return err
	}
	ctx, release := s.begin(command)
	defer release()
	result, err := s.solve(ctx, command, paths)
	switch {
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil:
		result, err = &dcop.Result{Status: dcop.Timeout}, nil
	case errors.Is(err, context.Canceled) && ctx.Err() != nil:
		result, err = &dcop.Result{Status: dcop.Interrupted}, nil
	case result == nil:
		return err
	}
	if cause := context.Cause(ctx); result.Status == dcop.Interrupted && errors.Is(cause, errOutOfRoom) {
		if result.Cost == nil {
			return naming(paths, &model.InputError{Cause: cause.Error() + ": raise that limit"})
		}
		warner(command)(cause.Error() + ", so it has been stopped")
	}
	result.Metrics.Seconds = time.Since(s.started).Seconds()
	err = errors.Join(err, s.deliver(command.OutOrStdout(), result))
	if err == nil && (result.Status == dcop.Timeout || result.Status == dcop.Interrupted) {
		return errStoppedEarly
	}
	return err
}

// solve returns both a result and an error if only the trace or an owner's result could not be saved.
func (s *solve) solve(ctx context.Context, command *cobra.Command, paths []string) (*dcop.Result, error) {
	watching, stopWatching := s.watch(ctx, command)
	defer stopWatching()
	problem, options, err := s.load(ctx, command, paths)
	if err != nil {
		return nil, err
	}
	options = append(options, watching...)
	if s.trace == "" {
		result, err := questions.Solve(ctx, problem, s.settings, s.question, options...)
		return result, naming(paths, err)
	}
	result, err := s.solveTraced(ctx, command, problem, options)
	return result, naming(paths, err)
}

// load reads the problem and the start. Without a file the problem is nil, and a cluster solves its nodes' parts.
func (s *solve) load(ctx context.Context, command *cobra.Command, paths []string) (*dcop.Problem, []actors.Option, error) {
	expect := budgetMemory(ctx, int64(s.settings.Memory))
	starting, err := s.start.options(ctx, command)
	if err != nil || len(paths) == 0 && len(s.settings.Cluster) > 0 {
		return nil, starting, err
	}
	read, err := s.rehearse(ctx, command, paths)
	if err != nil {
		return nil, nil, err
	}
	if err := s.checkMemory(command, read); err != nil {
		return nil, nil, naming(paths, err)
	}
	expect(len(read.Variables))
	s.problem = read
	return (*dcop.Problem)(model.NewHandle(read)), starting, nil
}

func (s *solve) solveTraced(ctx context.Context, command *cobra.Command, problem *dcop.Problem, options []actors.Option) (*dcop.Result, error) {
	var result *dcop.Result
	var failure error
	err := saveImpatiently(ctx, s.trace, func(w io.Writer) error {
		trace := &forgivingWriter{w: w}
		result, failure = questions.Solve(ctx, problem, s.settings, s.question, append(options, actors.WithTrace(trace))...)
		if _, refused := errors.AsType[*model.InputError](failure); refused {
			return failure
		}
		return trace.err // the trace of a failed run is worth keeping
	})
	if !errors.Is(err, errStalled) {
		return result, cmp.Or(failure, err)
	}
	warner(command)("the trace is cut short, since " + err.Error())
	if result == nil {
		return nil, cmp.Or(failure, ctx.Err())
	}
	return result, failure
}

// checkMemory looks at what the agents need beside the budget, if they are to live in this process.
func (s *solve) checkMemory(command *cobra.Command, problem *model.Problem) error {
	if len(s.settings.Cluster) > 0 {
		return nil
	}
	if warning := beyondBudget(problem, s.settings.Memory); warning != "" && command.Flags().Changed("memory") {
		warner(command)(warning)
	}
	return checkFootprint(problem, s.settings, memoryRoom())
}

// watch starts to show and record progress, as far as the flags ask for it.
func (s *solve) watch(ctx context.Context, command *cobra.Command) (options []actors.Option, stop func()) {
	command.SetErr(escapingWriter{&impatientWriter{ctx: ctx, stream: unescaped(command.ErrOrStderr())}})
	display, stop := newProgressDisplay(command.ErrOrStderr(), s.started), func() {}
	if !s.quiet {
		display.start()
		command.SetErr(display) // so that warnings do not run into the live line
		stop = display.stop
	}
	options = []actors.Option{actors.WithAlgorithms(s.known.Own()...), actors.WithWarnings(warner(command))}
	if s.quiet && s.report == "" {
		return options, stop
	}
	return append(options, actors.WithProgress(func(progress dcop.Progress) {
		display.update(progress)
		if s.report != "" {
			s.timeline.Record(time.Since(s.started), progress)
		}
	})), stop
}

// deliver tries every output, so that one that fails does not lose a long run's result.
// Standard output is last, since a closed pipe there ends the process.
func (s *solve) deliver(stdout io.Writer, result *dcop.Result) error {
	saved := errors.Join(
		save(s.output, func(w io.Writer) error { return writeJSON(w, result) }),
		save(s.report, func(w io.Writer) error { return report.WriteSolve(w, s.problem, result, s.timeline) }),
	)
	if s.json {
		return errors.Join(saved, writeJSON(stdout, result))
	}
	return errors.Join(saved, writeSummary(stdout, result, s.question))
}
