package cli

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/model"
)

// solve holds the flags of "adopt solve".
type solve struct {
	input
	settings    config.Settings
	json, quiet bool
	trace       string
}

func solveCommand() *cobra.Command {
	s := &solve{settings: config.Default()}
	command := &cobra.Command{
		Use:   "solve FILE...",
		Short: "Find the best assignment, and prove it",
		Long: "Find the best assignment, and prove it. - reads standard input; several YAML files are read as one problem.\n" +
			"With --cluster and no file, the problem is the union of the nodes' parts.",
		Example: "  adopt solve examples/meetings.yaml\n" +
			"  adopt solve graph.col --colors 4 --timeout 30s --error-bound 2% --json",
		RunE: s.run,
	}
	s.addFlags(command)
	flags := command.Flags()
	s.settings.AddFlags(flags)
	flags.BoolVar(&s.json, "json", false, "print the result as JSON")
	flags.BoolVar(&s.quiet, "quiet", false, "print no progress")
	flags.StringVar(&s.trace, "trace", "", "write every message to this file, as JSON Lines")
	return command
}

func (s *solve) run(command *cobra.Command, paths []string) error {
	if err := s.settings.Validate(); err != nil {
		return err
	}
	started, ctx := time.Now(), command.Context()
	if s.settings.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.settings.Timeout)
		defer cancel()
	}
	result, err := s.solve(ctx, command, paths)
	switch {
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil:
		result = &dcop.Result{Status: dcop.Timeout}
	case errors.Is(err, context.Canceled) && ctx.Err() != nil:
		result = &dcop.Result{Status: dcop.Interrupted}
	case err != nil:
		return err
	}
	result.Metrics.Seconds = time.Since(started).Seconds()
	if s.json {
		err = writeJSON(command.OutOrStdout(), result)
	} else {
		err = writeSummary(command.OutOrStdout(), result)
	}
	if err == nil && !result.Status.Proved() {
		return errStoppedEarly
	}
	return err
}

func (s *solve) solve(ctx context.Context, command *cobra.Command, paths []string) (result *dcop.Result, err error) {
	defer tuneCollector()()
	var problem *dcop.Problem // without a file, a cluster solves its nodes' parts
	if len(paths) > 0 || len(s.settings.Cluster) == 0 {
		read, err := s.read(ctx, command, paths)
		if err != nil {
			return nil, err
		}
		limitMemory(int64(s.settings.Memory), read)
		problem = (*dcop.Problem)(model.NewHandle(read))
	}
	options := []actors.Option{actors.WithWarnings(warner(command))}
	if s.trace != "" {
		file, err := os.Create(s.trace)
		if err != nil {
			return nil, &model.InputError{Cause: err.Error()}
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		options = append(options, actors.WithTrace(file))
	}
	result, err = actors.Solve(ctx, problem, s.settings, options...)
	return result, naming(paths, err)
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
