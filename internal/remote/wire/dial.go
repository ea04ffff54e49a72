package wire

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"strings"
	"syscall"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/metadata"

	"github.com/adopt/adopt/internal/remote/identity"
	"github.com/adopt/adopt/messages"
)

const (
	// Version changes whenever nodes of two builds could misunderstand each other.
	Version    = "3"
	versionKey = "adopt-protocol"

	sessionMethod  = "/adopt.Node/Session"
	greetingMethod = "/adopt.Node/Greeting"

	targetScheme = "passthrough:///"
	addressField = "address"
	ownerField   = "owner"

	// nodePatience is how long a node may be silent, and dialPatience how long it may take to welcome.
	nodePatience = 4 * time.Second
	dialPatience = 5 * time.Second
	// window is fixed, since gRPC's estimate of it costs a ping for nearly every small message.
	window = 4 << 20

	inTheClear = "a connection beyond loopback needs --tls with the keys of adopt certs, or --insecure"
)

// Target spells for gRPC the node at an address. If owner is not nil, streams open only if the node's certificate
// has that name, where the empty name stands for a shared key.
func Target(address string, owner *string) string {
	fields := url.Values{addressField: {address}}
	if owner != nil {
		fields.Set(ownerField, *owner)
	}
	return targetScheme + url.PathEscape(fields.Encode()) // gRPC reads it as a URL, to which an IPv6 zone is a bad escape
}

// checkTarget refuses a stream that has reached someone other than its Target.
func checkTarget(target string, stream grpc.ClientStream) error {
	endpoint, _ := url.PathUnescape(strings.TrimPrefix(target, targetScheme))
	fields, _ := url.ParseQuery(endpoint)
	found := PeerOf(stream.Context())
	switch {
	case !found.MayHost():
		return &Refusal{fmt.Sprintf("the certificate there is that of %v, who may not run a node", found.Holder)}
	case fields.Has(ownerField) && fields.Get(ownerField) != found.Name:
		return &Refusal{fmt.Sprintf("the certificate there is that of %v, not of %q", found.Holder, fields.Get(ownerField))}
	}
	return nil
}

// DialOptions returns the options of a connection to a Target, whose streams end with ctx.
func (s Security) DialOptions(ctx context.Context) []grpc.DialOption {
	dialer := net.Dialer{Control: func(_, address string, _ syscall.RawConn) error {
		if resolved, _ := netip.ParseAddrPort(address); !s.Allows(resolved.Addr()) {
			return errors.New(inTheClear)
		}
		return nil
	}}
	versioned := metadata.AppendToOutgoingContext(ctx, versionKey, Version)
	return []grpc.DialOption{
		grpc.WithTransportCredentials(s.credentials()),
		grpc.WithContextDialer(func(ctx context.Context, endpoint string) (net.Conn, error) {
			fields, _ := url.ParseQuery(endpoint)
			return dialer.DialContext(ctx, "tcp", fields.Get(addressField))
		}),
		grpc.WithAuthority(identity.NodeName),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: backoff.DefaultConfig, MinConnectTimeout: dialPatience}),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: pingInterval, Timeout: pingPatience}),
		grpc.WithStaticStreamWindowSize(window), grpc.WithStaticConnWindowSize(window),
		grpc.WithStreamInterceptor(func(_ context.Context, desc *grpc.StreamDesc, conn *grpc.ClientConn, method string,
			open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
			stream, err := open(versioned, desc, conn, method, options...)
			if err != nil {
				return nil, err
			}
			return stream, checkTarget(conn.Target(), stream)
		}),
	}
}

// Dial opens a session with a node, which lasts until it is closed or ctx ends.
// The first notes leave before the node's Welcome has come, which saves them a round trip.
func Dial(ctx context.Context, address string, security Security, first ...*messages.Note) (*Session, *messages.Welcome, error) {
	return call(ctx, address, security, sessionMethod, first...)
}

// Greet asks the node at an address who it is, as one node of another.
func Greet(ctx context.Context, address string, security Security) (*messages.Welcome, error) {
	session, welcome, err := call(ctx, address, security, greetingMethod)
	if err == nil {
		session.Close(nil)
	}
	return welcome, err
}

func call(ctx context.Context, address string, security Security, method string, first ...*messages.Note) (*Session, *messages.Welcome, error) {
	s := newSession(ctx, security)
	for _, note := range first {
		s.Send(note)
	}
	timer := time.AfterFunc(dialPatience, func() { s.end(fmt.Errorf("no answer for %v", dialPatience)) })
	defer timer.Stop()
	welcome, err := s.dial(address, method)
	if err != nil {
		s.end(err)
		return nil, nil, s.Err()
	}
	return s, welcome, nil
}

func (s *Session) dial(address, method string) (*messages.Welcome, error) {
	conn, err := grpc.NewClient(Target(address, nil), s.security.DialOptions(s.ctx)...)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(s.ctx, func() { _ = conn.Close() })
	stream, err := conn.NewStream(s.ctx, &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, method)
	if err != nil {
		return nil, s.security.explain(err)
	}
	s.Peer = PeerOf(stream.Context())
	opened := time.Now()
	s.run(stream, nodePatience, LargestBatch)
	note, err := s.Receive(s.ctx)
	s.RoundTrip = time.Since(opened)
	if err == nil && note.GetWelcome() == nil {
		err = &Refusal{"this is no adopt node"}
	}
	return note.GetWelcome(), err
}
