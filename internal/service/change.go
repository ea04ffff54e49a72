package service

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/web"
)

const (
	// longestName is in bytes, and fits any URL.
	longestName = 200
	// Past mostPatches, or spareBytes more in patches than in the text, a version is stored whole.
	// Fewer would make more changes as dear as a PUT, and more would slow a start.
	mostPatches, spareBytes = 256, 64 << 10
)

// journal measures what the store has of a problem.
type journal struct{ textBytes, patches, patchBytes int }

func (j journal) with(patch []byte) journal {
	return journal{j.textBytes, j.patches + 1, j.patchBytes + len(patch)}
}

func (j journal) outgrown() bool {
	return j.patches > mostPatches || j.patchBytes > j.textBytes+spareBytes
}

// change is a PUT or a PATCH.
type change struct {
	*http.Request
	name     string
	query    url.Values
	body     []byte
	accepted web.Accepted
}

// changeHandler takes what stores a change, and returns its version.
func (s *Service) changeHandler(apply func(*change) (int64, error)) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) (err error) {
		c := &change{Request: r, name: r.PathValue("name")}
		if err := s.checkName(c.name); err != nil {
			return err
		}
		if c.query, err = web.Query(r, settingKeys()...); err != nil {
			return err
		}
		if c.body, err = web.ReadBody(w, r, s.bodies); err != nil {
			return err
		}
		if c.accepted.Version, err = s.run(c, apply); err != nil {
			s.counters.refused.Inc()
			return err
		}
		s.counters.changes.Inc()
		web.Tag(w, c.accepted.Version)
		return web.Answer(w, c.accepted)
	}
}

func (s *Service) run(c *change, apply func(*change) (int64, error)) (int64, error) {
	defer s.bodies.Release(int64(len(c.body)))
	if err := s.changes.Take(1); err != nil {
		return 0, err
	}
	defer s.changes.Release(1)
	return apply(c)
}

func (s *Service) checkName(name string) error {
	unfit := func(r rune) bool { return !unicode.IsPrint(r) || r == '/' || r == '\\' }
	switch {
	case len(name) > longestName || !utf8.ValidString(name) || strings.ContainsFunc(name, unfit) || name == "." || name == "..":
		return web.Errorf(http.StatusBadRequest, "a problem's name has up to %d bytes of printable text, without slashes", longestName)
	case name == partsName && s.clustered():
		return web.Errorf(http.StatusConflict, "the parts are their owners': each changes its own, at its node's --api")
	}
	return nil
}

func reader(name string, own settings, warn func(string)) formats.Changeable {
	return formats.Changeable{Name: name, MostBytes: web.MostBytes, Options: formats.Options{Format: own.format, Colors: own.colors, Warn: warn}}
}

func (s *Service) read(c *change, own settings) (*formats.Reading, []byte, error) {
	select {
	case s.reading <- struct{}{}:
		defer func() { <-s.reading }()
		return reader(c.name, own, c.accepted.Warn).Read(c.Context(), c.body)
	case <-c.Context().Done():
		return nil, nil, c.Context().Err()
	}
}

func (s *Service) put(c *change) (_ int64, err error) {
	next := &version{query: c.query}
	if next.settings, err = s.settingsOf(c.query); err != nil {
		return 0, err
	}
	var text []byte
	if next.reading, text, err = s.read(c, next.settings); err != nil {
		return 0, err
	}
	if err := checkSolvable(next.reading.Problem, next.settings); err != nil {
		return 0, err
	}
	p, err := s.lockOrAdd(c.name)
	if err != nil {
		return 0, err
	}
	defer s.unlock(p)
	if next.number, err = s.nextNumber(c, p.state.Load()); err != nil {
		return 0, err
	}
	if err := s.store.Replace(p.name, next.number, next.query.Encode(), text); err != nil {
		return 0, err
	}
	p.journal = journal{textBytes: len(text)}
	p.want(next)
	return next.number, nil
}

func (s *Service) patch(c *change) (int64, error) {
	p, err := s.lock(c.name)
	if err != nil {
		return 0, err
	}
	defer s.unlock(p)
	now := p.state.Load()
	if now.wanted.unreadable != nil {
		return 0, web.Errorf(http.StatusConflict, "%v", now.wanted.unreadable)
	}
	next := &version{query: maps.Clone(now.wanted.query)}
	maps.Copy(next.query, c.query)
	if next.number, err = s.nextNumber(c, now); err != nil {
		return 0, err
	}
	if next.settings, err = s.settingsOf(next.query); err != nil {
		return 0, err
	}
	if next.reading, err = reader(c.name, next.settings, c.accepted.Warn).Patch(c.Context(), now.wanted.reading, c.body); err != nil {
		return 0, err
	}
	if err := checkSolvable(next.reading.Problem, next.settings); err != nil {
		return 0, err
	}
	if err := s.storePatch(p, next, c.body); err != nil {
		return 0, err
	}
	p.want(next)
	return next.number, nil
}

// checkSolvable refuses an assumption about no variable, and costs that no solve could count in, as the penalties of sums can be.
func checkSolvable(problem *model.Problem, own settings) error {
	assumed := own.assumed()
	known := within(problem, assumed)
	for _, binding := range assumed {
		if !slices.Contains(known, binding) {
			return web.Errorf(http.StatusBadRequest, "%.80q is fixed or forbidden, but is no variable", binding.Variable)
		}
	}
	if !problem.HasSums() {
		return nil
	}
	_, err := scale.Choose(scale.Take(problem, problem.Constraints), problem.Maximize, own.Aggregate, problem.Limit)
	return err
}

func (s *Service) storePatch(p *problem, next *version, patch []byte) (err error) {
	longer := p.journal.with(patch)
	if longer.outgrown() {
		var text []byte
		if text, err = next.reading.Form.Text(); err == nil {
			longer, err = journal{textBytes: len(text)}, s.store.Replace(p.name, next.number, next.query.Encode(), text)
		}
	} else {
		err = s.store.Patch(p.name, next.number, next.query.Encode(), patch)
	}
	if err == nil {
		p.journal = longer
	}
	return err
}

// nextNumber refuses a change that is meant for another version, or that would only lengthen a full queue.
func (s *Service) nextNumber(c *change, now state) (int64, error) {
	var number int64
	if now.wanted != nil {
		number = now.wanted.number
	}
	if err := web.CheckVersion(c.Request, number); err != nil {
		return 0, err
	}
	if now.activity == idle && s.queued.Load() >= mostQueued {
		return 0, web.Errorf(http.StatusTooManyRequests, "too many solves: %d are under way and %d wait, so try again later", cap(s.solving), mostQueued)
	}
	return number + 1, nil
}

func (s *Service) remove(w http.ResponseWriter, r *http.Request) error {
	name := r.PathValue("name")
	if err := s.checkName(name); err != nil {
		return err
	}
	p, err := s.lock(name)
	if err != nil {
		return err
	}
	defer s.unlock(p)
	if err := web.CheckVersion(r, p.state.Load().wanted.number); err != nil {
		return err
	}
	if err := s.store.Delete(name); err != nil {
		return err
	}
	s.forget(p)
	w.WriteHeader(http.StatusNoContent)
	return nil
}
