package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// input holds the flags of a command that reads a problem.
type input struct {
	format string
	colors int
}

func (in *input) addFlags(command *cobra.Command) {
	command.Flags().StringVar(&in.format, "format", "", "format of the input: "+formats.Readable+" (default: detected)")
	command.Flags().IntVar(&in.colors, "colors", 3, "number of colours for a DIMACS graph")
}

// read reads one problem from files. It returns as soon as ctx ends, even if the input has stalled.
func (in *input) read(ctx context.Context, command *cobra.Command, paths []string) (*model.Problem, error) {
	options, err := in.options(command)
	if err != nil {
		return nil, err
	}
	return formats.ReadFiles(ctx, paths, options)
}

// rehearse is read, but if the files are parts it warns of all that a cluster would refuse them for.
func (in *input) rehearse(ctx context.Context, command *cobra.Command, paths []string) (*model.Problem, error) {
	options, err := in.options(command)
	if err != nil {
		return nil, err
	}
	rehearsal, err := formats.ReadRehearsal(ctx, paths, options)
	if err != nil {
		return nil, err
	}
	objections := parts.Objections(rehearsal)
	for _, objection := range objections[:min(len(objections), mostListed)] {
		options.Warn("a cluster would refuse these parts: " + objection.Error())
	}
	if rest := len(objections) - mostListed; rest > 0 {
		options.Warn("a cluster would refuse these parts for " + counted(int64(rest), "more reason"))
	}
	return rehearsal.Problem, nil
}

func (in *input) options(command *cobra.Command) (formats.Options, error) {
	if in.colors < 1 {
		return formats.Options{}, &model.InputError{Cause: "--colors must be 1 or more"}
	}
	return formats.Options{Format: in.format, Colors: in.colors, Stdin: command.InOrStdin(), Warn: warner(command)}, nil
}

// naming adds the file's name to a fault that was found in its problem after reading.
func naming(paths []string, err error) error {
	if failure, ok := errors.AsType[*model.InputError](err); ok && failure.File == "" && len(paths) > 0 {
		return &model.InputError{File: paths[0], Cause: failure.Cause}
	}
	return err
}
