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
	"github.com/adopt/adopt/internal/algorithms/tree/search"
	"github.com/adopt/adopt/internal/algorithms/tree/shift"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// Work is counted in words of a table, each of which takes about a nanosecond.
const (
	// A question takes workPerQuestion, and for each of the agent's values workPerValue and one for each two constraints.
	workPerQuestion, workPerValue = 40, 2
	// It costs as much again for each longContext variables of a separator.
	longContext = 16
	// The first round is as large as it can be while it costs about as much as starting the agents.
	firstWork, firstWorkPerAgent = 60_000, 300
	firstLimit                   = 64
	// Limits are tried at limitFactor times the last, and near the memory's end at ever finer ones, down to finestFactor.
	limitFactor, finestFactor = 4, 1.2
	// A round is worth having if it costs so many times the one before.
	growth     = 3
	tableHaste = 2
	// firstRepair is the effort after which a problem counts as hard enough for annealing and repairs.
	// From wideContexts at one agent on, it counts as that at once, and a proof must show that it is in reach.
	firstRepair  = 200_000
	wideContexts = 1 << 72
	// A new start costs about so much effort for each constraint, and leastNarrowing in any case.
	narrowingPerConstraint, leastNarrowing = 20, 10_000
	leastQuota                             = 64
	// tableFraction is that of the memory which tables may take. Caches get the rest.
	tableFraction = 0.75
	// Questions in flight fill batches in one process, and hide delay in a cluster. Their frames may take
	// frameMemory, and one byte in frameRatio of the budget besides, or slowFrames times that on slow links.
	localConcurrency, clusterConcurrency, slowConcurrency = 512, 2048, 32_768
	frameMemory, frameRatio, slowFrames                   = 4 << 20, 8, 12

	// Level 0 shifts for fewestShifts to mostFirstShifts iterations, if that stays within firstShiftWork, which keeps the first
	// assignment from coming late. Each of up to mostLevels further levels doubles the iterations.
	fewestShifts, mostFirstShifts, firstShiftWork, mostLevels = 6, 12, 30_000_000, 8
	// Shifting may use shiftMemory whatever the budget, and one byte in shiftRatio of the budget besides. So may packing.
	shiftMemory, shiftRatio = 8 << 20, 8
	// Packing begins once the effort so far is one in packingHaste of what its first level takes.
	packingHaste = 4

	// Links are slow once a pass through the tree waits for slowPass. A search takes about passesPerSearch of them.
	slowPass        = 20 * time.Millisecond
	passesPerSearch = 8
	// byteWork is what sending a byte of a table is taken to cost: about 200 megabits a second.
	byteWork = 40
)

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

// prepare plans the shifts and the rounds of tables, so that the largest still fits the memory.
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
	if exact.bytes <= p.memory*tableFraction && p.price(exact) <= growth*p.cheap {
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
		p.plan.NarrowingEffort = leastNarrowing + narrowingPerConstraint*int64(len(shape.Scopes)) + int64(passesPerSearch*float64(shape.Pass)/standing.WorkPerEffort)
	}
	if err := p.planRounds(ctx); err != nil {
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
		cheap: firstWork + firstWorkPerAgent*float64(len(shape.Roles)),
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
	// Whatever saves passes is cheap beside them: tables that are large from the start, and sweeps that do not stop early.
	p.cheap += passesPerSearch * float64(shape.Pass) / growth
	if shape.Pass >= slowPass {
		p.plan.Slow, p.plan.Concurrency = true, slowConcurrency
		p.plan.FirstRepair = int64(passesPerSearch * float64(shape.Pass) / standing.WorkPerEffort)
	}
	p.plan.Starts = slices.ContainsFunc(shape.Roles, func(role *messages.Role) bool { return role.Start != nil })
	return p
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

// price is a round's work, with that of sending its tables over slow links.
func (p *planner) price(round forecast) float64 {
	if p.plan.Slow {
		return round.work + byteWork*round.bytes
	}
	return round.work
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
	kept := shifts.FixedBytes + first<<p.plan.ShiftLevels*shifts.IterationBytes
	p.memory = max(0, p.memory-float64(max(0, kept-shiftMemory)))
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

func (p *planner) planRounds(ctx context.Context) error {
	rounds, err := p.affordable(ctx, p.memory*tableFraction)
	if err != nil {
		return err
	}
	rounds = p.worthwhile(rounds)
	for _, round := range rounds {
		cacheBytes := max(0, p.memory-round.bytes) / max(1, round.caches)
		effort := p.price(round) / standing.WorkPerEffort / tableHaste
		p.plan.Sizes = append(p.plan.Sizes, &messages.TableSize{Limit: round.limit, Effort: int64(effort), CacheBytes: int64(cacheBytes)})
	}
	frames := (frameMemory + p.memory/frameRatio) / max(1, rounds[0].frameBytes)
	if p.plan.Slow {
		frames *= slowFrames
	}
	p.plan.Concurrency = int32(min(float64(p.plan.Concurrency), frames))
	if p.plan.Slow {
		p.plan.LeastQuota = max(leastQuota, search.QuotaPerQuestion*int64(p.plan.Concurrency))
	}
	return nil
}

// affordable forecasts ever larger rounds, up to the one that is exact or the last that fits. There is always one.
func (p *planner) affordable(ctx context.Context, memory float64) ([]forecast, error) {
	first, err := p.forecast(ctx, firstLimit)
	if err == nil && (memory == 0 || first.bytes > memory) {
		least, err := p.forecast(ctx, 1)
		return []forecast{least}, err
	}
	rounds := []forecast{first}
	for factor := float64(limitFactor); err == nil && factor > finestFactor; {
		last := rounds[len(rounds)-1]
		if last.channels == 0 {
			break
		}
		var next forecast
		next, err = p.forecast(ctx, int64(float64(last.limit)*factor))
		if next.bytes <= memory {
			rounds = append(rounds, next)
		} else {
			factor = math.Sqrt(factor)
		}
	}
	return rounds, err
}

// worthwhile keeps the last round, and before it each that costs much less than the next, back to a cheap one.
func (p *planner) worthwhile(rounds []forecast) []forecast {
	kept := []forecast{rounds[len(rounds)-1]}
	for _, round := range slices.Backward(rounds) {
		if next := p.price(kept[len(kept)-1]); next > p.cheap && p.price(round)*growth <= next {
			kept = append(kept, round)
		}
	}
	slices.Reverse(kept)
	return kept
}
