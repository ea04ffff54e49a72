package cluster

import (
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// holderPatience is how long a silent supervisor keeps a turn that another job waits for.
const holderPatience = 5 * time.Second

var errSilentHolder = errors.New("its supervisor is silent, and another job waits for its turn")

// turns lines up the jobs that may replace the owner's result. The first in line has the turn.
//
// Invariant: only the job with the turn reads or writes the result. A supervisor saves only while it has the turn at
// every node, so the saves of two jobs cannot interleave. Keeping out of deadlock is the supervisors' task.
type turns struct {
	mutex sync.Mutex
	line  []*tenant
	// moved is closed when a job leaves the line. It is nil while nobody watches.
	moved chan struct{}
}

// join puts a job at the end of the line, or right behind the one that it replaces, which may be nil.
func (q *turns) join(t, replaced *tenant) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	place := len(q.line)
	if at := slices.Index(q.line, replaced); at >= 0 {
		place = at + 1
	}
	q.line = slices.Insert(q.line, place, t)
}

func (q *turns) leave(t *tenant) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.line = slices.DeleteFunc(q.line, func(other *tenant) bool { return other == t })
	if q.moved != nil {
		close(q.moved)
		q.moved = nil
	}
}

// holder returns the job with the turn, and a channel that is closed when that may have changed.
// The line must not be empty.
func (q *turns) holder() (*tenant, <-chan struct{}) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.moved == nil {
		q.moved = make(chan struct{})
	}
	return q.line[0], q.moved
}

// awaited reports whether a job has the turn while another waits for it.
func (q *turns) awaited(t *tenant) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return len(q.line) > 1 && q.line[0] == t
}

// saves reports whether the job may replace the owner's result, and so takes a turn.
func (t *tenant) saves() bool { return t.open.Parts && !t.open.Question && t.node.options.Result != "" }

// awaitTurn returns once the job has the turn, or its session has ended.
func (t *tenant) awaitTurn() error {
	ticker := time.NewTicker(wire.Beat)
	defer ticker.Stop()
	var announced *tenant
	for {
		holder, moved := t.node.turns.holder()
		switch {
		case holder == t:
			return nil
		case holder.session.Err() != nil: // it is about to leave
		case holder.session.Silence() > holderPatience:
			holder.session.Close(errSilentHolder)
		case holder != announced:
			announced = holder
			t.log.Info("job waits for its turn", "behind", wire.JobName(holder.open.Job))
			t.announce(&messages.Waiting{Behind: holder.status()})
		}
		select {
		case <-moved:
		case <-ticker.C:
		case <-t.session.Done():
			return t.session.Err()
		}
	}
}

func (t *tenant) announce(waiting *messages.Waiting) {
	t.session.Send(&messages.Note{Body: &messages.Note_Waiting{Waiting: waiting}})
}
