// Package identity makes, loads and checks the keys of a cluster: an authority, a certificate for each
// owner and supervisor, a list of those that are revoked, and the key of the gossip.
package identity

import (
	"crypto/x509"
	"fmt"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/adopt/adopt/internal/problem/model"
)

// NodeName is the DNS name in every node's certificate, whatever its host is called.
const NodeName = "adopt-node"

// ServiceName is that of a supervisor, for "adopt serve". No party takes it for a node.
const ServiceName = "adopt-service"

const (
	// holderScheme begins the URI that names a certificate's holder, as in adopt://owner/north.
	holderScheme = "adopt"
	// longestName is X.509's limit for a common name.
	longestName = 64
)

// Role says what the holder of a certificate may do.
type Role string

const (
	// Owner joins, hosts agents, and offers the part of its own name.
	Owner Role = "owner"
	// Supervisor submits jobs.
	Supervisor Role = "supervisor"
	// Anyone is the holder of a key that all nodes share, or the other end of a connection without TLS.
	// It has no name, and may do everything.
	Anyone Role = ""
)

// Holder is the party that a certificate names. A supervisor whose key is shared has no name.
type Holder struct {
	Role Role
	Name string
}

// Stranger may do nothing.
var Stranger = Holder{Role: "stranger"}

// MayHost reports whether the holder may join a cluster, and send or receive the messages of agents.
func (h Holder) MayHost() bool { return h.Role == Owner || h.Role == Anyone }

// MaySubmit reports whether the holder may open jobs.
func (h Holder) MaySubmit() bool { return h.Role == Supervisor || h.Role == Anyone }

// MayOffer reports whether the holder may offer the part of this name.
func (h Holder) MayOffer(part string) bool {
	return h.Role == Anyone || h == Holder{Owner, part}
}

// String names the holder in a sentence.
func (h Holder) String() string {
	switch {
	case h.Role == Anyone:
		return "an unnamed node"
	case h.Name == "":
		return "an unnamed " + string(h.Role)
	}
	return fmt.Sprintf("the %s %q", h.Role, h.Name)
}

// HolderOf reads a certificate, without checking it.
func HolderOf(certificate *x509.Certificate) Holder {
	holder, named := holderIn(certificate.URIs)
	switch {
	case named:
		return holder
	case certificate.VerifyHostname(NodeName) == nil:
		return Holder{Role: Anyone}
	}
	return Holder{Role: Supervisor}
}

func holderIn(uris []*url.URL) (holder Holder, named bool) {
	for _, uri := range uris {
		if uri.Scheme != holderScheme {
			continue
		}
		holder = Holder{Role(uri.Host), strings.TrimPrefix(uri.Path, "/")}
		if holder.check() != nil {
			// A misspelt name must not pass for a shared key, which has every right.
			return Stranger, true
		}
		return holder, true
	}
	return holder, false
}

func (h Holder) uris() []*url.URL {
	return []*url.URL{{Scheme: holderScheme, Host: string(h.Role), Path: "/" + h.Name}}
}

// check refuses a holder that no certificate should name.
func (h Holder) check() error {
	unprintable := func(r rune) bool { return !unicode.IsPrint(r) }
	length := utf8.RuneCountInString(h.Name)
	switch {
	case h.Role != Owner && h.Role != Supervisor:
		return &model.InputError{Cause: "a certificate is for an owner or a supervisor"}
	case length == 0 || length > longestName || !utf8.ValidString(h.Name) || strings.ContainsFunc(h.Name, unprintable):
		return &model.InputError{Cause: fmt.Sprintf("the name %q must have 1 to %d printable characters", h.Name, longestName)}
	}
	return nil
}

// stem begins the names of the holder's own files.
func (h Holder) stem() string {
	if h.MayHost() {
		return nodeStem
	}
	return clientStem
}
