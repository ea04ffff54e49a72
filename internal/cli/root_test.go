package cli

import (
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/adopt/adopt/internal/algorithms"
)

func TestEveryCommandHasAnExampleOfItself(t *testing.T) {
	root := newRoot(algorithms.BuiltIn())
	addCompletion(root, nil)
	eachCommand(root, func(command *cobra.Command) {
		if !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("%s has the example %q", command.CommandPath(), command.Example)
		}
	})
}

func TestTheManualNamesEveryCommandAndEveryFlagOfSolve(t *testing.T) {
	page, err := os.ReadFile("../../docs/reference/cli.md")
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, command := range newRoot(algorithms.BuiltIn()).Commands() {
		names = append(names, "`"+command.CommandPath())
	}
	solveCommand(nil).Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "`--"+flag.Name) })
	for _, name := range names {
		if !strings.Contains(string(page), name) {
			t.Errorf("docs/reference/cli.md lacks %s`", name)
		}
	}
}
