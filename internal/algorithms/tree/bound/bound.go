// Package bound is the step that passes mini-bucket tables up the pseudo-tree. They give a lower bound and a first
// assignment, guide the search, and settle each subtree in which no bucket had to be split.
package bound

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// Name is the step's.
const Name = "bound"

// mostAudited is the most contexts of a child for which Claims spells out its tables.
const mostAudited = 256

// Kind describes the step.
func Kind() standing.Kind {
	return standing.Kind{
		Name: Name, Applies: standing.HasTables, Eager: true, Supersedes: standing.Both[*messages.BoundRequest],
		New: func(a *standing.Agent) standing.Step { return &step{Agent: a, awaited: len(a.Children)} },
		Owns: func(message algorithm.Message) bool {
			return standing.Is[*messages.BoundTables](message) || standing.Is[*messages.BoundRequest](message)
		},
	}
}

// step builds the tables of the agent's edition. The first needs no request: the leaves begin it.
type step struct {
	*standing.Agent
	// awaited counts the children whose tables are missing.
	awaited int

	// These are a root's. tried is the last tables that it has had a run for, and effort is that of the present run.
	tried   *messages.BoundTables
	running bool
	effort  int64
}

// Receive implements standing.Step.
func (s *step) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.BoundRequest:
		s.grow(standing.EditionOf(message.Edition), from)
	case *messages.BoundTables:
		index, _ := s.ChildIndex(from)
		s.takeTables(&s.Children[index], message)
	}
}

// grow moves on to an edition that another agent is in. Editions spread both ways, which brings a restarted agent or root
// up to date. Exact tables stay as they are, unless costs are shifted further.
func (s *step) grow(edition standing.Edition, from algorithm.ID) {
	reshifts := edition.Shifts > s.Edition.Shifts
	if !edition.After(s.Edition) || s.Sent.GetExact() && !reshifts {
		return
	}
	s.Edition, s.Bucket, s.Sent, s.tried, s.awaited = edition, nil, nil, nil, 0
	if reshifts {
		s.Shifted = nil
	}
	request := &messages.BoundRequest{Edition: edition.Message()}
	for i := range s.Children {
		if c := &s.Children[i]; reshifts || !c.Tables.GetExact() {
			c.Tables = nil
			s.awaited++
			s.Send(c.Id, request)
		}
	}
	// The agent's shifts may wait for its ancestors', so they cannot be left to learn of the edition from its tables.
	if from != s.Role.Parent && s.Root == nil {
		s.Send(s.Role.Parent, request)
	}
	s.Stir()
}

func (s *step) takeTables(c *standing.Child, tables *messages.BoundTables) {
	edition := standing.EditionOf(tables.Edition)
	s.grow(edition, c.Id)
	fits := edition == s.Edition || tables.Exact && edition.Shifts == s.Edition.Shifts
	if fits && c.Tables == nil {
		c.Tables = tables
		s.awaited--
	}
}

// PeerRestarted implements standing.Step.
func (s *step) PeerRestarted(peer algorithm.ID) {
	_, isChild := s.ChildIndex(peer)
	isParent := peer == s.Role.Parent
	switch {
	case isParent && s.Sent != nil:
		s.Send(peer, s.Sent)
	case (isParent || isChild) && s.Edition != standing.Edition{}:
		s.Send(peer, &messages.BoundRequest{Edition: s.Edition.Message()})
	}
}

// Advance implements standing.Step.
func (s *step) Advance() bool {
	if s.Sent == nil && s.Shifted != nil && s.awaited == 0 {
		s.build()
	}
	if s.running && s.Sent != nil {
		s.running, s.tried = false, s.Sent
		s.Root.Raise(max(s.Root.Lower, s.Sent.Constant)) // an earlier bound may not have been rounded
		s.Root.Try(s.Root.NewTurn(0), nil, nil)
		s.Root.End(s.effort)
	}
	return false
}

// build makes and sends this edition's tables, unless the run is over.
func (s *step) build() {
	format := s.Format()
	e, sent := s.NewElimination(format), &messages.BoundTables{Edition: s.Edition.Message(), Interchangeable: true}
	for i := range s.Children {
		tables := s.Children[i].Tables
		e.AddChild(tables)
		sent.Interchangeable = sent.Interchangeable && tables.Interchangeable
		sent.Granule = gcd(sent.Granule, tables.Granule)
	}
	sent.Interchangeable = sent.Interchangeable && interchangeable(s.Agent)
	sent.Granule = granule(s.Agent, sent.Granule)
	for i := range s.Shifted.Constraints {
		e.Add(format.FromConstraint(&s.Shifted.Constraints[i], s.Sizes, nil, s.Top))
	}
	own := bucket.New(format, s.Sizes, e.Own, s.Size().Limit)
	// Interchangeable values all cost the same at best, so there are no moments to match.
	if finished := e.Finish(own, !sent.Interchangeable); !finished {
		return
	}
	sent.Tables, sent.Constant, sent.Exact = e.Passed, e.Constant, e.Exact
	s.Bucket, s.Sent = own, sent
	if s.Root == nil {
		s.Send(s.Role.Parent, sent)
	} else {
		s.Root.SetGranule(sent.Granule)
	}
	s.Stir()
}

// needsTrial is true of new tables, and of exact ones until their assignment has got through to the supervisor.
func (s *step) needsTrial() bool { return s.tried == nil || s.tried.Exact }

// Offer implements standing.Leader.
func (s *step) Offer() (schedule.Offer, bool) {
	if s.needsTrial() {
		return schedule.Offer{Priority: schedule.Chore}, true
	}
	next := int(s.Edition.Size) + 1
	if next == len(s.Plan.Sizes) {
		return schedule.Offer{}, false
	}
	// Larger tables seldom beat the bound that a search has reached. What they gain shows in the searches that follow.
	return schedule.Offer{Effort: s.Plan.Sizes[next].Effort, Unrated: true}, true
}

// Begin implements standing.Leader. The effort of tables for a further level of shifts is that step's.
func (s *step) Begin(int64) {
	s.running, s.effort = true, 0
	switch {
	case !s.needsTrial():
		s.grow(standing.Edition{Shifts: s.Edition.Shifts, Size: s.Edition.Size + 1}, algorithm.Supervisor)
		s.effort = s.Size().Effort
	case s.Edition == standing.Edition{}:
		s.effort = s.Size().Effort
	}
}

// Choose implements standing.Source.
func (s *step) Choose(request *messages.TrialRequest) (standing.Choice, bool) {
	return s.FollowTables(request.Context)
}

// Claims implements standing.Auditor, with the children's tables.
func (s *step) Claims() (_, shifted []algorithm.Claim) {
	local := make([]int32, len(s.Sizes))
	for i := range s.Children {
		c := &s.Children[i]
		contexts := bucket.Contexts(c.Positions, s.Sizes)
		if c.Tables == nil || contexts > mostAudited {
			continue
		}
		residual := algorithm.Infinity
		if c.Tables.Exact {
			residual = 0
		}
		for context := range int32(contexts) {
			for _, position := range c.Positions {
				local[position], context = context%s.Sizes[position], context/s.Sizes[position]
			}
			shifted = append(shifted, s.Claim(c, local, 0, residual))
		}
	}
	return nil, shifted
}
