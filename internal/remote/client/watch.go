package client

// Planners that watch the same parts line up at each node, and the first in line at the node of the first part by name
// has the lead. That only spares the others their work: should two plan at once, the turns and the plans' numbers still
// keep the owners on one plan.

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// Failed is the status of parts that cannot be solved, as when two disagree on what they share.
const Failed dcop.Status = "failed"

// leadPatience is how long a planner keeps the lead while it lacks a part that another might reach.
const leadPatience = 2 * time.Second

// View is what a planner knows of the cluster.
type View struct {
	// Parts are those in reach, by name, and Addresses those of their nodes.
	Parts     []dcop.Part
	Addresses []string
	Leads     bool
	// instances shows a node that has restarted, and so may have another part of the same version.
	instances []uint64
}

func (v View) equal(other View) bool {
	return v.Leads == other.Leads && slices.Equal(v.Parts, other.Parts) && slices.Equal(v.instances, other.instances)
}

// Watch keeps a session with every node, to hear of each change to a part.
type Watch struct {
	seeds    []string
	security wire.Security
	log      *slog.Logger
	changed  func(View)

	mutex sync.Mutex
	// posts has one for each address that is being tried.
	posts map[string]*post
	// named has the parts that have been seen. Those whose node is away stay until a solve does without them.
	named   map[string]bool
	view    View
	lacking time.Duration
}

// post is the watch on one address. Its session is nil while the node is out of reach.
type post struct {
	session *wire.Session
	welcome *messages.Welcome
	news    *messages.Watched
}

// NewWatch returns one that calls changed with each new view, one at a time. That must not call the watch.
func NewWatch(settings config.Settings, log *slog.Logger, changed func(View)) (*Watch, error) {
	security, err := securityOf(settings)
	return &Watch{seeds: settings.Cluster, security: security, log: log, changed: changed, posts: map[string]*post{}, named: map[string]bool{}}, err
}

// Run watches until ctx ends.
func (w *Watch) Run(ctx context.Context) {
	var followers sync.WaitGroup
	defer followers.Wait()
	for beats := time.Tick(wire.Beat / 2); ctx.Err() == nil; {
		for address, p := range w.tend() {
			followers.Go(func() { w.follow(ctx, address, p) })
		}
		select {
		case <-beats:
		case <-ctx.Done():
		}
	}
}

// View returns the latest.
func (w *Watch) View() View {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.view
}

// TellUnplanned lets the owners of some parts know why no plan comes for those versions.
func (w *Watch) TellUnplanned(status dcop.Status, parts []dcop.Part) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	holders := w.holders()
	for _, part := range parts {
		if p := holders[part.Name]; p != nil {
			p.session.Send(&messages.Note{Body: &messages.Note_Unplanned{Unplanned: &messages.Unplanned{Status: string(status), Version: part.Version}}})
		}
	}
}

// tend returns a post for each address that has none.
func (w *Watch) tend() map[string]*post {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if keys := w.security.Keys(); keys != nil {
		if next := keys.WithNewRevocations(); next != nil {
			w.security.Keyring.Replace(next)
		}
	}
	w.refresh()
	w.yieldIfLacking()
	added := map[string]*post{}
	for _, address := range w.addresses() {
		if w.posts[address] == nil {
			added[address] = &post{}
			w.posts[address] = added[address]
		}
	}
	return added
}

// addresses returns the seeds and their members. It needs the mutex.
func (w *Watch) addresses() []string {
	all := slices.Clone(w.seeds)
	for _, p := range w.posts {
		all = append(all, p.news.GetMembers()...)
	}
	return all
}

// follow keeps one post, for as long as its address is known.
func (w *Watch) follow(ctx context.Context, address string, p *post) {
	for complaint := ""; ctx.Err() == nil; {
		err := w.listen(ctx, address, p)
		if ctx.Err() == nil && !errors.Is(err, errSameNode) && err.Error() != complaint {
			complaint = err.Error()
			w.log.Warn("node out of reach", "address", address, "error", err)
		}
		w.mutex.Lock()
		*p = post{}
		w.refresh()
		known := slices.Contains(w.addresses(), address)
		if !known {
			delete(w.posts, address)
		}
		w.mutex.Unlock()
		if !known {
			return
		}
		select {
		case <-time.After(wire.Beat):
		case <-ctx.Done():
		}
	}
}

var errSameNode = errors.New("another address leads to the same node")

// listen returns why the session has ended.
func (w *Watch) listen(ctx context.Context, address string, p *post) error {
	session, welcome, err := wire.Dial(ctx, address, w.security)
	if err != nil {
		return err
	}
	defer session.Close(nil)
	if !w.occupy(p, session, welcome) {
		return cmp.Or(w.awaitVacancy(ctx, welcome.Instance), errSameNode)
	}
	session.Send(&messages.Note{Body: &messages.Note_Watch{Watch: &messages.Watch{}}})
	for {
		note, err := session.Receive(ctx)
		if err != nil {
			return err
		}
		w.mutex.Lock()
		p.news = note.GetWatched()
		w.refresh()
		w.mutex.Unlock()
	}
}

// occupy gives a post its session, unless another has that node: a planner stands in each line once.
func (w *Watch) occupy(p *post, session *wire.Session, welcome *messages.Welcome) bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.occupied(welcome.Instance) {
		session.Close(nil)
		return false
	}
	p.session, p.welcome = session, welcome
	return true
}

// occupied needs the mutex.
func (w *Watch) occupied(instance uint64) bool {
	for _, p := range w.posts {
		if p.session != nil && p.welcome.Instance == instance {
			return true
		}
	}
	return false
}

func (w *Watch) awaitVacancy(ctx context.Context, instance uint64) error {
	for occupied := true; occupied; {
		select {
		case <-time.After(wire.Beat):
		case <-ctx.Done():
			return ctx.Err()
		}
		w.mutex.Lock()
		occupied = w.occupied(instance)
		w.mutex.Unlock()
	}
	return nil
}

// holders returns the posts that are in touch with a part, by its name. It needs the mutex.
func (w *Watch) holders() map[string]*post {
	holders := map[string]*post{}
	for _, p := range w.posts {
		if name := p.news.GetPart(); name != "" && p.session.Peer.MayOffer(name) && p.session.Silence() <= leadPatience {
			holders[name] = p
		}
	}
	return holders
}

// refresh needs the mutex.
func (w *Watch) refresh() {
	var view View
	holders := w.holders()
	for i, name := range slices.Sorted(maps.Keys(holders)) {
		p := holders[name]
		w.named[name] = true
		view.Parts = append(view.Parts, dcop.Part{Name: name, Version: p.news.Version, Stale: p.news.Stale})
		view.Addresses, view.instances = append(view.Addresses, p.welcome.Address), append(view.instances, p.welcome.Instance)
		if i == 0 {
			view.Leads = p.news.Place == 0
		}
	}
	view.Leads = view.Leads && !w.lacksPart(holders)
	if view.Leads != w.view.Leads {
		w.log.Info("lead changed", "leads", view.Leads)
	}
	if !view.equal(w.view) {
		w.view = view
		w.changed(view)
	}
}

// lacksPart reports whether a part is out of reach that has been seen, or that the others count. It needs the mutex.
func (w *Watch) lacksPart(holders map[string]*post) bool {
	count := 0
	for _, p := range holders {
		count = max(count, int(p.news.Count))
	}
	return len(holders) < cmp.Or(count, len(w.named))
}

// yieldIfLacking goes to the end of every line once a part has been out of reach for a while. It needs the mutex.
func (w *Watch) yieldIfLacking() {
	holders := w.holders()
	if !w.lacksPart(holders) {
		w.lacking = 0
		return
	}
	if w.lacking += wire.Beat / 2; w.lacking <= leadPatience {
		return
	}
	for _, p := range holders {
		if p.news.Place == 0 && p.news.Planners > 1 {
			p.session.Send(&messages.Note{Body: &messages.Note_Watch{Watch: &messages.Watch{}}})
			w.lacking = 0
		}
	}
}
