package service

import (
	"bytes"
	"context"
	_ "embed"
	"net/http"
	"time"

	"github.com/adopt/adopt/internal/remote/web"
)

// standbyPatience lets a planner take over from one that has just died, before it sends a client elsewhere.
const standbyPatience = 10 * time.Second

//go:embed openapi.yaml
var openAPI []byte

func (s *Service) routes() []web.Route {
	return []web.Route{
		{Pattern: "GET /{$}", Handler: s.getPage},
		{Pattern: "GET /openapi.yaml", Handler: fixed(web.YAML, openAPI)},
		{Pattern: "GET /healthz", Handler: fixed("text/plain", []byte("ok\n"))},
		{Pattern: "GET /metrics", Handler: s.getMetrics},
		{Pattern: "GET /v1/problems", Handler: s.list},
		{Pattern: "PUT /v1/problems/{name}", Handler: s.changeHandler(s.put)},
		{Pattern: "PATCH /v1/problems/{name}", Handler: s.changeHandler(s.patch)},
		{Pattern: "DELETE /v1/problems/{name}", Handler: s.remove},
		{Pattern: "GET /v1/problems/{name}", Handler: s.about(getProblem)},
		{Pattern: "GET /v1/problems/{name}/plan", Handler: s.about(s.getPlan)},
		{Pattern: "GET /v1/problems/{name}/events", Handler: s.about(s.sendEvents)},
		{Pattern: "GET /v1/problems/{name}/what-if", Handler: s.asking(whatIf, "solutions")},
		{Pattern: "GET /v1/problems/{name}/explain", Handler: s.asking(explain, "variable", "sum")},
		{Pattern: "GET /v1/problems/{name}/view", Handler: s.about(s.getView)},
	}
}

func fixed(mediaType string, body []byte) web.Handler {
	return func(w http.ResponseWriter, _ *http.Request) error { return web.Send(w, mediaType, body) }
}

// about finds the problem that a path names.
func (s *Service) about(handle func(http.ResponseWriter, *http.Request, *problem) error) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		p, err := s.find(r.PathValue("name"))
		if err != nil {
			return err
		}
		return handle(w, r, p)
	}
}

func (s *Service) getPage(w http.ResponseWriter, _ *http.Request) error {
	var page bytes.Buffer
	if err := s.options.Page.WritePage(&page); err != nil {
		return err
	}
	return web.Send(w, "text/html; charset=utf-8", page.Bytes())
}

func (s *Service) list(w http.ResponseWriter, _ *http.Request) error {
	return web.Answer(w, map[string]any{"problems": s.summaries()})
}

func getProblem(w http.ResponseWriter, _ *http.Request, p *problem) error {
	wanted := p.state.Load().wanted
	if wanted.reading == nil && wanted.unreadable != nil {
		return web.Errorf(http.StatusConflict, "%v", wanted.unreadable)
	}
	if wanted.reading == nil {
		return web.Errorf(http.StatusConflict, "the parts stay with their owners, so this service does not have them")
	}
	text, err := wanted.reading.Form.Text()
	if err != nil {
		return err
	}
	web.Tag(w, wanted.number)
	return web.Send(w, web.YAML, text)
}

func (s *Service) getPlan(w http.ResponseWriter, r *http.Request, p *problem) error {
	number, err := web.WantedVersion(r)
	if err != nil {
		return err
	}
	found, err := s.awaitPlan(r.Context(), p, number)
	if err != nil {
		return err
	}
	return web.Send(w, web.JSON, found.text)
}

// awaitPlan takes the number 0 for the best so far.
func (s *Service) awaitPlan(ctx context.Context, p *problem, number int64) (*plan, error) {
	if found, err := p.state.Load().planFor(p.name, number); found != nil || err != nil {
		return found, err
	}
	if err := s.waiting.Take(1); err != nil {
		return nil, err
	}
	defer s.waiting.Release(1)
	patience := time.NewTicker(standbyPatience)
	defer patience.Stop()
	for {
		now, changed := p.state.Watch()
		if found, err := now.planFor(p.name, number); found != nil || err != nil {
			return found, err
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-patience.C:
			if now.activity == standingBy {
				return nil, web.Errorf(http.StatusServiceUnavailable, "this planner stands by, since another has the lead or no node is in reach")
			}
		}
	}
}

// planFor returns neither a plan nor an error if the answer is still to come.
func (s state) planFor(name string, number int64) (*plan, error) {
	switch failed := s.failure; {
	case s.removed:
		return nil, notFound(name)
	case number > 0 && s.finished != nil && s.finished.Version >= number:
		return s.finished, nil
	case number == 0 && s.best != nil:
		return s.best, nil
	case failed != nil && !failed.passing && failed.version >= number && failed.version == s.wanted.number:
		return nil, web.Errorf(http.StatusUnprocessableEntity, "version %d cannot be solved: %v", failed.version, failed.err)
	case number == 0:
		return s.noPlanYet()
	}
	return nil, nil
}

func (s *Service) getView(w http.ResponseWriter, _ *http.Request, p *problem) error {
	now := p.state.Load()
	view := struct {
		summary
		Timeline []moment `json:"timeline"`
		Plan     any      `json:"plan"`
	}{summary: now.summary(p.name), Timeline: append([]moment{}, now.course.moments...)}
	if best := now.best; best != nil {
		view.Plan = s.options.Page.Describe(best.problem, best.Result, best.before)
	}
	return web.Answer(w, view)
}
