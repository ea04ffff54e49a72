package report

import (
	"io"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// mostLiveRows keeps each redrawing of the live page quick.
const mostLiveRows = 5000

// Live is the page of "adopt serve", which fetches its data from there.
type Live struct{}

// livePlan is LivePlan in web/live.js.
type livePlan struct {
	Status    dcop.Status    `json:"status"`
	Verdict   string         `json:"verdict"`
	Algorithm string         `json:"algorithm"`
	Seconds   float64        `json:"seconds"`
	Conflict  *dcop.Conflict `json:"conflict"`
	Parts     []dcop.Part    `json:"parts"`
	Resources *resources     `json:"resources"`
	Values    liveRows       `json:"values"`
	Moved     liveRows       `json:"moved"`
}

type liveRows struct {
	Listed [][]string `json:"listed"`
	Count  int        `json:"count"`
}

func (r *liveRows) add(cells ...string) {
	if r.Count++; r.Count <= mostLiveRows {
		r.Listed = append(r.Listed, cells)
	}
}

// WritePage writes the page, which has no data of its own.
func (Live) WritePage(w io.Writer) error {
	return writePageWith(w, "; connect-src 'self'", "adopt", nil, "bounds.js", "resources.js", "live.js")
}

// Describe returns what the page shows of a plan. The problem may be nil, and so may the assignment before.
func (Live) Describe(problem *model.Problem, result *dcop.Result, before dcop.Assignment) any {
	plan := livePlan{
		Status: result.Status, Verdict: Verdict(result), Algorithm: result.Algorithm, Seconds: result.Metrics.Seconds,
		Conflict: result.Conflict, Parts: result.Parts,
	}
	earlier := before.Map()
	for _, binding := range result.Assignment {
		plan.Values.add(binding.Variable, ValueText(binding.Value))
		if was, known := earlier[binding.Variable]; known && was != binding.Value {
			plan.Moved.add(binding.Variable, ValueText(was), ValueText(binding.Value))
		}
	}
	if problem != nil {
		plan.Resources = newResources(problem, result)
	}
	return plan
}
