package service

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/remote/web"
)

// keepAlive is the longest silence, which shows up a reader that has gone, and keeps proxies from closing the stream.
const keepAlive = 15 * time.Second

// boundsEvent says between which costs the optimum of a version lies.
type boundsEvent struct {
	Version    int64        `json:"version"`
	Seconds    float64      `json:"seconds"`
	LowerBound *dcop.Number `json:"lower_bound"`
	UpperBound *dcop.Number `json:"upper_bound"`
}

// stream is what one reader has been told. Nothing is queued for it: a slow one skips to the latest.
type stream struct {
	withPlans      bool
	state, bounds  []byte
	finished, best *plan
}

func (s *Service) sendEvents(w http.ResponseWriter, r *http.Request, p *problem) error {
	query, err := web.Query(r, "plans")
	if err != nil {
		return err
	}
	if err := s.waiting.Take(1); err != nil {
		return err
	}
	defer s.waiting.Release(1)
	w.Header().Set("Content-Type", "text/event-stream")
	told := stream{withPlans: query.Get("plans") != "false"}
	for beats := time.Tick(keepAlive); r.Method == http.MethodGet; {
		now, changed := p.state.Watch()
		if now.removed || web.Write(w, told.news(p.name, now)) != nil || http.NewResponseController(w).Flush() != nil {
			break
		}
		select {
		case <-changed:
		case <-beats:
			_ = web.Write(w, []byte(":\n\n"))
		case <-r.Context().Done():
			return nil
		}
	}
	return nil
}

func (s *stream) news(name string, now state) (text []byte) {
	if len(now.course.moments) > 0 {
		last := now.course.last()
		text = appendChanged(text, "bounds", &s.bounds, boundsEvent{now.course.version, last.Seconds, last.Lower, last.Upper})
	}
	if s.withPlans && now.finished != s.finished {
		text = appendEvent(text, "plan", now.finished.text)
	}
	if s.withPlans && now.best != s.best && now.best != now.finished {
		text = appendEvent(text, "plan", now.best.text)
	}
	s.finished, s.best = now.finished, now.best
	return appendChanged(text, "state", &s.state, now.summary(name))
}

func appendChanged(text []byte, kind string, told *[]byte, value any) []byte {
	data, _ := json.Marshal(value)
	if bytes.Equal(data, *told) {
		return text
	}
	*told = data
	return appendEvent(text, kind, data)
}

// appendEvent takes JSON on one line.
func appendEvent(text []byte, kind string, data []byte) []byte {
	return fmt.Appendf(text, "event: %s\ndata: %s\n\n", kind, bytes.TrimSpace(data))
}
