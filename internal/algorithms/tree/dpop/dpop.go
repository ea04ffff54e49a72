// Package dpop is Petcu and Faltings' DPOP: one UTIL message up each edge of a pseudo-tree, and one VALUE message down.
package dpop

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// stamp serves every report. An agent's value follows from the shares alone, so each incarnation reports the same.
const stamp = 1

// fewChildren are found more quickly by a scan than by an index, which takes memory too.
const fewChildren = 4

// Algorithm describes DPOP.
func Algorithm() algorithm.Algorithm {
	return algorithm.Algorithm{
		Name: "dpop", Summary: "dynamic programming on a pseudo-tree: few messages, of a size exponential in the width",
		New: New, Exact: true, Ordering: algorithm.Tree, Operators: []string{algorithm.Sum, algorithm.Max},
		Prepare: prepare, Admit: Admit, Kinds: map[string]string{"CONTEXT": "VALUE"},
	}
}

// prepare refuses a problem whose tables would pass the memory.
func prepare(_ context.Context, job *algorithm.Job, shape algorithm.Shape) (algorithm.Plan, error) {
	var entries, largest float64
	width := 0
	for _, role := range shape.Roles {
		contexts := 1.0
		for _, size := range role.SeparatorSizes {
			contexts *= float64(size)
		}
		entries += contexts
		largest, width = max(largest, contexts), max(width, len(role.Separator))
	}
	if shape.Clustered {
		entries *= 2 // a table that crosses the network is held by both ends
	}
	for _, scope := range shape.Scopes {
		tuples := 1.0
		for _, id := range scope {
			tuples *= float64(shape.Roles[id].Size)
		}
		entries += tuples
	}
	const mebibyte = 1 << 20
	if bytes := entries * float64(bucket.NewFormat(job.Top, false).Width()); bytes > float64(shape.Memory) {
		return algorithm.Plan{}, &model.InputError{Cause: fmt.Sprintf(
			"at a width of %d, the tables of dpop would take %.3g MiB, which passes the --memory of %.3g MiB: raise that, or use the default algorithm",
			width, min(bytes, math.MaxFloat64)/mebibyte, float64(shape.Memory)/mebibyte)}
	}
	return Plan(int64(largest)), nil
}

// Plan returns that of a job whose largest table has so many entries.
func Plan(largest int64) algorithm.Plan {
	return algorithm.Plan{Common: &messages.TableSize{Limit: largest}}
}

// Admit is algorithm.Algorithm's.
func Admit(job *algorithm.Job, memory int64) error {
	if plan, ok := job.Plan.(*messages.TableSize); !ok || plan.Limit > memory {
		return fmt.Errorf("its tables pass its own budget of %d bytes", memory)
	}
	return nil
}

type machine struct {
	algorithm.Setup
	// indexOf is nil up to fewChildren.
	indexOf func(algorithm.ID) int
	// utils has a place for each child's message, of which awaited are empty.
	utils   []*messages.Util
	awaited int
	// util is set once the agent has eliminated its variable, and with it bucket, or else the best value in each context.
	util   *messages.Util
	bucket *bucket.Bucket
	best   []uint8
	// context is the parent's VALUE message, and local adds the agent's value to it once that is chosen.
	context *messages.Context
	local   []int32
}

// New builds one agent's machine.
func New(setup algorithm.Setup) algorithm.Machine {
	m := &machine{Setup: setup, utils: make([]*messages.Util, len(setup.Role.Children)), awaited: len(setup.Role.Children)}
	if len(setup.Role.Children) > fewChildren {
		m.indexOf = algorithm.Positions(m.Peers()[1:], setup.Role.Id)
	}
	return m
}

// childAt returns a child's index, or -1 for another agent.
func (m *machine) childAt(id algorithm.ID) int {
	if m.indexOf != nil {
		return m.indexOf(id)
	}
	return slices.IndexFunc(m.Role.Children, func(child *messages.Child) bool { return child.Id == id })
}

// Peers implements algorithm.Machine.
func (m *machine) Peers() []algorithm.ID {
	peers := []algorithm.ID{m.Role.Parent}
	for _, child := range m.Role.Children {
		peers = append(peers, child.Id)
	}
	return peers
}

// Start implements algorithm.Machine.
func (m *machine) Start() {
	if m.IsRoot() {
		m.context = &messages.Context{}
	}
}

// Receive implements algorithm.Machine. A message that comes again after a restart is the same as the first.
func (m *machine) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.Util:
		if child := m.childAt(from); m.utils[child] == nil {
			m.utils[child] = message
			m.awaited--
		}
	case *messages.Context:
		m.context = message
	}
}

// PeerRestarted implements algorithm.Machine.
func (m *machine) PeerRestarted(peer algorithm.ID) {
	switch {
	case peer == m.Role.Parent && m.util != nil:
		m.Send(peer, m.util)
	case m.childAt(peer) >= 0 && m.local != nil:
		m.sendValues(m.Role.Children[m.childAt(peer)])
	}
}

// Flush implements algorithm.Machine.
func (m *machine) Flush() {
	if m.util == nil && m.awaited == 0 {
		m.eliminate()
	}
	if m.util != nil && m.context != nil && m.local == nil {
		m.choose()
	}
}

// eliminate is the UTIL phase: it joins the children's tables and the agent's constraints, and projects its variable out.
func (m *machine) eliminate() {
	format := bucket.MakeFormat(m.Top, m.Operator.Name == algorithm.Max)
	projected := m.project(format, 0)
	if projected == nil {
		return
	}
	fingerprint := algorithm.Fingerprint(m.Role.Id, stamp)
	for _, util := range m.utils {
		fingerprint += util.Fingerprint
	}
	m.util = &messages.Util{Table: projected, Fingerprint: fingerprint}
	if !m.IsRoot() {
		m.Send(m.Role.Parent, m.util)
		return
	}
	optimum := format.Entry(projected.Entries, 0)
	m.ReportLower(optimum)
	m.ReportTotal(optimum, fingerprint)
}

// project returns nil if the run is over. The table is on at least the last so many variables of the separator.
func (m *machine) project(format bucket.Format, covered int) *messages.Table {
	if m.isTiny() {
		return m.projectTiny(&format)
	}
	return m.projectBucket(format, covered)
}

func (m *machine) projectBucket(format bucket.Format, covered int) *messages.Table {
	sizes := slices.Concat(m.Role.SeparatorSizes, []int32{m.Role.Size})
	positionOf := algorithm.Positions(m.Role.Separator, m.Role.Id)
	// An agent with no constraint and no child still needs a table to send.
	tables := []bucket.Table{{}}
	for position := len(m.Role.Separator) - covered; position < len(sizes); position++ {
		tables[0].Scope = append(tables[0].Scope, int32(position))
	}
	for _, constraint := range m.LowestConstraints() {
		tables = append(tables, format.FromConstraint(&constraint, sizes, nil, m.Top))
	}
	for _, util := range m.utils {
		tables = append(tables, bucket.FromMessage(util.Table, positionOf))
	}
	m.bucket = bucket.New(&format, sizes, tables, m.Plan.(*messages.TableSize).Limit)
	tables, ok := m.bucket.Eliminate(m.Runtime, false)
	if !ok {
		return nil
	}
	return tables[0].Message(m.Role.Separator)
}

// cheapest prefers the value to start from, so that a start which is optimal comes back as it is.
func (m *machine) cheapest(costs []int64) int32 {
	least := slices.Min(costs)
	if start, ok := m.StartValue(); ok && costs[start] == least {
		return start
	}
	return int32(slices.Index(costs, least))
}

// bestValue is that in the parent's context.
func (m *machine) bestValue() int32 {
	if m.bucket == nil {
		return int32(m.best[m.indexOfContext()])
	}
	costs := make([]int64, m.Role.Size)
	m.bucket.Costs(m.context.Values, costs)
	m.CountChecks(m.bucket.Checks())
	return m.cheapest(costs)
}

// choose is the VALUE phase.
func (m *machine) choose() {
	value := m.bestValue()
	m.local = slices.Concat(m.context.Values, []int32{value})
	m.ReportValue(value, stamp)
	for _, child := range m.Role.Children {
		m.sendValues(child)
	}
}

func (m *machine) sendValues(child *messages.Child) {
	positionOf := algorithm.Positions(m.Role.Separator, m.Role.Id)
	values := make([]int32, len(child.Separator))
	for i, ancestor := range child.Separator {
		values[i] = m.local[positionOf(ancestor)]
	}
	m.Send(child.Id, &messages.Context{Values: values})
}
