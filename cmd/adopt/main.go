// Command adopt solves distributed constraint optimization problems.
package main

import (
	"os"

	"github.com/adopt/adopt/internal/cli"
)

func main() {
	cli.TuneProcess()
	os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
