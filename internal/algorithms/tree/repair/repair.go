// Package repair is the step that improves an assignment. Some variables are held at their values, which leaves a narrow
// problem that small tables solve. It only ever proposes an assignment, and proves nothing.
//
// Each constraint is counted by its lowest free variable, which minimises itself out before anything goes up the tree.
// A held agent only tells its neighbours its value. With most neighbours held, a free agent's table often is one row of
// a constraint, so a table for a neighbour goes straight there. The agents between the two never see it.
// A table on two neighbours would still show one the rows that it has with the other, so only tables that stay within
// one owner are joined.
package repair

import (
	"math/rand/v2"
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/messages"
)

// mostEntries is that of a repair's table, if the memory allows tables that large.
// Larger ones solve larger neighbourhoods exactly, but fewer of them.
const mostEntries = 1 << 11

// mostViolations is how many broken hard constraints a repair's tables can count. More takes wider entries.
const mostViolations = 1 << 12

// A repair takes an agent about agentEffort, constraintEffort for each of its constraints, and one for each
// passedPerEffort tables or values that it only passes on. These are measured.
const agentEffort, constraintEffort, passedPerEffort = 30, 3, 8

// Kind describes the step.
func Kind() standing.Kind {
	return standing.Kind{
		Name: "repair", Applies: standing.HasTables, New: newStep, Owns: owns,
		Supersedes: func(later, earlier algorithm.Message) bool {
			return standing.Both[*messages.RepairRequest](later, earlier) || standing.Both[*messages.RepairWord](later, earlier)
		},
	}
}

func owns(message algorithm.Message) bool {
	switch message.(type) {
	case *messages.RepairRequest, *messages.RepairWord, *messages.RepairTables:
		return true
	}
	return false
}

type step struct {
	*standing.Agent
	// around is nil until a repair has reached the agent, and lead unless that is a root.
	around *surroundings
	latest *repair
	lead   *lead
}

// repair is an agent's work in one turn.
type repair struct {
	request *messages.RepairRequest
	// held gives each position of the local assignment its value, or bucket.Free.
	held    []int32
	random  *rand.Rand
	tables  []*messages.RepairTables
	awaited int
	// told counts the lower neighbours that are known to have said whether they are held.
	told int
	// These are set once the tables are built.
	bucket *bucket.Bucket
	sent   *messages.RepairTables
	// words holds what each free higher neighbour is told. A free agent has them only once its tables are built.
	words []*messages.RepairWord
}

func (r *repair) value() int32 { return r.held[len(r.held)-1] }

func (r *repair) isFree() bool { return r.value() == bucket.Free }

func newStep(a *standing.Agent) standing.Step {
	s := &step{Agent: a}
	if a.Root != nil {
		s.lead = &lead{freedom: firstFreedom}
	}
	return s
}

func (s *step) surroundings() *surroundings {
	if s.around == nil {
		s.around = newSurroundings(s.Agent)
	}
	return s.around
}

// current returns the repair of the present turn, or nil.
func (s *step) current() *repair {
	if s.latest != nil && !s.IsCurrent(s.latest.request.Turn.Id) {
		s.latest = nil
	}
	return s.latest
}

// Receive implements standing.Step.
func (s *step) Receive(from algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.RepairRequest:
		s.takeRequest(message)
	case *messages.RepairWord:
		around := s.surroundings()
		around.lower[around.lowerAt(from)] = message
	case *messages.RepairTables:
		index, _ := s.ChildIndex(from)
		if r := s.current(); r != nil && s.IsCurrent(message.Turn) && r.tables[index] == nil {
			r.tables[index] = message
			r.awaited--
		}
	}
}

func (s *step) takeRequest(request *messages.RepairRequest) {
	if current := s.Enter(request.Turn); !current {
		return
	}
	if r := s.current(); r != nil && slices.Equal(r.request.Held, request.Held) { // asked again, by a restarted parent
		if r.sent != nil {
			s.Send(s.Role.Parent, r.sent)
		}
		return
	}
	s.Memory.Keep(request.Best, request.Base)
	r := &repair{
		request: request, held: append(slices.Clip(request.Held), bucket.Free),
		random: rand.New(rand.NewPCG(s.Seed+request.Turn.Id, uint64(s.Role.Id))),
		tables: make([]*messages.RepairTables, len(s.Children)), awaited: len(s.Children),
	}
	// The draw depends on the turn alone, so a restarted agent is held or free as its neighbours expect.
	if r.random.Float32()*s.Note.Crowding > request.Freedom {
		r.held[len(r.held)-1] = s.Memory.Recall(request.Base)
	}
	s.latest = r
	for i := range s.Children {
		s.tellChild(i)
	}
	if !r.isFree() {
		s.tellNeighbors(nil)
	}
}

func (s *step) tellChild(index int) {
	c, asked := &s.Children[index], s.latest.request
	s.Send(c.Id, &messages.RepairRequest{Turn: asked.Turn, Best: asked.Best, Base: asked.Base, Held: c.Project(s.latest.held), Freedom: asked.Freedom})
}

// tellNeighbors gives each free higher neighbour the agent's value and the tables for it, and returns the other tables.
// The lower neighbours learn the value with their separators.
func (s *step) tellNeighbors(tables []*messages.Table) (others []*messages.Table) {
	r, higher := s.latest, s.Role.Neighbors[:s.Role.Higher]
	bare := &messages.RepairWord{Turn: s.Turn.Id, Value: r.value()}
	r.words = slices.Repeat([]*messages.RepairWord{bare}, len(higher))
	for _, table := range tables {
		neighbor := slices.Index(higher, table.Scope[len(table.Scope)-1])
		if neighbor < 0 {
			others = append(others, table)
			continue
		}
		r.words[neighbor] = &messages.RepairWord{Turn: bare.Turn, Value: bare.Value, Tables: append(r.words[neighbor].Tables, table)}
	}
	for neighbor, position := range s.surroundings().higher {
		if r.held[position] == bucket.Free {
			s.Send(higher[neighbor], r.words[neighbor])
		}
	}
	return others
}

// PeerRestarted implements standing.Step.
func (s *step) PeerRestarted(peer algorithm.ID) {
	r := s.current()
	if r == nil {
		return
	}
	if neighbor := slices.Index(s.Role.Neighbors[:s.Role.Higher], peer); neighbor >= 0 && r.words != nil {
		s.Send(peer, r.words[neighbor])
	}
	if index, isChild := s.ChildIndex(peer); isChild {
		s.tellChild(index)
	}
}

// Advance implements standing.Step. It builds the repair's tables once all that they need has come.
func (s *step) Advance() bool {
	r := s.current()
	if r == nil || r.sent != nil || r.awaited > 0 {
		return false
	}
	lower := s.surroundings().lower
	for r.told < len(lower) && s.IsCurrent(lower[r.told].GetTurn()) {
		r.told++
	}
	if !r.isFree() || r.told == len(lower) {
		s.build(r)
	}
	return false
}

func (s *step) build(r *repair) {
	// A broken hard constraint counts as Top, and this format has room for many, so that fewer is better.
	format := bucket.NewFormat(min(s.Top, valuation.Largest/mostViolations)*mostViolations+1, s.Worst)
	e, effort := s.NewElimination(format), int64(agentEffort)
	for _, tables := range r.tables {
		e.AddChild(tables)
		effort += tables.Effort
	}
	if r.isFree() {
		s.around.addTables(&e, format, r.held, min(s.Top, format.Top))
	}
	limit := min(mostEntries, s.Plan.Sizes[len(s.Plan.Sizes)-1].Limit)
	r.bucket = bucket.NewSheltered(format, s.Sizes, e.Own, limit, int(s.Note.Sheltered))
	if finished := e.Finish(r.bucket, true); !finished {
		return
	}
	if r.isFree() {
		e.Passed = s.tellNeighbors(e.Passed)
	}
	passed := len(e.Passed) + len(s.Role.Separator)
	effort += int64(len(s.around.constraints)*constraintEffort+passed/passedPerEffort) + r.bucket.Work()/standing.WorkPerEffort
	r.sent = &messages.RepairTables{Turn: s.Turn.Id, Tables: e.Passed, Constant: e.Constant, Exact: e.Exact, Effort: effort}
	if s.Root == nil {
		s.Send(s.Role.Parent, r.sent)
	} else {
		s.end(r.sent)
	}
}

// Choose implements standing.Source. It breaks ties at random, so that repairs wander among equally good assignments.
func (s *step) Choose(request *messages.TrialRequest) (standing.Choice, bool) {
	r := s.current()
	switch {
	case r == nil:
		return s.FollowTables(request.Context)
	case r.sent == nil:
		return standing.Choice{}, false
	case !r.isFree():
		return standing.Choice{Value: r.value()}, true
	}
	costs := make([]int64, s.Role.Size)
	r.bucket.Costs(request.Context, costs)
	s.CountChecks(r.bucket.Checks())
	least, value := slices.Min(costs), r.random.IntN(len(costs))
	for costs[value] != least {
		value = (value + 1) % len(costs)
	}
	return standing.Choice{Value: int32(value)}, true
}
