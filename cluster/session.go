package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

var errRedundant = errors.New("the job is open in another session")

// serve runs one session. The node's share of the job lasts exactly as long.
func (n *Node) serve(session *wire.Session) error {
	if session.Greeting {
		return n.greet(session)
	}
	select {
	case <-n.listening:
	case <-session.Done():
		return session.Err()
	}
	// Even a supervisor that is refused at once must learn of the other members.
	session.SendNow(&messages.Note{Body: &messages.Note_Welcome{Welcome: n.welcome()}})
	first, err := session.Receive(context.Background())
	if err != nil {
		return err
	}
	if first.GetWatch() != nil {
		return n.servePlanner(session)
	}
	t, err := n.admit(session, first.GetOpen())
	if errors.Is(err, errRedundant) {
		session.Send(&messages.Note{Body: &messages.Note_Opened{Opened: &messages.Opened{Redundant: true}}})
		return awaitHangUp(session)
	}
	if err != nil {
		n.counters.refused.Add(1)
		n.log.Warn("job refused", "supervisor", session.Peer.Name, "from", session.Peer.Address, "error", err)
		if wire.IsBusy(err) {
			return err
		}
		return &wire.Refusal{Reason: err.Error()}
	}
	defer n.evict(t)
	t.log.Info("job opened", "from", session.Peer.Address, "parts", t.open.Parts, "private", t.open.Private)
	err = t.run()
	switch log := t.log.With("seconds", time.Since(t.started).Seconds()); {
	case t.finished:
		log.Info("job finished")
	case wire.IsRefusal(err):
		n.counters.refused.Add(1)
		log.Warn("job refused", "error", err)
	default:
		log.Warn("job dropped", "error", err)
	}
	return err
}

// greet answers a node that would join.
func (n *Node) greet(session *wire.Session) error {
	if !session.Peer.MayHost() {
		return &wire.Refusal{Reason: fmt.Sprintf("%v may not join a cluster", session.Peer.Holder)}
	}
	session.Send(&messages.Note{Body: &messages.Note_Welcome{Welcome: &messages.Welcome{Address: n.address, Instance: n.instance}}})
	return awaitHangUp(session)
}

// awaitHangUp lets the caller read what is queued, which ending the session would drop.
func awaitHangUp(session *wire.Session) error {
	note, err := session.Receive(context.Background())
	if note.GetAssumptions() != nil { // they were sent before the caller had its answer
		_, err = session.Receive(context.Background())
	}
	return err
}

func (n *Node) welcome() *messages.Welcome {
	return &messages.Welcome{
		Address: n.address, Instance: n.instance, Members: n.members.Members(), Part: n.part.Load().name(), Jobs: n.jobStatuses(),
	}
}

func (n *Node) jobStatuses() (statuses []*messages.JobStatus) {
	n.mutex.RLock()
	defer n.mutex.RUnlock()
	for _, t := range n.jobs {
		statuses = append(statuses, t.status())
	}
	slices.SortFunc(statuses, func(a, b *messages.JobStatus) int { return cmp.Compare(b.Seconds, a.Seconds) })
	return statuses
}

func (n *Node) admit(session *wire.Session, open *messages.Open) (*tenant, error) {
	if open == nil || open.Memory < 0 {
		return nil, errors.New("a session must begin by opening a job")
	}
	if !session.Peer.MaySubmit() {
		return nil, fmt.Errorf("%v may not submit jobs: give --tls the keys of a supervisor", session.Peer.Holder)
	}
	if err := cmp.Or(n.admitQuestion(open), n.admitPrivacy(open)); err != nil {
		return nil, err
	}
	if asksOnly := open.Question && open.Algorithm == ""; !open.Private && !asksOnly { // a deployment is checked too
		if err := n.admitAlgorithm(open.Algorithm); err != nil {
			return nil, err
		}
	}
	if open.Memory > int64(n.options.MaxMemory) {
		return nil, fmt.Errorf("the job's --memory of %s is above the node's --max-memory of %s", spell(open.Memory), spell(int64(n.options.MaxMemory)))
	}
	n.mutex.Lock()
	defer n.mutex.Unlock()
	earlier := n.jobs[open.Job]
	replaced := earlier
	if earlier == nil && open.Follows != 0 {
		replaced = n.jobs[open.Follows]
	}
	switch {
	case replaced != nil && replaced.session.Peer.Holder != session.Peer.Holder:
		return nil, errors.New("the job is another supervisor's")
	case earlier != nil && (earlier.open.Session > open.Session || slices.Contains(open.Spared, earlier.open.Session)):
		return nil, errRedundant
	case replaced == nil && len(n.jobs) >= n.options.MaxJobs:
		return nil, &wire.Busy{Reason: fmt.Sprintf("the node is full, at its --max-jobs of %d: try again later", n.options.MaxJobs)}
	}
	if n.tidy != nil {
		n.tidy.Stop()
	}
	t := newTenant(n, session, open)
	if replaced != nil && replaced != earlier && !open.Private {
		t.offered.Store(replaced.offered.Load())
	}
	if t.saves() {
		n.turns.join(t, replaced)
	}
	if replaced != nil { // only now, or its turn could go to another
		replaced.session.Close(errors.New("the supervisor has connected again"))
		delete(n.jobs, replaced.open.Job)
	}
	n.jobs[open.Job] = t
	n.counters.jobs.Add(1)
	return t, nil
}

func (n *Node) evict(t *tenant) {
	n.turns.leave(t)
	t.close()
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if n.jobs[t.open.Job] == t {
		delete(n.jobs, t.open.Job)
	}
	if len(n.jobs) == 0 {
		n.tidy = tidyLater()
	}
}
