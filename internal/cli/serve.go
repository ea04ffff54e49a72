package cli

import (
	"github.com/spf13/cobra"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/cli/report"
	"github.com/adopt/adopt/internal/service"
)

func serveCommand(known algorithms.List) *cobra.Command {
	options := service.Options{Settings: config.Default(), Algorithms: known, Page: report.Live{}}
	var logFormat string
	var changeCost float64
	command := &cobra.Command{
		Use:   "serve",
		Short: "Keep problems and their plans up to date, over HTTP",
		Long: "Keep named problems, and plan again whenever one changes, until Ctrl-C or SIGTERM. Open its address for the live page.\n" +
			"With --cluster it also has the problem \"parts\", which is the union of the nodes' parts.\n" +
			"The settings of a solve are the defaults of every problem. Beyond loopback it starts only with --tls.",
		Example: "  adopt serve --data plans\n" +
			"  curl -T examples/meetings.yaml 'localhost:8080/v1/problems/week?timeout=10s'\n" +
			"  adopt serve --data plans --cluster north:7010 --tls keys --change-cost 5",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) (err error) {
			if options.Logger, err = newNodeLogger(command.ErrOrStderr(), logFormat); err != nil {
				return err
			}
			if command.Flags().Changed(changeCostFlag) {
				options.ChangeCost = &changeCost
			}
			fitBudget(command, &options.Settings.Memory)
			running, err := service.Start(command.Context(), options)
			if err != nil {
				return err
			}
			<-command.Context().Done()
			return running.Close()
		},
	}
	flags := command.Flags()
	flags.StringVar(&options.Listen, "listen", "127.0.0.1:8080", "HOST:PORT to listen on; port 0 picks a free one")
	flags.StringVar(&options.Data, "data", "", "`folder` that keeps the problems and their plans")
	flags.IntVar(&options.MaxSolves, "max-solves", service.DefaultMaxSolves, "the most solves at once")
	flags.Float64Var(&changeCost, changeCostFlag, 0, "what each variable that leaves its value in the last plan costs")
	flags.StringVar(&logFormat, "log-format", "text", "text or json")
	options.Settings.AddFlags(flags)
	_ = command.MarkFlagRequired("data")
	return command
}
