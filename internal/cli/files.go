package cli

import "github.com/spf13/cobra"

// fileCommands returns the commands that work on a problem's file without solving it.
func fileCommands() []*cobra.Command {
	return []*cobra.Command{convertCommand(), inspectCommand(), verifyCommand()}
}
