package cli

import (
	"context"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/cluster"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/problem/model"
)

func nodeCommand(known algorithms.List) *cobra.Command {
	options := cluster.Options{Algorithms: known.Own()}
	var logFormat string
	command := &cobra.Command{
		Use:   "node",
		Short: "Run a node of a cluster",
		Long: "Run a node of a cluster until Ctrl-C or SIGTERM. It needs its PORT for TCP, and PORT+1 for TCP and UDP.\n" +
			"Beyond loopback it starts only with --tls or --insecure. SIGHUP makes it read its part and its keys again.",
		Example: "  adopt node --listen 127.0.0.1:7010\n" +
			"  adopt node --listen 127.0.0.1:7020 --join 127.0.0.1:7010\n" +
			"  adopt node --listen :7010 --advertise south:7010 --join north:7010 --tls keys --part south.yaml --result plan.json",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) (err error) {
			if options.Logger, err = newNodeLogger(command.ErrOrStderr(), logFormat); err != nil {
				return err
			}
			if err := checkOutputs(command, []string{options.Part}, options.Result); err != nil {
				return err
			}
			return runNode(command.Context(), options)
		},
	}
	flags := command.Flags()
	flags.StringVar(&options.Listen, "listen", cluster.DefaultListen, "HOST:PORT to listen on; port 0 picks a free one")
	flags.StringVar(&options.Advertise, "advertise", "", "HOST:PORT at which others reach this node, behind NAT or in a container")
	flags.StringSliceVar(&options.Join, "join", nil, "any other nodes of the cluster: HOST:PORT[,...]")
	flags.StringVar(&options.Part, "part", "", "a part file, whose constraints stay on this node")
	flags.StringVar(&options.Result, "result", "", "save the values of the part's own variables in this JSON `file` after each solve")
	flags.BoolVar(&options.Private, "private", false, "refuse every job that is not private, so that nobody sees the part's costs or values")
	flags.BoolVar(&options.NoQuestions, "no-questions", false, "refuse what-ifs, explanations, further plans and the search for a minimal conflict")
	flags.Var(&options.Pinned, "pin", "refuse a private job with other bits or decimals, as in bits=40; may be repeated")
	flags.StringSliceVar(&options.Accepted, "algorithms", nil, "accept only these algorithms, since some reveal more: NAME[,...] (default: all)")
	addSecurityFlags(command, &options.TLS, &options.Insecure)
	flags.StringVar(&options.Metrics, "metrics", "", "HOST:PORT to serve /healthz and /metrics on, over plain HTTP")
	flags.StringVar(&options.API, "api", "", "HOST:PORT at which the owner's software changes the part and reads its plan, over HTTP")
	flags.IntVar(&options.MaxJobs, "max-jobs", cluster.DefaultMaxJobs, "the most jobs at once")
	flags.TextVar(&options.MaxMemory, "max-memory", defaultNodeMemory(memoryRoom()), "the most memory for all jobs together, as a `size`")
	flags.StringVar(&logFormat, "log-format", "text", "text or json")
	return command
}

func runNode(ctx context.Context, options cluster.Options) error {
	// This comes first, since a SIGHUP that nobody awaits ends the process.
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)
	collectForJobs(int64(options.MaxMemory))
	node, err := cluster.Start(ctx, options)
	if err != nil {
		return err
	}
	defer node.Close()
	var reloads sync.WaitGroup
	defer reloads.Wait()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-hangups:
			// The node must hear at once of a signal that comes during a reload, or a job could slip in between the two.
			reloads.Go(func() { _ = node.Reload(ctx) }) // it logs a failure, and goes on with what it had
		}
	}
}

func newNodeLogger(w io.Writer, format string) (*slog.Logger, error) {
	switch format {
	case "text":
		return slog.New(slog.NewTextHandler(w, nil)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(w, nil)), nil
	}
	return nil, &model.InputError{Cause: "--log-format must be text or json"}
}
