package cli

import (
	"cmp"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// convert holds the flags of "adopt convert".
type convert struct {
	input
	output, to string
	part       ownersPart
}

func convertCommand() *cobra.Command {
	c := &convert{}
	command := &cobra.Command{
		Use:   "convert FILE... -o OUT",
		Short: "Write a problem in another format, or as an owner's part",
		Long: "Write a problem by the extension of OUT: .yaml, .json, .lp, .mps, .xml or .wcsp, then .gz or .xz to pack it.\n" +
			"Whatever the format cannot hold is named on standard error.\n" +
			"With --as-part, the problem is one owner's model, and becomes that owner's part of a larger one.",
		Example: "  adopt convert examples/meetings.yaml -o meetings.xml\n" +
			"  adopt convert graph.col --colors 4 --to wcsp -o -\n" +
			"  adopt convert acme.lp -o acme.yaml --as-part acme --shared 'power_*' --among acme,bolt,crux",
		RunE: c.run,
	}
	c.addFlags(command)
	command.Flags().StringVarP(&c.output, "output", "o", "", "the file to write, or - for standard output")
	command.Flags().StringVar(&c.to, "to", "", "format of the output: "+formats.Writable+" (default: by its extension)")
	c.part.addFlags(command)
	return command
}

func (c *convert) run(command *cobra.Command, paths []string) error {
	if err := c.checkOutput(command.InOrStdin(), paths); err != nil {
		return err
	}
	options, err := c.options(command)
	if err != nil {
		return err
	}
	read, err := formats.ReadAny(command.Context(), paths, options)
	if err != nil {
		return err
	}
	if read.Name != "" || c.part.name != "" {
		return naming(paths, c.writePart(command, read))
	}
	problem := read.Problem
	if c.output == formats.StandardStream {
		return naming(paths, formats.Write(fileOutput(command), problem, c.to, warner(command)))
	}
	return blamePath(naming(paths, formats.WriteFile(c.output, problem, c.to, warner(command))))
}

// checkOutput finds what it can before a long read.
func (c *convert) checkOutput(stdin io.Reader, paths []string) error {
	switch {
	case c.output == "":
		return &model.InputError{Cause: "name the file to write with -o, as in -o problem.yaml"}
	case c.output == formats.StandardStream && c.to == "":
		return &model.InputError{Cause: "standard output has no extension: give its format with --to " + formats.Writable}
	case c.output != formats.StandardStream && isAmongInputs(c.output, paths, stdin):
		return &model.InputError{File: c.output, Cause: "the output would replace the input: choose another name"}
	}
	_, err := formats.OutputFormat(c.output, c.to)
	return cmp.Or(err, c.part.check())
}

// isAmongInputs compares files and not names, so that it sees through links and redirection.
func isAmongInputs(output string, paths []string, stdin io.Reader) bool {
	target, err := os.Stat(output)
	if err != nil || !target.Mode().IsRegular() {
		return false
	}
	return slices.ContainsFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		if file, ok := stdin.(fs.File); ok && path == formats.StandardStream {
			info, err = file.Stat()
		}
		return err == nil && os.SameFile(info, target)
	})
}
