package actors

import (
	"runtime/debug"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/generate"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/dispatch"
	"github.com/adopt/adopt/internal/runtime/referee"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

// BenchmarkProtection solves each problem with and without the agent shell, in turns so that both meet the
// same noise, and reports the medians. Reading, ordering and dealing shares are left out of both.
func BenchmarkProtection(b *testing.B) {
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // as the command line does
	for _, c := range []struct {
		algorithm string
		variables int
	}{{"adopt-tree", 18}, {"adopt-tree", 40}, {"adopt-tree", 55}, {"adopt", 16}, {"synchbb", 18}} {
		b.Run(c.algorithm+"/n="+strconv.Itoa(c.variables), func(b *testing.B) {
			r := newRace(b, c.algorithm, c.variables)
			var bare, protected []time.Duration
			for b.Loop() {
				bareTime, bareCost := r.run(r.spawnBare)
				protectedTime, cost := r.run(r.spawnProtected)
				if cost != bareCost {
					b.Fatalf("the optimum is %d with protection and %d without", cost, bareCost)
				}
				bare, protected = append(bare, bareTime), append(protected, protectedTime)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(medianMilliseconds(bare), "bare-ms")
			b.ReportMetric(medianMilliseconds(protected), "protected-ms")
			b.ReportMetric(100*(medianMilliseconds(protected)/medianMilliseconds(bare)-1), "overhead-%")
		})
	}
}

func medianMilliseconds(times []time.Duration) float64 {
	slices.Sort(times)
	return times[len(times)/2].Seconds() * 1000
}

// race is a job that can be run either way.
type race struct {
	*testing.B
	plan    *job.Plan
	program *agent.Program
	shares  []*messages.Share // in the order of starting
}

// spawner starts the agents from the supervisor's actor, and returns what takes the supervisor's messages.
type spawner func(*variable, actor.Context, *referee.Referee) actor.Actor

func newRace(b *testing.B, name string, variables int) race {
	must := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	problem, err := generate.Class{Name: generate.Coloring, Variables: variables, Density: 3, Values: 3}.Generate(b.Context(), 1)
	must(err)
	chosen, err := algorithms.BuiltIn().Choose(algorithms.Wanted{Name: name, Operator: algorithm.Sum})
	must(err)
	plan, shares, err := sim.Prepare(b.Context(), problem, config.Default(), chosen)
	must(err)
	program, err := agent.NewProgram(plan.Job, chosen, plan.Operator)
	must(err)
	r := race{B: b, plan: plan, program: program}
	for _, id := range slices.Backward(plan.Forest.Preorder) {
		r.shares = append(r.shares, shares[id])
	}
	return r
}

func (r race) run(spawn spawner) (elapsed time.Duration, cost int64) {
	started := time.Now()
	h, judge, proved := newHost(r.Context(), r.program, hostOptions{}), referee.New(r.plan), make(chan struct{})
	end := sync.OnceFunc(func() { close(proved) })
	var self actor.Actor
	top := h.newVariable()
	h.spawnTop(actor.ReceiveFunc(func(ctx actor.Context) {
		if self == nil {
			self = spawn(top, ctx, judge)
		} else if self.Receive(ctx); judge.Proved() {
			end()
		}
	}), &top.Mailbox)
	<-proved
	h.Close()
	_, cost = judge.Bounds()
	return time.Since(started), cost
}

func (r race) spawnProtected(top *variable, ctx actor.Context, judge *referee.Referee) actor.Actor {
	top.register(algorithm.Supervisor, judge.Build, 0)
	top.start()
	if err := (&parent{host: top.host}).spawnShares(ctx, r.shares, 0); err != nil {
		r.Error(err)
	}
	return top
}

func (r race) spawnBare(top *variable, ctx actor.Context, judge *referee.Referee) actor.Actor {
	h, mailboxes := top.host, make([]*dispatch.Mailbox, len(r.shares)+1)
	newActor := func(id algorithm.ID, build agent.Builder) actor.Actor {
		return &bareActor{host: h, id: id, build: build, mailboxes: mailboxes}
	}
	mailboxes[0] = &top.Mailbox
	for _, share := range r.shares {
		id, box := share.Role.Id, &dispatch.Mailbox{}
		mailboxes[id+1] = box
		if _, err := ctx.SpawnNamed(h.props(newActor(id, r.program.Builder(share)), box), strconv.Itoa(int(id))); err != nil {
			r.Error(err)
		}
	}
	for _, share := range r.shares {
		mailboxes[share.Role.Id+1].Release()
	}
	self := newActor(algorithm.Supervisor, judge.Build)
	self.Receive(ctx)
	return self
}
