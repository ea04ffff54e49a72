package service

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"time"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/web"
	"github.com/adopt/adopt/questions"
)

// questionPatience is the timeout of a question about a problem that has none, so that it gives up its seat.
const questionPatience = time.Minute

// inquiry is a question about one version. It changes neither the problem nor its plan.
type inquiry struct {
	settings
	query url.Values
	// problem is nil for the parts.
	problem *dcop.Problem
	options []actors.Option
}

func whatIf(ctx context.Context, q inquiry) (any, error) {
	return questions.Solve(ctx, q.problem, q.Settings, q.question, q.options...)
}

func explain(ctx context.Context, q inquiry) (any, error) {
	switch variable, sum := q.query.Get("variable"), q.query.Get("sum"); {
	case (variable == "") == (sum == ""):
		return nil, web.Errorf(http.StatusBadRequest, "give either ?variable= or ?sum=")
	case sum != "":
		return questions.ExplainSum(ctx, q.problem, q.Settings, sum, q.question, q.options...)
	default:
		return questions.ExplainVariable(ctx, q.problem, q.Settings, variable, q.question, q.options...)
	}
}

// asking returns the handler of a question whose query has these keys of its own. It takes a solve's seat, and waits for none.
func (s *Service) asking(answer func(context.Context, inquiry) (any, error), keys ...string) web.Handler {
	return s.about(func(w http.ResponseWriter, r *http.Request, p *problem) error {
		query, err := web.Query(r, append([]string{"fix", "forbid", "conflict-time", "timeout"}, keys...)...)
		if err != nil {
			return err
		}
		now := p.state.Load()
		q, err := s.inquiryOf(now, query)
		if err != nil {
			return err
		}
		found, err := s.inSeat(func() (any, error) { return answer(r.Context(), q) })
		if err != nil {
			return err
		}
		text, err := json.Marshal(found)
		if err != nil {
			return err
		}
		return web.Send(w, web.JSON, fmt.Appendf(nil, "{\"version\":%d,%s\n", now.wanted.number, text[1:]))
	})
}

func (s *Service) inSeat(solve func() (any, error)) (any, error) {
	select {
	case s.solving <- struct{}{}:
		defer func() { <-s.solving }()
		return solve()
	default:
		return nil, web.Errorf(http.StatusTooManyRequests, "too many solves: the limit is %d, so try again later", cap(s.solving))
	}
}

// inquiryOf adds a query's assumptions to the problem's own. It starts from the last plan, as a change would.
func (s *Service) inquiryOf(now state, query url.Values) (q inquiry, err error) {
	wanted, merged := now.wanted, url.Values{}
	if wanted.unreadable != nil {
		return q, web.Errorf(http.StatusConflict, "%v", wanted.unreadable)
	}
	maps.Copy(merged, wanted.query)
	merged.Del("solutions")
	for key, values := range query {
		merged[key] = append(append([]string{}, merged[key]...), values...)
	}
	q = inquiry{query: query, options: []actors.Option{actors.WithAlgorithms(s.options.Algorithms.Own()...)}}
	if q.settings, err = s.settingsOf(merged); err != nil {
		return q, err
	}
	q.Timeout = cmp.Or(q.Timeout, questionPatience)
	if wanted.reading == nil {
		whole := s.options.Settings
		q.Cluster, q.TLS, q.Insecure, q.Private = whole.Cluster, whole.TLS, whole.Insecure, whole.Private
		q.options = append(q.options, startOptions(nil, q.changeCost)...)
		return q, nil
	}
	q.problem = (*dcop.Problem)(model.NewHandle(wanted.reading.Problem))
	if now.finished != nil {
		if start := within(wanted.reading.Problem, now.finished.Assignment); len(start) > 0 {
			q.options = append(q.options, startOptions(start, q.changeCost)...)
		}
	}
	return q, nil
}
