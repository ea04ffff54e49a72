package cluster

import (
	"cmp"
	"context"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/cluster/internal/gossip"
	"github.com/adopt/adopt/cluster/internal/mesh"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/remote/web"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// Node is a running member of a cluster. It hosts the agents that supervisors send it, for any number of jobs.
type Node struct{ *nodeState }

// nodeState stands behind a pointer so that a Node stays comparable, as it was released.
type nodeState struct {
	options    Options
	algorithms algorithms.List
	log        *slog.Logger
	security   wire.Security
	counters   counters
	complaints complaints
	// pins holds Options.Pinned, parsed.
	pins algorithm.Parameters
	// instance tells this node from any other with its address.
	instance uint64
	// ctx ends when the node closes.
	ctx  context.Context
	stop context.CancelFunc
	// usurped is set while another node answers at this one's address.
	usurped atomic.Bool

	// part is nil if the node has none. Only the reload under way changes it, or the keys.
	part    atomic.Pointer[heldPart]
	reloads reloads
	// ownSealKey keys the hash of the whole part. It stays when the keys change, or the part would seem to.
	ownSealKey []byte

	turns turns
	// saved belongs to the job that has the turn.
	saved savedPlan
	// planners holds their sessions in line. It also tells them of a change to the part.
	planners web.Watched[[]*wire.Session]
	// api is nil without Options.API.
	api *ownerAPI

	// These may be read once listening is closed.
	listening chan struct{}
	local     netip.AddrPort
	address   string
	mesh      *mesh.Mesh
	members   *gossip.List

	monitor *http.Server
	closing sync.Once
	// tidy hands memory back to the system once the node has been idle for a moment.
	tidy *time.Timer

	mutex sync.RWMutex
	jobs  map[uint64]*tenant
}

// Start returns a node that is ready for jobs, and has joined whichever of its seeds are up. It runs until Close:
// ctx bounds only the start. Start one at a time, and before any other use of gRPC, whose logger Proto.Actor
// replaces without a lock.
//
// Bad options and a bad part give a *dcop.InputError.
func Start(ctx context.Context, options Options) (*Node, error) {
	options, err := options.completed()
	if err != nil {
		return nil, err
	}
	known, err := algorithms.With(options.Algorithms)
	if err != nil {
		return nil, err
	}
	n := &Node{&nodeState{
		options: options, algorithms: known, log: options.Logger, security: wire.Security{Insecure: options.Insecure}, counters: newCounters(),
		instance: rand.Uint64(), listening: make(chan struct{}), jobs: map[uint64]*tenant{},
	}}
	if err := cmp.Or(wire.CheckAddresses(options.Join...), options.checkResult()); err != nil {
		return nil, err
	}
	if err := cmp.Or(n.checkAccepted(), n.readPins()); err != nil {
		return nil, err
	}
	n.recallResult()
	if err := n.recallAPI(); err != nil {
		return nil, err
	}
	if err := n.load(ctx); err != nil {
		return nil, err
	}
	if err := n.checkPrivate(); err != nil {
		return nil, err
	}
	if err := n.listen(ctx); err != nil {
		return nil, err
	}
	n.ctx, n.stop = context.WithCancel(context.WithoutCancel(ctx))
	if err := n.claimAddress(ctx); err != nil {
		n.close()
		return nil, err
	}
	// A supervisor that found the port open a moment before the join would see a cluster of one.
	opened := sync.OnceFunc(func() { close(n.listening) })
	defer opened()
	defer time.AfterFunc(wire.Beat, opened).Stop() // but a seed that is down must not hold it up
	if err := n.members.Join(ctx); err != nil {
		n.close()
		return nil, err
	}
	monitored, err := n.startMonitor()
	if err != nil {
		n.close()
		return nil, err
	}
	served, err := n.startAPI()
	if err != nil {
		n.close()
		return nil, err
	}
	n.log.Info("node ready", "address", n.address, "listen", n.local.String(), "tls", n.security.Keyring != nil,
		"owner", n.holder().Name, "part", n.part.Load().name(), "metrics", monitored, "api", served)
	if n.security.Keyring != nil {
		n.warnOfExpiry()
		go n.watchKeys()
	}
	return n, nil
}

// Address returns the HOST:PORT to join or to solve on.
func (n *Node) Address() string { return n.address }

// Close leaves the cluster. The node's agents are restarted on the others.
func (n *Node) Close() {
	n.closing.Do(func() {
		n.close()
		n.log.Info("node stopped")
	})
}

func (n *Node) close() {
	n.stop()
	if n.monitor != nil {
		_ = n.monitor.Close()
	}
	n.api.close()
	n.mesh.Close()
	n.members.Close()
}

// deliver takes an envelope from another node. One for a job that is not here is stale.
func (n *Node) deliver(from *mesh.Node, job uint64, envelope *messages.Envelope) {
	n.counters.received.Add(1)
	n.mutex.RLock()
	t := n.jobs[job]
	n.mutex.RUnlock()
	if t != nil {
		t.deliver(arrival{envelope, from})
	}
}
