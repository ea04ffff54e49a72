// Package client is a supervisor's side of a cluster: its sessions with the nodes, and where its agents live.
// It opens every connection itself, so it needs no address of its own.
package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/remote/identity"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/messages"
)

const (
	// stragglerPatience is how long a job waits for the other nodes once one has taken it.
	stragglerPatience = 3 * time.Second
	// finishPatience is how long a result waits for the nodes' last counts.
	finishPatience = time.Second
	// refusalRest is the time before a node that has refused is asked again.
	refusalRest = 5 * time.Second
)

// Fleet keeps one job open on every node that it can reach, and keeps trying the others.
type Fleet struct {
	ctx      context.Context
	stop     context.CancelFunc
	security wire.Security
	open     *messages.Open
	warn     func(string)
	// assumed is as in Request.
	assumed map[string]*messages.Assumptions
	// changed is signalled whenever anything under the mutex may have changed.
	changed chan struct{}
	// finishing holds the nodes whose last counts are awaited.
	finishing []*member
	// shunned holds the addresses that have been given up for a partition.
	shunned []string
	// earlier is the fleet of the solve's last job, until this one has taken over its turns.
	earlier *Fleet
	// These go from fleet to fleet. offered holds how each part was last offered, and warned what the user has heard.
	offered map[string]dcop.Part
	warned  map[string]bool
	// passes are those of the next job's Open.
	passes [][]byte
	// plan is the number under which the job will save. It is 0 until all parts are there, and if no node saves.
	plan int64
	// delay is 0 until it has been measured.
	delay time.Duration

	mutex sync.Mutex
	// contacts is keyed by the address to dial, and members by the address that a node advertises.
	contacts map[string]*contact
	members  map[string]*member
	// savers tells for each part whether its node keeps a result.
	savers map[string]bool
	// needed names the parts of the problem once those are known, and lacking is how long one has been out of reach.
	needed  []string
	lacking time.Duration
	// retired is set once another fleet is taking over.
	retired  bool
	sessions uint64
	listener Listener
	// homes holds each agent's node, the only one that may speak for it.
	homes    []*member
	loads    []agent.Load
	failures []*messages.AgentFailure
}

// contact is an address at which there may be a node.
type contact struct {
	name string
	// session is the number of the one that is being dialled or held, or 0.
	session   uint64
	tried     bool
	err       error
	notBefore time.Time

	// rank and part are those of the last node to answer here. link is its session, while that lasts.
	rank uint64
	part string
	link *wire.Session
	// waiting is set while the node holds back its answer.
	waiting *messages.Waiting
}

// Request says what job to open.
type Request struct {
	// These are the fields of a messages.Open.
	Parts, Starts, Resumes bool
	Algorithm, Aggregate   string
	// Assumed makes the job part of a question, unless it is nil. It has what each part is to assume.
	Assumed map[string]*messages.Assumptions
	// Earlier is the fleet of the same solve's last job, if any. Connect closes it.
	Earlier *Fleet
}

// Connect opens a job on the cluster of the settings.
// Close must follow. The sessions outlast ctx, so that a run that is stopped can still be concluded.
func Connect(ctx context.Context, settings config.Settings, request Request, warn func(string)) (*Fleet, error) {
	security, err := securityOf(settings)
	if err != nil {
		return nil, err
	}
	f := &Fleet{
		security: security, warn: warn, assumed: request.Assumed,
		open: &messages.Open{
			Job: rand.Uint64(), Memory: int64(settings.Memory), Private: settings.Private,
			Parts: request.Parts, Starts: request.Starts, Resumes: request.Resumes,
			Algorithm: request.Algorithm, Aggregate: request.Aggregate, Question: request.Assumed != nil,
		},
		changed: make(chan struct{}, 1), contacts: map[string]*contact{}, members: map[string]*member{}, savers: map[string]bool{},
		offered: map[string]dcop.Part{}, warned: map[string]bool{},
	}
	if request.Earlier != nil {
		f.succeed(request.Earlier)
		defer f.closeEarlier()
	}
	if keys := security.Keys(); keys != nil {
		for _, warning := range keys.Warnings() {
			f.warnOnce(warning)
		}
	}
	f.ctx, f.stop = context.WithCancel(context.WithoutCancel(ctx))
	f.update(func() { f.learn(settings.Cluster) })
	go f.keepSeeking()
	if err := f.muster(ctx); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// succeed takes over from the fleet of an earlier job: its turns, so that no other solve comes between the two,
// and what it has found out.
func (f *Fleet) succeed(earlier *Fleet) {
	earlier.update(func() { earlier.retired = true })
	f.earlier, f.open.Follows = earlier, earlier.open.Job
	f.shunned, f.offered, f.warned, f.needed = earlier.shunned, earlier.offered, earlier.warned, earlier.needed
	f.delay = earlier.delay
	f.open.Passes, f.passes = earlier.passes, earlier.passes
	if !f.open.Private { // a private job starts from nothing, and the last may have saved some values
		f.plan = earlier.plan
	}
}

func (f *Fleet) closeEarlier() {
	if f.earlier != nil {
		f.earlier.Close()
		f.earlier = nil
	}
}

func (f *Fleet) warnOnce(warning string) {
	if !f.warned[warning] {
		f.warned[warning] = true
		f.warn(warning)
	}
}

func securityOf(settings config.Settings) (wire.Security, error) {
	security := wire.Security{Insecure: settings.Insecure}
	if err := wire.CheckAddresses(settings.Cluster...); err != nil || settings.TLS == "" {
		return security, err
	}
	keys, err := identity.LoadClient(settings.TLS)
	if err != nil {
		return security, err
	}
	security.Keyring = wire.NewKeyring(keys, nil)
	return security, nil
}

// followRevocations cuts off the nodes that the folder of keys has come to revoke since the run began.
func (f *Fleet) followRevocations() {
	keys := f.security.Keys()
	if keys == nil {
		return
	}
	if next := keys.WithNewRevocations(); next != nil {
		f.security.Keyring.Replace(next)
	}
}

// Close ends the job on all nodes.
func (f *Fleet) Close() { f.stop() }

// Finish stops the agents, and gathers their last counts. Those of parts come with their totals, in the same round trip.
func (f *Fleet) Finish() {
	f.update(func() { f.listener = Listener{} })
	f.finishing = f.live()
	for _, m := range f.finishing {
		m.session.Send(&messages.Note{Body: &messages.Note_Finish{Finish: &messages.Finish{}}})
	}
	if !f.open.Parts {
		f.awaitLastCounts()
	}
}

func (f *Fleet) awaitLastCounts() {
	f.await(f.ctx, finishPatience, func() bool {
		return !slices.ContainsFunc(f.finishing, func(m *member) bool { return m.alive() && !m.pulse.GetLast() })
	})
	f.finishing = nil
}

// awaitAnswers waits until every known node has answered or failed, but not for long after the first.
// A node that says why it holds back its answer is waited for until ctx ends.
func (f *Fleet) awaitAnswers(ctx context.Context) {
	settled := func() bool {
		untried := func(c *contact) bool { return !c.tried && !f.reached(c) }
		return f.holdUp() != "" || !slices.ContainsFunc(slices.Collect(maps.Values(f.contacts)), untried)
	}
	for waited := true; waited && ctx.Err() == nil; {
		f.await(ctx, forever, func() bool {
			return settled() || slices.ContainsFunc(slices.Collect(maps.Values(f.contacts)), f.reached)
		})
		var heldUp bool
		f.await(ctx, stragglerPatience, func() bool {
			heldUp = f.holdUp() != ""
			return settled()
		})
		waited = f.sitOut(ctx) || heldUp
	}
}

// muster fails unless some node takes the job, and warns of those that do not.
func (f *Fleet) muster(ctx context.Context) error {
	f.awaitAnswers(ctx)
	absent := f.absences()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case len(f.live()) == 0:
		return fmt.Errorf("no node can take the job: %s", strings.Join(absent, "; "))
	}
	for _, absence := range absent {
		f.warn("going on without " + absence)
	}
	return nil
}

// absences says what is wrong with each node that the job is not open on.
func (f *Fleet) absences() (absent []string) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, address := range slices.Sorted(maps.Keys(f.contacts)) {
		if c := f.contacts[address]; !f.reached(c) {
			absent = append(absent, fmt.Sprintf("%s: %v", address, cmp.Or(c.err, errors.New("no answer"))))
		}
	}
	return absent
}

// live returns the nodes that have the job open, in order.
func (f *Fleet) live() (live []*member) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, address := range slices.Sorted(maps.Keys(f.members)) {
		if m := f.members[address]; m.alive() {
			live = append(live, m)
		}
	}
	return live
}

// Reachable returns the addresses at which the job is open, in order.
func (f *Fleet) Reachable() (addresses []string) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, address := range slices.Sorted(maps.Keys(f.contacts)) {
		if f.reached(f.contacts[address]) {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// reached needs the mutex.
func (f *Fleet) reached(c *contact) bool {
	m := f.members[c.name]
	return m != nil && m.alive()
}

// update makes a change under the mutex, and wakes whoever waits.
func (f *Fleet) update(change func()) {
	f.mutex.Lock()
	change()
	wake := f.listener.Wake
	f.mutex.Unlock()
	select {
	case f.changed <- struct{}{}:
	default:
	}
	if wake != nil {
		wake()
	}
}

const forever = time.Duration(1<<63 - 1)

// await waits for a condition, which runs under the mutex. Only one goroutine at a time may wait.
func (f *Fleet) await(ctx context.Context, patience time.Duration, condition func() bool) {
	timer := time.NewTimer(patience)
	defer timer.Stop()
	for {
		f.mutex.Lock()
		met := condition()
		f.mutex.Unlock()
		if met {
			return
		}
		select {
		case <-f.changed:
		case <-timer.C:
			return
		case <-ctx.Done():
			return
		}
	}
}
