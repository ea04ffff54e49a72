package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/ordering"
)

// inspect holds the flags of "adopt inspect".
type inspect struct {
	input
	settings  config.Settings
	json, dot bool
}

func inspectCommand() *cobra.Command {
	in := &inspect{settings: config.Default()}
	command := &cobra.Command{
		Use:   "inspect FILE...",
		Short: "Show a problem's size, components, width and tree depth",
		Long: "Show a problem's size, components, width and tree depth.\n" +
			"The width tells most about how hard it is: the search can grow with the number of values to that power.",
		Example: "  adopt inspect examples/meetings.yaml\n" +
			"  adopt inspect examples/meetings.yaml --dot | dot -Tsvg > meetings.svg",
		RunE: in.run,
	}
	in.addFlags(command)
	flags := command.Flags()
	flags.BoolVar(&in.json, "json", false, "print the figures as JSON")
	flags.BoolVar(&in.dot, "dot", false, "print the constraint graph for Graphviz, instead of the figures")
	flags.StringVar(&in.settings.Order, "order", in.settings.Order, "the order to measure, as in adopt solve")
	flags.Uint64Var(&in.settings.Seed, "seed", in.settings.Seed, "seed of random orders and ties")
	return command
}

func (in *inspect) run(command *cobra.Command, paths []string) error {
	if err := in.settings.Validate(); err != nil {
		return err
	}
	problem, err := in.read(command.Context(), command, paths)
	if err != nil {
		return err
	}
	if in.dot {
		return writeDOT(fileOutput(command), problem)
	}
	warnOfImpossibleSums(problem, warner(command))
	figures := measureProblem(problem)
	graph, sums := job.Local{Problem: problem}.Outline().Shape()
	switch forest, err := ordering.Tree(command.Context(), graph, in.settings.Order, in.settings.Seed); {
	case errors.Is(err, ordering.ErrTooWide):
		warner(command)(err.Error())
	case err != nil:
		return err
	default:
		figures.Components, figures.Width, figures.TreeDepth = new(len(forest.Roots)), new(forest.Width()), new(forest.Levels())
		figures.Tree = describeTree(forest, graph.Names)
	}
	if len(sums) > 0 { // they join components, but add no width
		joined, err := ordering.Spanning(command.Context(), graph.With(sums))
		if err != nil {
			return err
		}
		figures.Components = new(len(joined.Roots))
	}
	if in.json {
		return writeJSON(command.OutOrStdout(), figures)
	}
	return figures.write(command.OutOrStdout())
}
