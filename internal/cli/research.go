package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/internal/model"
)

func researchCommands() []*cobra.Command {
	return []*cobra.Command{generateCommand(), experimentCommand()}
}

// demandSubcommand runs in place of a subcommand that is missing or misspelt, which cobra would let pass with exit 0.
func demandSubcommand(command *cobra.Command, _ []string) error {
	var names []string
	for _, child := range command.Commands() {
		names = append(names, child.Name())
	}
	return &model.InputError{Cause: fmt.Sprintf("follow '%s' with one of: %s", command.CommandPath(), strings.Join(names, ", "))}
}
