package cluster

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/cluster/internal/mesh"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/messages"
)

// peerPatience is how long another node of the job may be silent before the supervisor is told.
const peerPatience = 2 * time.Second

// tenant is one job on this node. Only the session's goroutine touches what has no guard.
type tenant struct {
	node    *Node
	session *wire.Session
	open    *messages.Open
	// part is what the node held when a job on the parts was opened. It is nil for other jobs.
	part *heldPart
	// offered is part, for the solve's next job to go on with: a reload must not end a solve that narrows.
	offered atomic.Pointer[heldPart]
	private privateJob
	log     *slog.Logger
	started time.Time
	ctx     context.Context
	stop    context.CancelFunc

	// The first deployment sets these.
	job    atomic.Pointer[messages.Job]
	keeper atomic.Pointer[actors.Keeper]
	// restarts belongs to the keeper's actor.
	restarts map[algorithm.ID]int

	routes      atomic.Pointer[routes]
	peers       map[mesh.Node]*mesh.Peer
	deployments uint32
	probe       uint64

	// early holds the envelopes that have come before their agents.
	earlyMutex sync.Mutex
	early      []arrival
	earlyBytes int64

	// reported holds, for each agent here, the work that the supervisor knows of.
	reported         map[algorithm.ID]agent.Load
	agents, messages atomic.Int64
	finished         bool
	// evaluated counts the assignments that the supervisor has asked about.
	evaluated int
	// narrowed counts the lists of kept values that it has asked about.
	narrowed int
}

func newTenant(n *Node, session *wire.Session, open *messages.Open) *tenant {
	t := &tenant{
		node: n, session: session, open: open, started: time.Now(),
		log:      n.log.With("job", wire.JobName(open.Job), "supervisor", session.Peer.Name),
		reported: map[algorithm.ID]agent.Load{}, restarts: map[algorithm.ID]int{},
	}
	t.ctx, t.stop = context.WithCancel(context.Background())
	return t
}

// run serves the supervisor until the session ends.
func (t *tenant) run() error {
	opened, err := t.offer()
	if err != nil {
		return err
	}
	t.session.Send(&messages.Note{Body: &messages.Note_Opened{Opened: opened}})
	ticker := time.NewTicker(wire.Beat)
	defer ticker.Stop()
	for {
		select {
		case <-t.session.Done():
			return t.session.Err()
		case <-ticker.C:
			t.pulse(false)
			if err := t.node.checkMemory(t); err != nil {
				return err
			}
		case note := <-t.session.Notes():
			if err := t.handle(note); err != nil {
				return &wire.Refusal{Reason: err.Error()}
			}
		}
	}
}

// offer takes up the node's part, if the job is one on the parts. The turn comes first, so that a job which has waited
// for it gets the newest part.
func (t *tenant) offer() (*messages.Opened, error) {
	opened := &messages.Opened{}
	if !t.open.Parts || t.node.options.Part == "" {
		return opened, nil
	}
	if t.saves() {
		if err := t.awaitTurn(); err != nil {
			return nil, err
		}
		opened.Saves, opened.Plan = true, t.leastPlan()
	}
	if t.offered.Load() == nil {
		if err := t.awaitReload(); err != nil {
			return nil, err
		}
		t.offered.Store(t.node.part.Load())
	}
	t.part = t.offered.Load()
	if t.open.Question {
		if err := t.assume(); err != nil {
			return nil, err
		}
	}
	opened.Part, opened.Version, opened.Stale = t.outline(), t.part.version, t.part.stale
	var err error
	if t.open.Resumes {
		opened.LastValues, err = t.lastValues()
	}
	return opened, err
}

func (t *tenant) handle(note *messages.Note) error {
	switch body := note.Body.(type) {
	case *messages.Note_Envelope:
		if body.Envelope.From != algorithm.Supervisor {
			return errors.New("a supervisor may not speak for an agent")
		}
		t.deliver(arrival{envelope: body.Envelope})
	case *messages.Note_Deploy:
		return t.deploy(body.Deploy)
	case *messages.Note_Probe:
		t.probe = body.Probe.GetNumber()
		t.pulse(false)
	case *messages.Note_Finish:
		t.finished = true
		t.stop()
		t.pulse(true)
	case *messages.Note_Evaluate:
		return t.evaluate(body.Evaluate)
	case *messages.Note_Save:
		if t.open.Question {
			return errors.New("a question saves no result")
		}
		if t.open.Private {
			return t.savePrivately(body.Save.GetPlan())
		}
		return t.save(body.Save)
	default:
		return fmt.Errorf("a node has no use for a %T", body)
	}
	return nil
}

func (t *tenant) evaluate(question *messages.Evaluate) error {
	if t.open.Private {
		return errors.New("a node answers no question about its part in a private job")
	}
	if question.Audit != nil && !t.open.Question {
		return errors.New("a node audits an assignment only in a question")
	}
	allowed := 1
	if t.open.Starts {
		allowed++
	}
	if len(question.Values) > 0 {
		t.evaluated++
	}
	if t.evaluated > allowed || t.part == nil {
		return errors.New("a node totals its part for one assignment of a job, and for its start, and no more")
	}
	if len(question.Kept) > 0 {
		t.narrowed++
	}
	if t.narrowed > 1 || len(question.Kept) > 0 && t.deployments > 0 {
		return errors.New("a node narrows its part once for a job, before the search")
	}
	answer, err := t.part.Evaluate(context.Background(), question)
	if err == nil {
		t.session.Send(&messages.Note{Body: &messages.Note_Evaluation{Evaluation: answer}})
	}
	return err
}

func (t *tenant) pulse(last bool) {
	pulse := &messages.Pulse{Deployments: t.deployments, Members: t.node.members.Members(), Last: last, Probe: t.probe}
	pulse.Awaited = t.node.turns.awaited(t)
	if keeper := t.keeper.Load(); keeper != nil {
		pulse.Rest = keeper.Rest()
	}
	for other, peer := range t.peers {
		if peer.Silence() > peerPatience {
			pulse.Unheard = append(pulse.Unheard, other.Address)
		}
	}
	for id, before := range t.reported {
		now := t.keeper.Load().Load(id)
		if now == before {
			continue
		}
		done := &messages.AgentLoad{Agent: id, Messages: now.Messages - before.Messages, Checks: now.Checks - before.Checks, Dropped: now.Dropped - before.Dropped}
		t.reported[id], pulse.Loads = now, append(pulse.Loads, done)
		t.messages.Add(done.Messages)
		t.node.counters.messages.Add(float64(done.Messages))
	}
	t.session.Send(&messages.Note{Body: &messages.Note_Pulse{Pulse: pulse}})
}

func (t *tenant) status() *messages.JobStatus {
	return &messages.JobStatus{
		Job: t.open.Job, Supervisor: t.session.Peer.Name, Algorithm: t.job.Load().GetAlgorithm(),
		Agents: int32(t.agents.Load()), Messages: t.messages.Load(), Seconds: time.Since(t.started).Seconds(),
	}
}

func (t *tenant) close() {
	t.stop()
	if keeper := t.keeper.Load(); keeper != nil {
		keeper.Close()
	}
	for _, peer := range t.peers {
		peer.Release()
	}
}
