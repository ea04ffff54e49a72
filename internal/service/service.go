// Package service is "adopt serve": named problems that change, each with a loop that keeps its plan up to date.
//
// A change is read, then stored, and only then becomes a problem's next version. Everything that follows it, from the
// planning loop to a client that waits, watches the problem's state, and so holds nobody up.
package service

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/identity"
	"github.com/adopt/adopt/internal/remote/web"
	"github.com/adopt/adopt/internal/service/store"
)

// DefaultMaxSolves lets a few long solves run beside the quick ones. Each may take a whole memory budget.
const DefaultMaxSolves = 8

const (
	// mostProblems bounds the list, and the goroutines that idle.
	mostProblems = 1000
	// mostQueued is how many problems may wait for a solve: enough for a rush of quick ones, few enough to notice a jam.
	mostQueued = 64
	// mostChanges bounds those that are being read and stored, or wait for an earlier one.
	mostChanges = 128
	// mostReadings bounds the files that are read at once, since even a small one may unpack to a large problem.
	mostReadings = 4
	// revocationInterval is how long a certificate may outlast its revocation in the folder of keys.
	revocationInterval = time.Second
)

// Options says how a service runs.
type Options struct {
	Listen, Data string
	// Settings and ChangeCost, which may be nil, are each problem's defaults. The cluster's settings are for the parts alone.
	Settings   config.Settings
	ChangeCost *float64
	MaxSolves  int
	Algorithms algorithms.List
	Page       Page
	Logger     *slog.Logger
}

// Page is what people see.
type Page interface {
	WritePage(io.Writer) error
	// Describe returns the page's data on a plan. The problem may be nil, and so may the assignment of the plan before.
	Describe(problem *model.Problem, result *dcop.Result, before dcop.Assignment) any
}

// Service is a running one.
type Service struct {
	options  Options
	log      *slog.Logger
	store    *store.Store
	server   *web.Server
	keys     atomic.Pointer[identity.Keys]
	counters counters

	// ctx ends with Close, which waits for the background.
	ctx        context.Context
	stop       context.CancelFunc
	background sync.WaitGroup

	bodies, waiting, changes *web.Limit
	// solving has an element for each solve under way, and queued counts the problems that wait for room there.
	solving chan struct{}
	queued  atomic.Int64
	// reading has an element for each file that is being read.
	reading chan struct{}

	mutex    sync.Mutex
	problems map[string]*problem
}

// Start returns a service that has read its problems, and answers until Close.
func Start(ctx context.Context, options Options) (_ *Service, err error) {
	if options.MaxSolves < 1 || options.Data == "" {
		return nil, &model.InputError{Cause: "a service needs a --data folder, and a --max-solves of 1 or more"}
	}
	s := &Service{
		options: options, log: cmp.Or(options.Logger, slog.New(slog.DiscardHandler)), counters: newCounters(),
		bodies: web.NewBodies(), waiting: web.NewWaiting(), changes: &web.Limit{What: "changes under way", Most: mostChanges},
		solving: make(chan struct{}, options.MaxSolves), reading: make(chan struct{}, mostReadings), problems: map[string]*problem{},
	}
	if err := cmp.Or(s.check(s.defaults()), s.loadKeys()); err != nil {
		return nil, err
	}
	if s.store, err = store.Open(options.Data); err != nil {
		return nil, err
	}
	if s.server, err = web.Listen(options.Listen, web.Gate{Keys: s.keys.Load, Admit: s.admit}, s.log); err != nil {
		_ = s.store.Close()
		return nil, err
	}
	s.ctx, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	if err := cmp.Or(s.restore(ctx), s.followParts()); err != nil {
		_ = s.Close()
		return nil, err
	}
	if s.keys.Load() != nil {
		s.background.Go(s.followRevocations)
	}
	s.addGauges()
	s.server.Serve(web.Mux(s.routes()))
	s.log.Info("service ready", "address", s.Address(), "data", options.Data)
	return s, nil
}

// Address returns the HOST:PORT that it listens on.
func (s *Service) Address() string { return s.server.Address() }

// Close ends all requests and solves. Whatever has no plan yet gets one after the next start.
func (s *Service) Close() error {
	s.server.Close()
	s.mutex.Lock() // no problem's loop begins from here on
	s.stop()
	s.mutex.Unlock()
	s.background.Wait()
	return s.store.Close()
}

func (s *Service) clustered() bool { return len(s.options.Settings.Cluster) > 0 }

func (s *Service) loadKeys() error {
	if s.options.Settings.TLS == "" {
		return nil
	}
	keys, err := identity.LoadClient(s.options.Settings.TLS)
	s.keys.Store(keys)
	return err
}

// admit keeps owners from the plan of the parts, which has every other owner's values.
func (s *Service) admit(caller identity.Holder) error {
	if caller.MaySubmit() || caller.MayHost() && !s.clustered() {
		return nil
	}
	return fmt.Errorf("%v may not use this service: it admits supervisors", caller)
}

func (s *Service) followRevocations() {
	for checks := time.Tick(revocationInterval); ; {
		select {
		case <-s.ctx.Done():
			return
		case <-checks:
			if next := s.keys.Load().WithNewRevocations(); next != nil {
				s.keys.Store(next)
			}
		}
	}
}
