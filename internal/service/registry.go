package service

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/remote/web"
	"github.com/adopt/adopt/internal/service/store"
)

func notFound(name string) error {
	return web.Errorf(http.StatusNotFound, "there is no problem %.80q", name)
}

// find returns a problem that has a version.
func (s *Service) find(name string) (*problem, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if p := s.problems[name]; p != nil && p.state.Load().wanted != nil {
		return p, nil
	}
	return nil, notFound(name)
}

func (s *Service) summaries() []summary {
	s.mutex.Lock()
	problems := slices.Collect(maps.Values(s.problems))
	s.mutex.Unlock()
	listed := []summary{}
	for _, p := range problems {
		if now := p.state.Load(); now.wanted != nil {
			listed = append(listed, now.summary(p.name))
		}
	}
	slices.SortFunc(listed, func(a, b summary) int { return strings.Compare(a.Name, b.Name) })
	return listed
}

// lock returns a problem to change. Then unlock must follow.
func (s *Service) lock(name string) (*problem, error) { return lockFound(name, s.find) }

// lockOrAdd is lock, but makes a problem without a version if there is none.
func (s *Service) lockOrAdd(name string) (*problem, error) { return lockFound(name, s.findOrAdd) }

func lockFound(name string, find func(string) (*problem, error)) (*problem, error) {
	for {
		p, err := find(name)
		if err != nil {
			return nil, err
		}
		p.changing.Lock()
		if !p.state.Load().removed {
			return p, nil
		}
		p.changing.Unlock()
	}
}

func (s *Service) unlock(p *problem) {
	if p.state.Load().wanted == nil { // its first version was refused
		s.forget(p)
	}
	p.changing.Unlock()
}

func (s *Service) findOrAdd(name string) (*problem, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch p := s.problems[name]; {
	case p != nil:
		return p, nil
	case s.ctx.Err() != nil:
		return nil, web.Errorf(http.StatusServiceUnavailable, "the service is stopping")
	case len(s.problems) >= mostProblems:
		return nil, web.Errorf(http.StatusTooManyRequests, "too many problems: the limit is %d, so delete one", mostProblems)
	}
	l := &loop{service: s, problem: newProblem(name)}
	s.add(l)
	return l.problem, nil
}

func newProblem(name string) *problem {
	p := &problem{name: name, stopped: make(chan struct{})}
	p.state.Update(func(s *state) { s.activity = idle })
	return p
}

// add starts a problem's loop. It needs the mutex.
func (s *Service) add(l *loop) {
	var ctx context.Context
	ctx, l.stop = context.WithCancel(s.ctx)
	s.problems[l.name] = l.problem
	s.background.Go(func() { l.run(ctx) })
}

// forget takes a problem that is locked. Its loop ends first, or that could store a plan for the next of its name.
func (s *Service) forget(p *problem) {
	p.stop()
	<-p.stopped
	p.state.Update(func(s *state) { s.removed = true })
	s.mutex.Lock()
	defer s.mutex.Unlock()
	delete(s.problems, p.name)
}

// restore takes up the store's problems. Their loops start afterwards, since a write can wait for a read to end.
func (s *Service) restore(ctx context.Context) error {
	var loops []*loop
	err := s.store.Each(func(name string, stored store.Problem) error {
		if name == partsName && s.clustered() {
			s.log.Warn("a stored problem is out of reach while --cluster takes its name", "problem", name)
			return nil
		}
		loops = append(loops, s.restored(ctx, name, stored))
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, l := range loops {
		s.add(l)
	}
	return nil
}

// restored keeps a problem that this process cannot read, so that one bad problem does not take the others down.
func (s *Service) restored(ctx context.Context, name string, stored store.Problem) *loop {
	l := &loop{service: s, problem: newProblem(name), start: decodePlan(stored.Start)}
	l.journal = journal{textBytes: len(stored.Text)}
	for _, patch := range stored.Patches {
		l.journal = l.journal.with(patch)
	}
	wanted := &version{number: stored.Version}
	if err := s.readStored(ctx, name, stored, wanted); err != nil {
		wanted.unreadable = fmt.Errorf("the stored problem cannot be used, so PUT it again: %w", err)
	}
	last := decodePlan(stored.Plan)
	if last != nil && last.Assignment != nil {
		l.start = last
	}
	if last != nil && last.Version == wanted.number && wanted.reading != nil {
		last.problem, l.answered = wanted.reading.Problem, wanted
	}
	l.state.Update(func(s *state) { s.wanted, s.finished, s.best = wanted, last, last })
	return l
}

func (s *Service) readStored(ctx context.Context, name string, stored store.Problem, into *version) (err error) {
	if into.query, err = url.ParseQuery(stored.Query); err != nil {
		return err
	}
	if into.reading, err = reader(name, settings{}, nil).Replay(ctx, stored.Text, stored.Patches); err != nil {
		return err
	}
	into.settings, err = s.settingsOf(into.query)
	return err
}
