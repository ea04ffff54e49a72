package cli

import (
	"cmp"
	"errors"
	"io/fs"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/generate"
	"github.com/adopt/adopt/internal/problem/model"
)

// generator holds the flags of "adopt generate CLASS".
type generator struct {
	class      generate.Class
	seed       uint64
	output, to string
}

func generateCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "generate CLASS",
		Short: "Write a seeded random problem",
		Example: "  adopt generate coloring --variables 18 --density 2 --colors 3 --seed 1 -o p.yaml\n" +
			"  adopt generate weighted --variables 12 | adopt solve -",
		RunE:               demandSubcommand,
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
	}
	summaries := map[string]string{
		generate.Coloring:  "The paper's graph colouring: each edge between equal colours costs 1",
		generate.Weighted:  "The paper's weighted CSP: each broken constraint costs its weight, from 1 to 10",
		generate.Random:    "A connected random graph, with a cost from 0 to 100 for each pair of values",
		generate.Strip:     "A grid of two rows, with a cost from 0 to 100 for each pair of values",
		generate.Chain:     "A path, with a cost from 0 to 100 for each pair of values",
		generate.Star:      "One variable joined to all others, with a cost from 0 to 100 for each pair of values",
		generate.ScaleFree: "A graph with hubs, grown by preferential attachment, with a cost from 0 to 100 for each pair of values",
		generate.Grid:      "A grid, with a cost from 0 to 100 for each pair of values",
		generate.Ising:     "Spins on a grid: each edge wants its two equal, or different",
		generate.Meetings:  "Meetings choose time slots, and nobody may attend two at once; such a plan exists",
		generate.Channels:  "Radios on a plane choose channels, and near ones interfere on the same or the next",
		generate.Power:     "Owners' jobs choose when to start, within the power of each site and of the grid that they share",
		generate.Haulage:   "Owners' loads choose among trucks, each of which carries only so much",
		generate.Roster:    "Owners' people choose shifts, within their own workload, to give the cover that all share",
	}
	for _, class := range generate.Classes() {
		g := &generator{class: class}
		child := &cobra.Command{
			Use: class.Name, Short: summaries[class.Name], Args: cobra.NoArgs, RunE: g.run,
			Example: "  adopt generate " + class.String() + " --seed=1 -o p.wcsp",
		}
		flags := child.Flags()
		g.class.AddFlags(flags)
		flags.Uint64Var(&g.seed, "seed", 1, "one seed always gives the same problem")
		flags.StringVarP(&g.output, "output", "o", formats.StandardStream, "the file to write, or - for standard output")
		flags.StringVar(&g.to, "to", "", "format of the output: "+formats.Writable+" (default: by its extension, and yaml for -)")
		command.AddCommand(child)
	}
	return command
}

func (g *generator) run(command *cobra.Command, _ []string) error {
	if err := generate.CheckFlags(command.Flags()); err != nil {
		return err
	}
	problem, err := g.class.Generate(command.Context(), g.seed)
	if err != nil {
		return err
	}
	if g.output == formats.StandardStream {
		return formats.Write(fileOutput(command), problem, cmp.Or(g.to, formats.YAML), warner(command))
	}
	return blamePath(formats.WriteFile(g.output, problem, g.to, warner(command)))
}

// blamePath makes bad input of a failure to write where the user said.
func blamePath(err error) error {
	for _, wrongPlace := range []error{fs.ErrNotExist, fs.ErrPermission, syscall.EISDIR, syscall.ENOTDIR} {
		if errors.Is(err, wrongPlace) {
			return &model.InputError{Cause: err.Error()}
		}
	}
	return err
}
