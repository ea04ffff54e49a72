package lasting

import (
	"cmp"
	"container/heap"
	"context"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms/tree/dpop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/runtime/referee"
	"github.com/adopt/adopt/messages"
)

// top leaves room for any later cost, at 8 bytes for each entry of a table.
const top = valuation.Largest

// crew is the agents of one ordering, and the network between them.
type crew struct {
	books
	settings config.Settings
	seats    []seat
	due      turns
	// spent is the work since the last result.
	spent dcop.Metrics
}

// seat is one agent's place, with what it has last reported.
type seat struct {
	*dpop.Lasting
	crew         *crew
	depth, value int32
	share        int64
	// rising and falling say that a turn is due.
	rising, falling bool
}

// newCrew returns agents that hold no constraint yet.
func newCrew(ctx context.Context, task Task) (*crew, error) {
	chosen, operator := dpop.Algorithm(), valuation.Sum()
	chosen.Ordering = algorithm.TreeOrGraph // which gives up early on a wide graph
	plan, err := referee.NewPlan(job.Local{Problem: task.Problem}.Outline(), task.Settings, chosen, operator)
	if err != nil {
		return nil, ErrUnfit
	}
	plan.Job.Top = top
	if err := plan.Order(ctx); err != nil || plan.Forest.Spanning {
		return nil, cmp.Or(ctx.Err(), ErrUnfit)
	}
	opened, err := job.Open(plan.Job, chosen, operator)
	if err != nil || dpop.Admit(opened, largestTable) != nil {
		return nil, ErrUnfit
	}
	c := &crew{books: newBooks(task, plan.Outline), settings: task.Settings, seats: make([]seat, len(plan.Roles))}
	for id, role := range plan.Roles {
		// Any of the separator may come to be a neighbour.
		role.Neighbors, role.NeighborSizes, role.Higher = role.Separator, role.SeparatorSizes, int32(len(role.Separator))
		s := &c.seats[id]
		*s = seat{crew: c, depth: plan.Forest.Depth[id], Lasting: dpop.NewLasting(algorithm.Setup{Job: opened, Runtime: outlet{s}, Role: role})}
		s.Start()
		c.wakeRising(s)
	}
	return c, nil
}

// settle gives turns until no message is under way.
func (c *crew) settle(ctx context.Context) error {
	for count := 1; len(c.due) > 0; count++ {
		if err := limits.Poll(ctx, count); err != nil {
			return err
		}
		next := heap.Pop(&c.due).(turn)
		if next.rank < 0 {
			next.seat.rising = false
		} else {
			next.seat.falling = false
		}
		next.seat.Flush()
	}
	return nil
}

// wakeRising gives a turn to an agent whose table is outdated. These come first and from the bottom up, and then
// the others from the top down, so that no agent needs more than one of each.
func (c *crew) wakeRising(s *seat) {
	if !s.rising {
		s.rising = true
		heap.Push(&c.due, turn{-1 - s.depth, s})
	}
}

func (c *crew) wakeFalling(s *seat) {
	if !s.falling {
		s.falling = true
		heap.Push(&c.due, turn{s.depth, s})
	}
}

// outlet implements algorithm.Runtime for one seat.
type outlet struct{ seat *seat }

func (o outlet) Send(to algorithm.ID, message algorithm.Message) {
	from, c := o.seat, o.seat.crew
	switch message := message.(type) {
	case *messages.Bounds:
		from.share = message.Lower
		return
	case *messages.Choice:
		from.value = message.Value
		return
	case *messages.Util:
		c.wakeRising(&c.seats[to])
	default:
		c.wakeFalling(&c.seats[to])
	}
	c.spent.Messages++
	c.seats[to].Receive(from.Role.Id, message)
}

func (o outlet) CountChecks(checks int) { o.seat.crew.spent.Checks += int64(checks) }

func (outlet) Parallel(tasks int, work func(task int)) bool {
	for task := range tasks {
		work(task)
	}
	return true
}

func (outlet) Now() int64 { return 0 }

func (outlet) WakeAt(int64) {}

type turn struct {
	rank int32
	seat *seat
}

// turns implements heap.Interface, with the least rank first.
type turns []turn

func (t turns) Len() int           { return len(t) }
func (t turns) Less(i, j int) bool { return t[i].rank < t[j].rank }
func (t turns) Swap(i, j int)      { t[i], t[j] = t[j], t[i] }
func (t *turns) Push(next any)     { *t = append(*t, next.(turn)) }

func (t *turns) Pop() any {
	last := (*t)[len(*t)-1]
	*t = (*t)[:len(*t)-1]
	return last
}
