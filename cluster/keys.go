package cluster

import (
	"errors"
	"net"
	"time"

	"github.com/adopt/adopt/cluster/internal/mesh"
	"github.com/adopt/adopt/internal/remote/identity"
)

const (
	// recheckInterval is how long a connection may outlast its certificate.
	recheckInterval = time.Minute
	warningInterval = 24 * time.Hour
)

// holder is the party that the node's certificate names.
func (n *Node) holder() identity.Holder {
	if keys := n.security.Keys(); keys != nil {
		return keys.Holder
	}
	return identity.Holder{Role: identity.Anyone}
}

func (n *Node) self() mesh.Node { return mesh.Node{Address: n.address, Owner: n.holder().Name} }

// watchKeys acts on the passing of time, until the node closes.
func (n *Node) watchKeys() {
	rechecks, warnings := time.Tick(recheckInterval), time.Tick(warningInterval)
	for {
		select {
		case <-n.ctx.Done():
			return
		case <-rechecks:
			n.security.Keyring.Recheck()
		case <-warnings:
			n.warnOfExpiry()
		}
	}
}

func (n *Node) warnOfExpiry() {
	for _, warning := range n.security.Keys().Warnings() {
		n.log.Warn(warning)
	}
}

func (n *Node) complainOfCaller(address net.Addr, cause error) {
	host, _, _ := net.SplitHostPort(address.String())
	if failure, ok := errors.AsType[*net.OpError](cause); ok && failure.Source != nil {
		cause = failure.Err // without the ports, which differ each time
	}
	n.complain("connection refused", host, cause.Error())
}
