// Package cluster runs a node: a process that hosts agents for whoever solves on its cluster.
//
// To solve on running nodes, set config.Settings.Cluster and call actors.Solve. That needs nothing from here.
package cluster

import (
	"cmp"
	"context"
	"log/slog"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/model"
	"github.com/adopt/adopt/internal/node"
)

// Options says how a node runs. The zero value is a cluster of one on 127.0.0.1:7010.
type Options struct {
	// Listen is HOST:PORT. The node also takes PORT+1, for TCP and UDP. Port 0 picks two free ones.
	// Beyond loopback, it needs TLS or Insecure.
	Listen string
	// Advertise is the HOST:PORT at which others reach the node, if that is not Listen, as behind NAT.
	Advertise string
	// Join lists HOST:PORT of any other nodes. Those that are not up yet are tried until they are.
	Join []string
	// Part is the path of a part file, whose constraints never leave this node.
	Part string
	// TLS is the folder of keys that "adopt certs" made.
	TLS string
	// Insecure lets anyone who can reach the node use it and read its traffic, unless TLS is set.
	Insecure bool
	// Metrics is the HOST:PORT at which to serve /healthz and /metrics, over plain HTTP. Empty serves nothing.
	Metrics string
	// MaxJobs is the most jobs at once. 0 means 64.
	MaxJobs int
	// MaxMemory refuses a job with a larger budget, and drops one when the process's heap outgrows it. 0 means 4 GiB.
	MaxMemory config.Bytes
	// Logger hears of members and jobs. Nil logs nothing.
	Logger *slog.Logger
}

// Node is a running member of a cluster.
type Node struct{ node *node.Node }

// Start returns a node that is ready for jobs. It runs until Close: ctx bounds only the start.
// Start one at a time, and before any other use of gRPC, whose logger Proto.Actor replaces without a lock.
//
// Bad options and a bad part give a *dcop.InputError.
func Start(ctx context.Context, options Options) (*Node, error) {
	if options.MaxJobs < 0 || options.MaxMemory < 0 {
		return nil, &model.InputError{Cause: "a node's limits must not be negative"}
	}
	started, err := node.Start(ctx, node.Options{
		Listen: cmp.Or(options.Listen, node.DefaultListen), Advertise: options.Advertise, Join: options.Join,
		Part: options.Part, TLS: options.TLS, Insecure: options.Insecure, Metrics: options.Metrics,
		MaxJobs: cmp.Or(options.MaxJobs, node.DefaultMaxJobs), MaxMemory: int64(cmp.Or(options.MaxMemory, node.DefaultMaxMemory)),
		Logger: cmp.Or(options.Logger, slog.New(slog.DiscardHandler)),
	})
	if err != nil {
		return nil, err
	}
	return &Node{started}, nil
}

// Address returns the HOST:PORT to join or to solve on.
func (n *Node) Address() string { return n.node.Address() }

// Close leaves the cluster. The node's agents are restarted on the others.
func (n *Node) Close() { n.node.Close() }
