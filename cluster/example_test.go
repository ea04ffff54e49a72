package cluster_test

import (
	"context"
	"log"
	"log/slog"
	"os"
	"os/signal"

	"github.com/adopt/adopt/cluster"
)

// A program can be a node, and hold its owner's part of a problem.
func ExampleStart() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	node, err := cluster.Start(ctx, cluster.Options{
		Listen: ":7010", Join: []string{"north:7010"}, TLS: "keys", Part: "south.yaml", Logger: slog.Default(),
	})
	if err != nil {
		log.Print(err)
		return
	}
	defer node.Close()
	<-ctx.Done()
}
