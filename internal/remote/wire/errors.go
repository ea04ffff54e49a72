package wire

import (
	"errors"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/adopt/adopt/internal/remote/identity"
)

// Refusal is a failure that trying again will not cure: a wrong version or certificate, or a job that a node will not run.
type Refusal struct{ Reason string }

// Error gives the reason.
func (r *Refusal) Error() string { return r.Reason }

// GRPCStatus lets a refusal cross the connection.
func (r *Refusal) GRPCStatus() *status.Status { return status.New(codes.FailedPrecondition, r.Reason) }

// IsRefusal reports whether err is or wraps a *Refusal.
func IsRefusal(err error) bool {
	_, refused := errors.AsType[*Refusal](err)
	return refused
}

// Busy is a refusal that trying again later may cure.
type Busy struct{ Reason string }

// Error gives the reason.
func (b *Busy) Error() string { return b.Reason }

// GRPCStatus lets it cross the connection.
func (b *Busy) GRPCStatus() *status.Status { return status.New(codes.Aborted, b.Reason) }

// IsBusy reports whether err is or wraps a *Busy.
func IsBusy(err error) bool {
	_, busy := errors.AsType[*Busy](err)
	return busy
}

// explain turns gRPC's errors into what a user can act on. Of a failed connection, gRPC keeps only the text.
// A Refusal ends a job, so of TLS's failures only those that judge a certificate are one: a damaged record is not.
func (s Security) explain(err error) error {
	failure := status.Convert(err)
	text := failure.Message()
	if _, quoted, ok := strings.Cut(text, `desc = "`); ok {
		text = strings.TrimSuffix(quoted, `"`)
	}
	for _, prefix := range []string{"transport: ", "Error while dialing: ", "authentication handshake failed: "} {
		text = strings.TrimPrefix(text, prefix)
	}
	closedAtOnce := strings.Contains(text, "server preface") || strings.Contains(text, "write: ")
	switch {
	case failure.Code() == codes.FailedPrecondition:
		return &Refusal{text}
	case failure.Code() == codes.Aborted:
		return &Busy{text}
	case failure.Code() == codes.Unimplemented:
		return &Refusal{"this is no adopt node, or one of another protocol version"}
	case strings.Contains(text, inTheClear):
		return &Refusal{inTheClear}
	case strings.Contains(text, "does not look like a TLS handshake"):
		return &Refusal{"the node does not use TLS: start it with --tls, or leave --tls out here"}
	case strings.Contains(text, identity.ErrRevoked.Error()):
		return &Refusal{text}
	case strings.Contains(text, "x509: certificate has expired"):
		return &Refusal{"the node's certificate is out of date (" + text + "): give it new keys, or check the clocks"}
	case strings.Contains(text, "tls: failed to verify certificate"):
		return &Refusal{"the certificates do not match (" + text + "): use keys from the same authority as the node"}
	case strings.Contains(text, "remote error: tls: ") && strings.Contains(text, "certificate"):
		return &Refusal{"the node refuses this certificate: " + explainAlert(text)}
	case strings.Contains(text, "tls: "):
		return errors.New("the connection was damaged (" + text + ")")
	case strings.Contains(text, "connection refused"):
		return errors.New("connection refused: check the address, or start adopt node there")
	case closedAtOnce && s.Keyring != nil:
		return errors.New("the connection was closed at once: see the node's log")
	case closedAtOnce:
		return errors.New("the connection was closed at once: if the node uses TLS, give --tls with the keys of its cluster")
	case strings.Contains(text, "error reading from server"), text == "EOF":
		return errors.New("the connection was closed")
	}
	return errors.New(text)
}

// explainAlert says why a node has sent an alert about a certificate.
func explainAlert(text string) string {
	switch {
	case strings.Contains(text, "unknown certificate authority"):
		return "it is from another authority: use keys from the same one as the node"
	case strings.Contains(text, "expired certificate"):
		return "it is out of date by the node's clock: get new keys"
	}
	return "it is revoked, or not made for this use: see the node's log, and get new keys"
}
