package standing

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/messages"
)

// Elimination sorts tables into those on the agent's variable and those that only pass through.
type Elimination struct {
	agent      *Agent
	format     *bucket.Format
	positionOf func(algorithm.ID) int
	// Own holds the tables on the agent's variable.
	Own []bucket.Table
	// These are for the parent. Exact is set while no bucket of the subtree has been split.
	Passed   []*messages.Table
	Constant int64
	Exact    bool
}

// Subtree is what a child's Elimination has sent.
type Subtree interface {
	GetTables() []*messages.Table
	GetConstant() int64
	GetExact() bool
}

// NewElimination returns one without any tables.
func (a *Agent) NewElimination(format *bucket.Format) Elimination {
	return Elimination{
		agent: a, format: format, positionOf: algorithm.Positions(a.Role.Separator, a.Role.Id),
		Own: make([]bucket.Table, 0, len(a.Constraints)+len(a.Children)), Exact: true,
	}
}

// AddChild adds all that a child has sent.
func (e *Elimination) AddChild(sent Subtree) {
	e.Exact = e.Exact && sent.GetExact()
	e.Constant = e.agent.Combine(e.Constant, sent.GetConstant())
	e.AddSent(sent.GetTables())
}

// AddSent adds tables from below.
func (e *Elimination) AddSent(tables []*messages.Table) {
	for _, table := range tables {
		if table.Scope[len(table.Scope)-1] == e.agent.Role.Id {
			e.Own = append(e.Own, bucket.FromMessage(table, e.positionOf))
		} else {
			e.Passed = append(e.Passed, table)
		}
	}
}

// Add adds a table of the agent's own.
func (e *Elimination) Add(table bucket.Table) {
	separator := e.agent.Role.Separator
	switch {
	case len(table.Scope) == 0:
		e.Constant = e.agent.Combine(e.Constant, e.format.At(&table, nil, nil))
	case int(table.Scope[len(table.Scope)-1]) == len(separator):
		e.Own = append(e.Own, table)
	default:
		if int(table.Scope[len(table.Scope)-1]) != len(separator)-1 {
			table = table.Trimmed() // the parent is not in its scope
		}
		e.Passed = append(e.Passed, table.Message(separator))
	}
}

// Finish eliminates the agent's variable from the bucket of Own. It returns false if the run is over.
func (e *Elimination) Finish(own *bucket.Bucket, match bool) bool {
	tables, ok := own.Eliminate(e.agent.Runtime, match)
	for _, table := range tables {
		e.Add(table)
	}
	e.Exact = e.Exact && own.Whole()
	return ok
}
