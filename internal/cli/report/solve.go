package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// solveData is SolveData in web/solve.js.
type solveData struct {
	Name     string      `json:"name"`
	Status   dcop.Status `json:"status"`
	Verdict  string      `json:"verdict"`
	Maximize bool        `json:"maximize"`

	Algorithm string         `json:"algorithm"`
	Metrics   dcop.Metrics   `json:"metrics"`
	Nodes     []dcop.Node    `json:"nodes"`
	Conflict  *dcop.Conflict `json:"conflict"`
	Plans     *plans         `json:"plans"`
	Timeline  []moment       `json:"timeline"`
	Variables columns        `json:"variables"`
	Graph     *graph         `json:"graph"`
	Resources *resources     `json:"resources"`
}

// columns has an entry for each variable in each list that is known. Lists take less room than objects do.
type columns struct {
	Name     []string `json:"name"`
	Owner    []string `json:"owner"`
	Value    []string `json:"value"`
	Parent   []int    `json:"parent"`
	Width    []int    `json:"width"`
	Node     []string `json:"node"`
	Messages []int64  `json:"messages"`
	Checks   []int64  `json:"checks"`
	Restarts []int64  `json:"restarts"`
}

// WriteSolve writes the page of a solve. The problem is tabulated, or nil if this process has not seen it.
func WriteSolve(w io.Writer, problem *model.Problem, result *dcop.Result, timeline Timeline) error {
	metrics := result.Metrics
	data := solveData{
		Name: "adopt solve", Status: result.Status, Verdict: Verdict(result),
		Algorithm: result.Algorithm, Metrics: metrics, Nodes: result.Nodes, Conflict: result.Conflict,
		Timeline:  append(slices.Clip(timeline.moments), moment{metrics.Seconds, result.LowerBound, result.UpperBound, metrics.Restarts}),
		Variables: newColumns(problem, result), Plans: newPlans(result.Solutions),
	}
	if problem != nil {
		data.Name, data.Maximize, data.Graph = cmp.Or(problem.Name, data.Name), problem.Maximize, newGraph(problem, result)
		data.Resources = newResources(problem, result)
	}
	title := fmt.Sprintf("%s: %s, %s", data.Name, data.Status, data.Verdict)
	return writePage(w, title, data, "layout.js", "forest.js", "diagram.js", "graphs.js", "bounds.js", "load.js", "resources.js", "questions.js", "solve.js")
}

func newColumns(problem *model.Problem, result *dcop.Result) columns {
	c := columns{Name: []string{}}
	if problem != nil {
		for _, variable := range problem.Variables {
			c.Name, c.Owner = append(c.Name, variable.Name), append(c.Owner, variable.Owner)
		}
	}
	for _, binding := range result.Assignment {
		if problem == nil && len(result.Agents) == 0 {
			c.Name = append(c.Name, binding.Variable)
		}
		c.Value = append(c.Value, ValueText(binding.Value))
	}
	for _, agent := range result.Agents {
		if problem == nil {
			c.Name = append(c.Name, agent.Variable)
		}
		c.Parent, c.Width, c.Node = append(c.Parent, agent.Parent), append(c.Width, agent.Width), append(c.Node, agent.Node)
		c.Messages, c.Checks = append(c.Messages, agent.Messages), append(c.Checks, agent.Checks)
		c.Restarts = append(c.Restarts, agent.Restarts)
	}
	return c
}
