package shift

import (
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/messages"
)

const name = "shift"

// MostIterations is far above what a plan has, and still makes only small allocations.
const MostIterations = 1 << 16

// A further level comes at once if it promises to close one in leadingRatio of the gap above the shifts' bound.
// More haste shifts problems that a search would have solved sooner, and less searches on weak tables.
const leadingRatio = 6

// A level that promises less than one in payingRatio of that gap is not offered, as it throws the search's caches away.
// As much of the bound itself also makes it come at once: the gap may be small only because the plan is good.
const payingRatio = 32

// Kind describes the step.
func Kind() standing.Kind {
	return standing.Kind{
		Name: name, Applies: func(a *standing.Agent) bool { return a.Plan.Shifts > 0 && standing.HasTables(a) },
		New: newStep, Eager: true, Owns: Owns, Supersedes: standing.Both[*messages.ShiftFloor],
	}
}

// step shifts as far as the agent's edition says.
type step struct {
	*Levels
	agent *standing.Agent
	// lead is nil unless the agent is a root.
	lead *lead
}

type lead struct {
	// sum is the component's for the level that the last run has ended at, or nil.
	sum *messages.ShiftFloor
	// promise is what the next level is expected to add to the bound.
	promise int64

	// effort is that of the present run. One that asks for a further level is raising, from the tables' bound before.
	running, raising bool
	effort, before   int64
}

func newStep(a *standing.Agent) standing.Step {
	s := &step{Levels: NewLevels(a.Setup, int(a.Plan.Shifts)), agent: a}
	if a.Root != nil {
		s.lead = &lead{}
	}
	return s
}

// Advance implements standing.Step.
func (s *step) Advance() bool {
	a := s.agent
	if a.Shifted == nil {
		if done := s.Levels.Advance(int(a.Edition.Shifts)); !done {
			return false
		}
		shifted := a.Setup
		shifted.Held = s.Constraints()
		a.Shifted = &standing.Shifted{Constraints: shifted.LowestConstraints()}
		a.Stir()
	}
	if sum := s.Sum(a.Edition.Shifts); sum != nil && s.lead != nil && s.lead.running {
		s.end(sum)
	}
	return false
}

// isBehind is true before the first level, and once its children have brought a restarted root to a later one.
func (s *step) isBehind() bool {
	return s.lead.sum == nil || s.lead.sum.Level != s.agent.Edition.Shifts
}

// Offer implements standing.Leader.
func (s *step) Offer() (schedule.Offer, bool) {
	if s.isBehind() {
		return schedule.Offer{Priority: schedule.Chore}, true
	}
	root, offer := s.agent.Root, schedule.Offer{Effort: s.nextEffort()}
	gap := root.Upper - root.Shifts
	if !s.agent.Plan.Slow && s.lead.promise > min(gap/leadingRatio, max(gap, root.Shifts)/payingRatio) {
		offer.Priority = schedule.Now
	}
	return offer, s.lead.promise > 0 && (offer.Priority == schedule.Now || s.lead.promise > gap/payingRatio)
}

// nextEffort is that of the next level, with the tables that must then be built again.
func (s *step) nextEffort() int64 {
	return s.agent.Plan.ShiftEffort<<s.agent.Edition.Shifts + s.agent.Size().Effort
}

// Begin implements standing.Leader.
func (s *step) Begin(int64) {
	a, l := s.agent, s.lead
	l.running, l.raising, l.effort = true, !s.isBehind(), a.Plan.ShiftEffort
	if l.raising {
		l.effort, l.before = s.nextEffort(), a.Sent.Constant
		a.Root.Ask(&messages.BoundRequest{Edition: standing.Edition{Shifts: a.Edition.Shifts + 1, Size: a.Edition.Size}.Message()})
	}
}

// end waits for the tables of a further level, since those show what it has gained.
func (s *step) end(sum *messages.ShiftFloor) {
	a, l := s.agent, s.lead
	if l.raising && a.Sent == nil {
		return
	}
	l.running, l.sum, l.promise = false, sum, 0
	a.Root.Shifts = sum.Least
	a.Root.Raise(sum.Least)
	if sum.Level < a.Plan.ShiftLevels {
		// Each iteration gains less than the last, so the next level is taken to gain half as much for each.
		rise := min(sum.Least-sum.Floor, valuation.Largest/MostIterations)
		l.promise = rise * int64(a.Plan.Shifts<<sum.Level) / 2
	}
	if l.raising {
		a.Root.Raise(a.Sent.Constant)
		l.promise = min(l.promise, a.Sent.Constant-l.before) // large tables may have had most of that already
	}
	a.Root.End(l.effort)
}

// Gap implements standing.Judge.
func (s *step) Gap() (*messages.Gap, int64) {
	sum := s.lead.sum
	if sum == nil {
		return nil, 0
	}
	return &messages.Gap{Step: name, Level: sum.Level, Amount: s.agent.Root.Upper - sum.Floor}, sum.Floor
}

// RulesOut implements standing.Judge. A gap holds only for the excesses of its own level.
func (s *step) RulesOut(gap *messages.Gap, value int32) bool {
	resting := s.agent.Shifted != nil && s.agent.Edition.Shifts == gap.Level
	return resting && s.Excess()[value] >= gap.Amount
}
