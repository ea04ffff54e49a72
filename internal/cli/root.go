// Package cli is the command line of adopt.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/decimalflag"
	"github.com/adopt/adopt/internal/problem/model"
)

// The exit codes.
const (
	exitDone = iota
	exitFailed
	exitBadInput
	exitStoppedEarly
)

const configFlag = "config"

// errStoppedEarly ends a command that has printed what it had when it was stopped.
var errStoppedEarly = errors.New("stopped early")

// Main runs a command line with the built-in algorithms and a program's own, and returns its exit code.
//
// A command reports bad input as a *model.InputError. Its context ends on Ctrl-C, SIGTERM or, but for a node,
// SIGHUP. Its flags have been completed from the environment and the config file.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer, own ...algorithm.Algorithm) int {
	known, err := algorithms.With(own)
	if err != nil {
		_, _ = fmt.Fprintln(stderr, "adopt:", err)
		return exitFailed
	}
	ctx, signals := watchSignals()
	defer signals.release()
	stderr, closeStderr := outliveReader(stderr)
	defer closeStderr()
	stdout, stderr = escapingWriter{stdout}, escapingWriter{stderr}

	root := newRoot(known)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	addCompletion(root, known)
	eachCommand(root, func(command *cobra.Command) { decimalflag.Apply(command.Flags()) })
	parsed := false
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		if command.Name() != "node" { // which takes SIGHUP for a call to read its files again
			signals.stopOnHangup()
		}
		names := flagNames(root)
		warnOfUnknownVariables(os.Environ(), names, warner(command))
		if err := config.Load(command.Flags(), names...); err != nil {
			parsed = true
			return err
		}
		err := command.ValidateRequiredFlags()
		parsed = err == nil
		return err
	}
	command, err := root.ExecuteContextC(ctx)
	_, badInput := errors.AsType[*model.InputError](err)
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errStoppedEarly):
		return exitStoppedEarly
	case !parsed:
		_, _ = fmt.Fprintf(stderr, "%v\nSee '%s --help'.\n", err, command.CommandPath())
		return exitBadInput
	case badInput:
		printMessage(stderr, err.Error())
		return exitBadInput
	case errors.Is(err, context.Canceled):
		_, _ = fmt.Fprintln(stderr, "adopt: interrupted")
		return exitStoppedEarly
	}
	printMessage(stderr, "adopt: "+err.Error())
	return exitFailed
}

func newRoot(known algorithms.List) *cobra.Command {
	root := &cobra.Command{
		Use:   "adopt",
		Short: "Solve distributed constraint optimization problems to a proven optimum",
		Long: "Solve distributed constraint optimization problems to a proven optimum.\n\n" +
			"Every flag can also come from an ADOPT_* variable (ADOPT_ERROR_BOUND=2%) or from the --config file.",
		Example:       "  adopt solve examples/meetings.yaml",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().String(configFlag, "", "YAML `file` of settings, with keys spelt like flags")
	root.AddCommand(
		solveCommand(known), explainCommand(known), algorithmsCommand(known), convertCommand(), inspectCommand(), verifyCommand(),
		generateCommand(), experimentCommand(known),
		serveCommand(known), nodeCommand(known), clusterCommand(), splitCommand(), certsCommand(),
		versionCommand(),
	)
	return root
}

// flagNames lists the flags of a command and of all below it, since one config file serves them all.
func flagNames(root *cobra.Command) (names []string) {
	eachCommand(root, func(command *cobra.Command) {
		command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	})
	return names
}

func eachCommand(command *cobra.Command, visit func(*cobra.Command)) {
	visit(command)
	for _, child := range command.Commands() {
		eachCommand(child, visit)
	}
}

// warner returns what prints a command's warnings.
func warner(command *cobra.Command) func(string) {
	return func(message string) { printMessage(command.ErrOrStderr(), "warning: "+message) }
}
