package actors

import (
	"context"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/remote/client"
	"github.com/adopt/adopt/internal/remote/privatesolve"
	"github.com/adopt/adopt/internal/runtime/referee"
)

func (r *run) solvePrivately(ctx context.Context, problem *dcop.Problem) (*dcop.Result, error) {
	if problem != nil {
		return nil, &dcop.InputError{Cause: "a private solve takes no file: the problem is the union of the nodes' parts"}
	}
	return privatesolve.Solve(ctx, privateJobs{r})
}

// privateJobs implements privatesolve.Supervisor, with a supervisor actor for each job.
type privateJobs struct{ *run }

func (p privateJobs) Connect(ctx context.Context, addresses []string) (*client.Fleet, error) {
	if len(addresses) > 0 {
		p.settings.Cluster = slices.Compact(slices.Sorted(slices.Values(slices.Concat(p.settings.Cluster, addresses))))
	}
	err := p.connect(ctx)
	return p.fleet, err
}

func (p privateJobs) Plan(union *parts.Union) (_ *job.Plan, err error) {
	p.united = union
	p.plan, err = referee.NewPlan(&union.Outline, p.settings, p.chosen, p.operator)
	return p.plan, err
}

func (p privateJobs) Run(ctx context.Context, messages int64, tend func(privatesolve.Running) error) (*referee.Referee, error) {
	p.planned = messages
	err := p.supervise(ctx, privateCrew{&remote{run: p.run, union: p.united}, tend})
	return p.referee, err
}

func (p privateJobs) Abandon() {
	p.spent = p.effort().Metrics
	p.spent.Restarts++
	p.referee, p.annotate = nil, nil
}

func (p privateJobs) Result(ctx context.Context) *dcop.Result {
	result := p.effort()
	result.Status = p.stoppedBy(ctx)
	return result
}

func (p privateJobs) Warn(message string) { p.warn(message) }

func (p privateJobs) effort() *dcop.Result {
	result := &dcop.Result{Algorithm: p.chosen.Name}
	if p.referee != nil {
		p.measure(result)
	}
	addMetrics(&result.Metrics, p.spent)
	return result
}

// privateCrew is the crew of one private job.
type privateCrew struct {
	*remote
	tendJob func(privatesolve.Running) error
}

func (c privateCrew) tend(s *supervisor) error {
	return c.tendJob(privatesolve.Running{Deployment: c.deployment, Referee: c.referee, SupervisorRests: !s.self.agent.Waiting()})
}
