package report

import (
	"cmp"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// mostListedResources keeps the page small. The fullest are those that explain a plan.
const mostListedResources = 5000

// resources is Resources in web/resources.js.
type resources struct {
	Listed []resource `json:"listed"`
	Count  int        `json:"count"`
}

// resource is a sum under the result's assignment. Its numbers are exact.
type resource struct {
	Name      string `json:"name"`
	Variables int    `json:"variables"`
	Total     string `json:"total"`
	AtLeast   string `json:"atLeast,omitempty"`
	AtMost    string `json:"atMost,omitempty"`
	Limits    string `json:"limits"`
	Breach    string `json:"breach,omitempty"`
	Cost      string `json:"cost,omitempty"`

	room float64
}

// newResources returns nil without an assignment. It lists first the sums that are beyond a limit, then those nearest one.
func newResources(p *model.Problem, result *dcop.Result) *resources {
	if result.Cost == nil || !p.HasSums() {
		return nil
	}
	values := valueIndexes(p, result.Assignment)
	all := []resource{}
	for _, constraint := range p.Constraints {
		if constraint.Sum != nil {
			all = append(all, newResource(p, &constraint, values))
		}
	}
	slices.SortStableFunc(all, func(a, b resource) int { return cmp.Compare(a.room, b.room) })
	return &resources{Listed: all[:min(len(all), mostListedResources)], Count: len(all)}
}

func newResource(p *model.Problem, constraint *model.Constraint, values []int) resource {
	use := constraint.Use(values)
	r := resource{
		Name: constraint.Name, Variables: len(constraint.Scope), Total: use.Total.String(), Limits: use.Limits(), Breach: use.Breach(),
		room: 1,
	}
	if use.AtLeast != nil {
		r.AtLeast, r.room = use.AtLeast.String(), lead(use.Total, *use.AtLeast)
	}
	if use.AtMost != nil {
		r.AtMost, r.room = use.AtMost.String(), min(r.room, lead(*use.AtMost, use.Total))
	}
	if cost := p.CostOf(constraint, values); cost != (model.Cost{}) {
		r.Cost = cost.String()
	}
	return r
}

// lead returns how far one number is above another, as a fraction of the larger.
func lead(upper, lower model.Cost) float64 {
	if upper == lower {
		return 0
	}
	a, b := upper.Float(), lower.Float()
	return (a - b) / max(a, -a, b, -b)
}
