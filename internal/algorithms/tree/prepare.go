package tree

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/dpop"
	"github.com/adopt/adopt/internal/algorithms/tree/pack"
	"github.com/adopt/adopt/internal/algorithms/tree/price"
	"github.com/adopt/adopt/internal/algorithms/tree/shift"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// Work is counted in words of a table, each of which takes about a nanosecond.

// A question takes workPerQuestion, and for each of the agent's values workPerValue and one for each two constraints.
// It takes as much again for each longContext variables of a separator. These are measured.
const workPerQuestion, workPerValue, longContext = 40, 2, 16

// Starting the agents takes about startWork, and startWorkPerAgent for each. Saving less than that would not be noticed.
const startWork, startWorkPerAgent = 60_000, 300

// firstRepair is the effort after which a problem counts as hard enough for annealing and repairs.
// Sooner they slow easy proofs down, and later the search works longer against a poor plan.
const firstRepair = 200_000

// From wideContexts at one agent on, plans come at once, and a proof must show that it is in reach.
// Fewer would starve proofs that tables and caches do bring off.
const wideContexts = 1 << 72

// A new start takes about narrowingPerConstraint, so narrowing waits for as much effort.
const narrowingPerConstraint = 20

// leastQuota is that of the first turn. More is wasted on an easy problem, and less takes further turns.
const leastQuota = 64

// Questions in flight fill batches in one process, and hide delay in a cluster. More of them turn out to be needless.
const localConcurrency, clusterConcurrency, slowConcurrency = 512, 2048, 32_768

// Level 0 shifts for fewestShifts to mostFirstShifts iterations. Fewer make the first tables weak, and more are wasted on
// a problem that those tables solve.
const fewestShifts, mostFirstShifts = 6, 12

// firstShiftWork bounds level 0 all the same, which keeps the first assignment from coming late.
const firstShiftWork = 30_000_000

// Each of up to mostLevels further levels doubles the iterations. Room for the last is taken from the tables.
const mostLevels = 8

// Shifting may use shiftMemory whatever the budget, and one byte in shiftRatio of the budget besides. So may packing.
const shiftMemory, shiftRatio = 8 << 20, 8

// Packing may begin once the effort so far is one in packingHaste of what its first level takes.
// Where cliques matter nothing else helps, and where they do not, the level is lost.
const packingHaste = 4

// Links are slow once a pass through the tree waits for slowPass. Saving passes then matters more than saving work.
const slowPass = 20 * time.Millisecond

// passesPerSearch is about what a search takes, and so what it is worth to avoid one.
const passesPerSearch = 8

// planner plans a job from the problem's shape alone.
type planner struct {
	*forecaster
	job  *algorithm.Job
	plan *messages.TreePlan
	// memory is what is left for tables and caches.
	memory float64
	// cheap is the work that is not worth saving.
	cheap float64
}

// prepare plans the shifts and the sizes of tables, so that the largest still fits the memory.
func prepare(ctx context.Context, job *algorithm.Job, shape algorithm.Shape) (algorithm.Plan, error) {
	if len(shape.Sums) > 0 {
		return price.Prepare(job, shape)
	}
	if shape.Spanning {
		return prepareTreeless(job, shape), nil
	}
	if len(shape.Roles) == 0 {
		return dpop.Plan(1), nil
	}
	p := newPlanner(job, shape)
	exact := p.exact()
	if exact.bytes <= p.memory*tableFraction && p.workOf(exact) <= growth*p.cheap {
		return prepareExact(p.forecaster, exact.limit), nil
	}
	p.plan.Wide = slices.Max(p.widest) >= wideContexts
	if p.plan.Wide {
		p.plan.FirstRepair = 0
	}
	if job.Operator.Name == algorithm.Sum {
		p.planShifts(exact.work)
		p.planPacking()
	}
	if shape.Narrowing {
		p.plan.NarrowingEffort = narrowingPerConstraint*int64(len(shape.Scopes)) + p.delayEffort()
	}
	if err := p.planSizes(ctx); err != nil {
		return algorithm.Plan{}, err
	}
	return algorithm.Plan{Common: p.plan, Notes: Notes(shape)}, nil
}

func prepareTreeless(job *algorithm.Job, shape algorithm.Shape) algorithm.Plan {
	plan := &messages.TreePlan{}
	// Shifts are its only lower bound, so there is one iteration however large the problem.
	if shifts := shift.Foresee(shape); job.Operator.Name == algorithm.Sum {
		plan.Shifts = int32(min(max(firstShiftWork/max(shifts.Work, 1), 1), fewestShifts))
	}
	return algorithm.Plan{Common: plan, Notes: Notes(shape)}
}

func newPlanner(job *algorithm.Job, shape algorithm.Shape) *planner {
	p := &planner{
		forecaster: newForecaster(job, shape), job: job, memory: float64(shape.Memory),
		plan:  &messages.TreePlan{FirstRepair: firstRepair, LeastQuota: leastQuota, Concurrency: localConcurrency},
		cheap: startWork + startWorkPerAgent*float64(len(shape.Roles)),
	}
	p.plan.QuestionEffort = p.questionEffort()
	if shape.Clustered {
		// A table that crosses the network is held by both ends, and a question that does so takes longer.
		p.memory /= 2
		p.plan.QuestionEffort *= 2
	}
	// Crashes strike by the message, so fuller batches let an agent get more done in its life.
	if shape.Clustered || job.Crashing {
		p.plan.Concurrency = clusterConcurrency
	}
	// Whatever saves passes is cheap beside them: tables that are large from the start, and turns that do not stop early.
	p.cheap += passesPerSearch * float64(shape.Pass) / growth
	if shape.Pass >= slowPass {
		p.plan.Slow, p.plan.Concurrency = true, slowConcurrency
		p.plan.FirstRepair = p.delayEffort()
	}
	p.plan.Starts = slices.ContainsFunc(shape.Roles, func(role *messages.Role) bool { return role.Start != nil })
	return p
}

// delayEffort is the effort that takes as long as a search waits for the network.
func (p *planner) delayEffort() int64 {
	return passesPerSearch * int64(p.Pass) / standing.WorkPerEffort
}

// questionEffort goes by the agents with about the most contexts, near which the search is busiest.
func (p *planner) questionEffort() float32 {
	const nearRatio = 64
	var work, linked float32
	most := slices.Max(p.contexts)
	for id, role := range p.Roles {
		linked += float32(len(role.Separator))
		if p.contexts[id] >= most/nearRatio {
			work = max(work, workPerQuestion+float32(role.Size)*(workPerValue+float32(role.Higher)/2))
		}
	}
	return max(1, work/standing.WorkPerEffort, linked/float32(len(p.Roles))/longContext)
}

func (p *planner) planShifts(exactWork float64) {
	shifts := shift.Foresee(p.Shape)
	room := shiftMemory + p.Memory/shiftRatio - shifts.FixedBytes
	if shifts.Work == 0 || room < shifts.IterationBytes {
		return
	}
	affordable := min(room/shifts.IterationBytes, shift.MostIterations)
	// The wider the problem, the more a tighter bound is worth: 9 iterations at 2^30 entries.
	wanted := min(max(fewestShifts, int64(math.Pow(math.Log2(exactWork)/10, 2))), mostFirstShifts)
	work := shifts.Work + 2*int64(p.Pass)
	first := min(wanted, firstShiftWork/work, affordable)
	if first == 0 && p.plan.Wide {
		first = 1
	}
	if first == 0 {
		return
	}
	for p.plan.ShiftLevels < mostLevels && first<<(p.plan.ShiftLevels+1) <= affordable {
		p.plan.ShiftLevels++
	}
	p.plan.Shifts, p.plan.ShiftEffort = int32(first), int64(float64(first*work)/standing.WorkPerEffort)
	bytes := shifts.FixedBytes + first<<p.plan.ShiftLevels*shifts.IterationBytes
	p.memory = max(0, p.memory-float64(max(0, bytes-shiftMemory)))
}

// planPacking leaves slow links out, where its many exchanges would each wait for the delay.
func (p *planner) planPacking() {
	packed := pack.Foresee(p.job.Top, p.Shape)
	if p.plan.Slow || packed.Messages == 0 || packed.Bytes > shiftMemory+p.Memory/shiftRatio {
		return
	}
	p.plan.PackingEffort = (standing.MessageEffort*packed.Messages + packed.Exchanges*int64(p.Pass)/standing.WorkPerEffort) / packingHaste
	p.memory = max(0, p.memory-float64(max(0, packed.Bytes-shiftMemory)))
}
