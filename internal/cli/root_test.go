package cli

import (
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestEveryCommandHasAnExampleOfItself(t *testing.T) {
	root := newRoot()
	addCompletion(root)
	eachCommand(root, func(command *cobra.Command) {
		if !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("%s has the example %q", command.CommandPath(), command.Example)
		}
	})
}

func TestTheManualNamesEveryCommandAndEveryFlagOfSolve(t *testing.T) {
	page, err := os.ReadFile("../../docs/cli.md")
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, command := range newRoot().Commands() {
		names = append(names, "`"+command.CommandPath())
	}
	solveCommand().Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "`--"+flag.Name) })
	for _, name := range names {
		if !strings.Contains(string(page), name) {
			t.Errorf("docs/cli.md lacks %s`", name)
		}
	}
}
