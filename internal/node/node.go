// Package node is a member of a cluster: it hosts the agents that supervisors send it, for any number of jobs.
package node

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"github.com/adopt/adopt/internal/certs"
	"github.com/adopt/adopt/internal/formats"
	"github.com/adopt/adopt/internal/membership"
	"github.com/adopt/adopt/internal/mesh"
	"github.com/adopt/adopt/internal/model"
	"github.com/adopt/adopt/internal/parts"
	"github.com/adopt/adopt/internal/wire"
	"github.com/adopt/adopt/messages"
)

// The defaults of the options.
const (
	DefaultListen    = "127.0.0.1:7010"
	DefaultMaxJobs   = 64
	DefaultMaxMemory = 4 << 30
)

// Options is cluster.Options with the defaults filled in.
type Options struct {
	Listen, Advertise string
	Join              []string
	Part, TLS         string
	Insecure          bool
	Metrics           string
	MaxJobs           int
	MaxMemory         int64
	Logger            *slog.Logger
}

// Node is a running member.
type Node struct {
	options   Options
	log       *slog.Logger
	security  wire.Security
	gossipKey []byte
	part      *parts.Holder
	counters  counters

	// These may be read once listening is closed.
	listening chan struct{}
	local     netip.AddrPort
	address   string
	mesh      *mesh.Mesh
	members   *membership.List

	monitor *http.Server
	closing sync.Once
	// tidy hands memory back to the system once the node has been idle for a moment.
	tidy *time.Timer

	mutex sync.RWMutex
	jobs  map[uint64]*tenant
}

// Start returns a node that listens, and that has joined whichever of its seeds are up.
func Start(ctx context.Context, options Options) (*Node, error) {
	n := &Node{options: options, log: options.Logger, listening: make(chan struct{}), jobs: map[uint64]*tenant{}}
	if err := errors.Join(wire.CheckAddresses(options.Join...), n.loadKeys()); err != nil {
		return nil, err
	}
	if err := n.loadPart(ctx); err != nil {
		return nil, err
	}
	if err := n.listen(ctx); err != nil {
		return nil, err
	}
	// A supervisor that found the port open a moment before the join would see a cluster of one.
	opened := sync.OnceFunc(func() { close(n.listening) })
	defer opened()
	defer time.AfterFunc(wire.Beat, opened).Stop() // but nodes that join each other must not wait for each other
	if err := n.members.Join(ctx); err != nil {
		n.close()
		return nil, err
	}
	monitored, err := n.startMonitor()
	if err != nil {
		n.close()
		return nil, err
	}
	n.log.Info("node ready", "address", n.address, "listen", n.local.String(), "tls", n.security.TLS != nil, "part", n.partName(), "metrics", monitored)
	return n, nil
}

// Address returns the advertised address.
func (n *Node) Address() string { return n.address }

// Close stops the node. The supervisors of its jobs see their sessions end, and move the agents.
func (n *Node) Close() {
	n.closing.Do(func() {
		n.close()
		n.log.Info("node stopped")
	})
}

func (n *Node) close() {
	if n.monitor != nil {
		_ = n.monitor.Close()
	}
	n.mesh.Close()
	n.members.Close()
}

func (n *Node) loadKeys() (err error) {
	if n.security.Insecure = n.options.Insecure; n.options.TLS != "" {
		n.security.TLS, n.gossipKey, err = certs.LoadNode(n.options.TLS)
	}
	return err
}

func (n *Node) loadPart(ctx context.Context) error {
	if n.options.Part == "" {
		return nil
	}
	part, err := formats.ReadPart(ctx, n.options.Part, formats.Options{Warn: func(message string) { n.log.Warn(message) }})
	if err != nil {
		return err
	}
	if n.part, err = parts.Hold(part, n.gossipKey); err != nil {
		return &model.InputError{File: n.options.Part, Cause: err.Error()}
	}
	return nil
}

func (n *Node) partName() string {
	if n.part == nil {
		return ""
	}
	return n.part.Outline.Name
}

// deliver takes an envelope from another node. One for a job that is not here is stale.
func (n *Node) deliver(job uint64, envelope *messages.Envelope) {
	n.counters.received.Add(1)
	n.mutex.RLock()
	t := n.jobs[job]
	n.mutex.RUnlock()
	if t != nil {
		t.deliver(envelope)
	}
}
