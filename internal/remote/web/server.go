// Package web is what the HTTP APIs of the service and of a node have in common: who may call, the limits, and the form of answers.
package web

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/identity"
	"github.com/adopt/adopt/internal/remote/wire"
)

const (
	// mostConnections leaves room beside the waiting clients, and stays within the usual limit on open files.
	mostConnections = 2048
	// mostHeaderBytes is ample for any query.
	mostHeaderBytes = 64 << 10
	// headerPatience frees a connection that never asks anything, and idlePatience one that has stopped asking.
	headerPatience, idlePatience = 10 * time.Second, 2 * time.Minute
)

// Gate says who may call beyond loopback.
type Gate struct {
	// Keys returns those in force, or nil if there are none.
	Keys func() *identity.Keys
	// Admit decides on the holder of a certificate of the keys' authority.
	Admit func(identity.Holder) error
}

// Server is a port that is open.
type Server struct {
	listener net.Listener
	gate     Gate
	// secured is set beyond loopback.
	secured     bool
	connections atomic.Int64
	http        http.Server
}

// Listen opens HOST:PORT: for plain HTTP on loopback, and beyond it for mutual TLS.
func Listen(address string, gate Gate, log *slog.Logger) (*Server, error) {
	if err := wire.CheckAddresses(address); err != nil {
		return nil, err
	}
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, &model.InputError{Cause: fmt.Sprintf("cannot listen on %s: %v", address, err)}
	}
	s := &Server{gate: gate, secured: !resolved.IP.IsLoopback()}
	switch keys := gate.Keys(); {
	case !s.secured:
	case keys == nil:
		return nil, &model.InputError{Cause: address + " is beyond loopback, where HTTP needs TLS: give --tls the keys from adopt certs, or listen on 127.0.0.1"}
	case !keys.MayServe():
		return nil, &model.InputError{Cause: "the certificate of --tls is only a client's, and cannot serve " + address + ": get a new one with adopt certs"}
	}
	if s.listener, err = net.ListenTCP("tcp", resolved); err != nil {
		return nil, err
	}
	s.http.ReadHeaderTimeout, s.http.IdleTimeout, s.http.MaxHeaderBytes = headerPatience, idlePatience, mostHeaderBytes
	s.http.ErrorLog, s.http.ConnState = slog.NewLogLogger(log.Handler(), slog.LevelWarn), s.count
	return s, nil
}

// Address returns the HOST:PORT that is open.
func (s *Server) Address() string { return s.listener.Addr().String() }

// Serve answers in the background, until Close.
func (s *Server) Serve(routes http.Handler) {
	s.http.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("Content-Security-Policy", "frame-ancestors 'none'")
		if err := s.check(r); err != nil {
			Fail(w, Errorf(http.StatusForbidden, "%v", err))
			return
		}
		if s.secured {
			var release context.CancelFunc
			r, release = s.whileAdmitted(r)
			defer release()
		}
		routes.ServeHTTP(w, r)
	})
	listener := s.listener
	if s.secured {
		listener = tls.NewListener(listener, &tls.Config{
			MinVersion:         tls.VersionTLS13,
			GetConfigForClient: func(*tls.ClientHelloInfo) (*tls.Config, error) { return s.gate.Keys().TLS(), nil },
		})
	}
	go func() { _ = s.http.Serve(listener) }() // ends with Close
}

// Close ends all connections.
func (s *Server) Close() {
	_ = s.http.Close()
	_ = s.listener.Close()
}

func (s *Server) count(connection net.Conn, state http.ConnState) {
	switch {
	case state == http.StateNew && s.connections.Add(1) > mostConnections:
		_ = connection.Close()
	case state == http.StateClosed:
		s.connections.Add(-1)
	}
}

// check keeps out the pages of other sites that a browser runs, and beyond loopback all who lack the right.
func (s *Server) check(r *http.Request) error {
	if origin := r.Header.Get("Origin"); origin != "" {
		if from, err := url.Parse(origin); err != nil || !strings.EqualFold(from.Host, r.Host) {
			return fmt.Errorf("the Origin %.80q is foreign", origin)
		}
	}
	// A browser sends no Origin with an image's GET, which could still ask a costly question.
	site := r.Header.Get("Sec-Fetch-Site")
	if (site == "cross-site" || site == "same-site") && r.URL.Path != "/" {
		return errors.New("another site may only link to the page")
	}
	if s.secured {
		return s.checkCertificate(r)
	}
	host := (&url.URL{Host: r.Host}).Hostname()
	if address, err := netip.ParseAddr(host); !strings.EqualFold(host, "localhost") && (err != nil || !address.IsLoopback()) {
		return fmt.Errorf("the Host %.80q is foreign: call localhost, or a loopback address", r.Host)
	}
	return nil
}

// checkCertificate looks again at what the handshake has accepted, since it may have been revoked or have expired.
func (s *Server) checkCertificate(r *http.Request) error {
	if err := s.gate.Keys().Verify(r.TLS.PeerCertificates); err != nil {
		return err
	}
	return s.gate.Admit(identity.HolderOf(r.TLS.PeerCertificates[0]))
}

// whileAdmitted ends a request that waits, once its caller has lost the right to it.
func (s *Server) whileAdmitted(r *http.Request) (*http.Request, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(r.Context())
	go func() {
		for beats := time.Tick(2 * wire.Beat); ; {
			select {
			case <-ctx.Done():
				return
			case <-beats:
				if err := s.checkCertificate(r); err != nil {
					cancel(Errorf(http.StatusForbidden, "%v", err))
				}
			}
		}
	}()
	return r.WithContext(ctx), func() { cancel(nil) }
}
