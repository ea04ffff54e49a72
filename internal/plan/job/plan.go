package job

import (
	"context"
	"errors"
	"time"

	"google.golang.org/protobuf/types/known/anypb"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/messages"
)

// Settings is what a plan needs to know of a solve's settings.
type Settings struct {
	Order      string
	Seed       uint64
	Parameters map[string]string
	ErrorBound ErrorBound
	// Memory is the budget in bytes of each process.
	Memory    int64
	Clustered bool
	// Delay is the measured time from one node to another.
	Delay time.Duration
}

// ErrorBound is how far from the optimum a result may be: a cost, or a percentage of the optimum's magnitude.
type ErrorBound struct {
	Amount  float64
	Percent bool
}

// Plan is how a problem will be solved.
type Plan struct {
	*Outline
	Settings  Settings
	Operator  valuation.Operator
	Algorithm algorithm.Algorithm
	Scale     *scale.Scale
	Job       *messages.Job
	// Sums lists the agents of each sum that the agents get as such, and FirstSums the id of the first for each of
	// Outline.Summed. Both are nil if they get tables, whose scopes the graph then has.
	Sums      [][]int32
	FirstSums []int32
	// Kept says which of the whole problem's values the outline has.
	Kept Kept
	// Order sets these two.
	Forest *ordering.Forest
	Roles  []*messages.Role

	// earlier is the result of the search that this one refines, or else the start if there is one.
	// next is the search that refines this one.
	earlier dcop.Result
	next    *Refinement
	// start holds the values to begin with, if any, and changing is set if leaving them costs something.
	start    []int32
	changing *Changing
}

// NewPlan chooses the scale of costs, and the form of sums.
func NewPlan(outline *Outline, settings Settings, chosen algorithm.Algorithm, operator valuation.Operator) (*Plan, error) {
	units, err := scale.Choose(outline.Survey, outline.Maximize, operator.Name, outline.Limit)
	if err != nil {
		return nil, err
	}
	job := &messages.Job{
		Algorithm: chosen.Name, Parameters: settings.Parameters, Aggregate: operator.Name, Seed: settings.Seed,
		Top: units.Top, Agents: int32(len(outline.Domains)),
	}
	p := &Plan{Outline: outline, Settings: settings, Operator: operator, Algorithm: chosen, Scale: units, Job: job}
	if err := p.planSums(); err != nil {
		return nil, err
	}
	return p, nil
}

// Order gives each agent its role, from the graph's shape alone, and lets the algorithm prepare.
func (p *Plan) Order(ctx context.Context) error {
	forest, err := p.arrange(ctx)
	if err != nil {
		return err
	}
	roles, err := newRoles(ctx, p.Graph, forest, p.Algorithm.Ordering == algorithm.Chain && !forest.Spanning)
	if err != nil {
		return err
	}
	for id, value := range p.start {
		if value >= 0 {
			roles[id].Start = &p.start[id]
		}
	}
	if err := p.prepare(ctx, forest, roles); err != nil {
		return err
	}
	p.Forest, p.Roles = forest, roles
	return nil
}

func (p *Plan) arrange(ctx context.Context) (*ordering.Forest, error) {
	if len(p.Sums) > 0 {
		return ordering.Spanning(ctx, p.Graph.With(p.Sums))
	}
	order, seed := p.Settings.Order, p.Settings.Seed
	var forest *ordering.Forest
	var err error
	switch p.Algorithm.Ordering {
	case algorithm.Graph:
		return ordering.Spanning(ctx, p.Graph)
	case algorithm.Chain:
		return ordering.Chain(ctx, p.Graph, order, seed)
	case algorithm.Tree:
		forest, err = ordering.Tree(ctx, p.Graph, order, seed)
	default:
		forest, err = ordering.UsefulTree(ctx, p.Graph, order, seed)
		if errors.Is(err, ordering.ErrTooWide) {
			return ordering.Spanning(ctx, p.Graph)
		}
	}
	if err != nil || order != ordering.Auto || p.Homes == nil {
		return forest, err
	}
	return ordering.Shallow(ctx, p.Graph, forest, ordering.Network{Homes: p.Homes, Delay: p.Settings.Delay}, seed)
}

// pass is Shape.Pass. Where agents are placed to fit the tree, a path crosses between nodes only a few times.
func (p *Plan) pass(forest *ordering.Forest) time.Duration {
	crossings := 2
	if p.Homes != nil {
		crossings = forest.Crossings(p.Homes)
	}
	return time.Duration(crossings) * p.Settings.Delay
}

func (p *Plan) prepare(ctx context.Context, forest *ordering.Forest, roles []*messages.Role) error {
	if p.Algorithm.Prepare == nil {
		return nil
	}
	opened, err := Open(p.Job, p.Algorithm, p.Operator)
	if err != nil {
		return err
	}
	prepared, err := p.Algorithm.Prepare(ctx, opened, algorithm.Shape{
		Roles: roles, Preorder: forest.Preorder, Depth: forest.Depth, Scopes: p.Graph.Scopes, Sums: p.Sums, Owners: p.Owners,
		Memory: p.Settings.Memory, Clustered: p.Settings.Clustered, Pass: p.pass(forest), Spanning: forest.Spanning,
		Owned: p.Homes != nil, Homes: p.Homes, Narrowing: p.narrows(),
	})
	if err != nil {
		return err
	}
	for id, note := range prepared.Notes {
		if roles[id].Note, err = pack(note); err != nil {
			return err
		}
	}
	p.Job.Plan, err = pack(prepared.Common)
	return err
}

// Open returns a job as its algorithm's machines see it.
func Open(job *messages.Job, chosen algorithm.Algorithm, operator valuation.Operator) (*algorithm.Job, error) {
	parameters, err := chosen.ParseParameters(job.Parameters)
	if err != nil {
		return nil, err
	}
	plan, err := Unpack(job.Plan)
	if err != nil {
		return nil, err
	}
	return &algorithm.Job{
		Agents: job.Agents, Top: job.Top, Operator: operator, Seed: job.Seed, Parameters: parameters, Plan: plan,
		Lossy: job.Lossy, Crashing: job.Faults.GetCrash() > 0,
	}, nil
}

func pack(message algorithm.Message) (*anypb.Any, error) {
	if message == nil {
		return nil, nil
	}
	return anypb.New(message)
}

// Unpack returns a job's plan or a role's note, which is nil if there is none.
func Unpack(packed *anypb.Any) (algorithm.Message, error) {
	if packed == nil {
		return nil, nil
	}
	return packed.UnmarshalNew()
}
