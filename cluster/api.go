package cluster

import (
	"fmt"
	"net/http"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/remote/identity"
	"github.com/adopt/adopt/internal/remote/web"
	"github.com/adopt/adopt/messages"
)

// ownerAPI serves Options.API. The methods that the rest of the node calls do nothing on a nil one.
type ownerAPI struct {
	node            *Node
	server          *web.Server
	bodies, waiting *web.Limit
	// state belongs to the reload or change under way.
	state   partState
	outcome web.Watched[outcome]
}

// outcome is what has come of the solves so far. Each field may be nil.
type outcome struct {
	// last is the owner's result, and finished the last whose solve has run to its end.
	last, finished *ownResult
	// unplanned is set if a solve has ended without an assignment since.
	unplanned *messages.Unplanned
}

func (o *outcome) take(result *ownResult, counts bool) {
	o.last = result
	if counts && result.Status != dcop.Interrupted {
		o.finished, o.unplanned = result, nil
	}
}

func newOwnerAPI(n *Node) *ownerAPI {
	return &ownerAPI{node: n, bodies: web.NewBodies(), waiting: web.NewWaiting()}
}

// startAPI serves the API if that is asked for, and returns where.
func (n *Node) startAPI() (_ string, err error) {
	a := n.api
	if a == nil {
		return "", nil
	}
	if a.server, err = web.Listen(n.options.API, web.Gate{Keys: n.security.Keys, Admit: a.admit}, n.log); err != nil {
		return "", err
	}
	a.server.Serve(web.Mux([]web.Route{
		{Pattern: "GET /v1/part", Handler: a.getPart},
		{Pattern: "PUT /v1/part", Handler: a.changePart},
		{Pattern: "PATCH /v1/part", Handler: a.changePart},
		{Pattern: "GET /v1/plan", Handler: a.getPlan},
		{Pattern: "GET /healthz", Handler: func(w http.ResponseWriter, r *http.Request) error {
			n.writeHealth(w, r)
			return nil
		}},
	}))
	return a.server.Address(), nil
}

func (a *ownerAPI) close() {
	if a != nil && a.server != nil {
		a.server.Close()
	}
}

// admit takes a key that all nodes share for nobody's own.
func (a *ownerAPI) admit(caller identity.Holder) error {
	if caller != (identity.Holder{Role: identity.Owner, Name: a.node.part.Load().name()}) {
		return fmt.Errorf("%v is not the owner of this node's part", caller)
	}
	return nil
}

func (a *ownerAPI) publish(result *ownResult) {
	if a != nil {
		a.outcome.Update(func(o *outcome) { o.take(result, true) })
	}
}

func (a *ownerAPI) noteUnplanned(unplanned *messages.Unplanned) {
	if a == nil || unplanned.Version > a.node.part.Load().version {
		return
	}
	a.outcome.Update(func(o *outcome) {
		if o.finished == nil || o.finished.Version <= unplanned.Version {
			o.unplanned = unplanned
		}
	})
}

func (a *ownerAPI) getPart(w http.ResponseWriter, _ *http.Request) error {
	part := a.node.part.Load()
	web.Tag(w, part.version)
	return web.Send(w, web.YAML, part.read.text)
}

func (a *ownerAPI) changePart(w http.ResponseWriter, r *http.Request) error {
	if _, err := web.Query(r); err != nil {
		return err
	}
	body, err := web.ReadBody(w, r, a.bodies)
	if err != nil {
		return err
	}
	accepted, err := a.change(r, body)
	if err != nil {
		return err
	}
	a.node.log.Info("part changed", "version", accepted.Version)
	web.Tag(w, accepted.Version)
	return web.Answer(w, accepted)
}

func (a *ownerAPI) change(r *http.Request, text []byte) (accepted web.Accepted, err error) {
	defer a.bodies.Release(int64(len(text)))
	a.node.reloads.running.Lock()
	defer a.node.reloads.running.Unlock()
	last := a.node.part.Load()
	if err := web.CheckVersion(r, last.version); err != nil {
		return accepted, err
	}
	reader := formats.Changeable{Options: formats.Options{Warn: accepted.Warn}, Name: "the part", MostBytes: web.MostBytes}
	if r.Method == http.MethodPatch {
		if text, err = reader.PatchText(r.Context(), last.read.text, text); err != nil {
			return accepted, err
		}
	}
	next := &readPart{digest: last.read.digest, sent: true, asked: true}
	if next.Part, next.text, err = reader.ReadPart(r.Context(), text); err != nil {
		return accepted, err
	}
	if next.Name != last.name() {
		return accepted, web.Errorf(http.StatusBadRequest, "this node has the part %q, and cannot take %.80q", last.name(), next.Name)
	}
	// An edit to the file that has not been reloaded is earlier than this change, and must not undo it at a restart.
	if _, digest, err := a.readFile(); err == nil {
		next.digest = digest
	}
	err = a.node.hold(next)
	accepted.Version = a.node.part.Load().version
	return accepted, err
}

func (a *ownerAPI) getPlan(w http.ResponseWriter, r *http.Request) error {
	version, err := web.WantedVersion(r)
	if err != nil {
		return err
	}
	now := a.outcome.Load()
	if version > 0 && !now.answers(version) {
		if now, err = a.await(r, version); err != nil {
			return err
		}
	}
	switch {
	case now.unplanned != nil && now.unplanned.Version >= version:
		return web.Answer(w, noAssignment{Status: now.unplanned.Status, Part: a.node.part.Load().name(), Version: now.unplanned.Version, Last: now.last})
	case version > 0:
		return web.Answer(w, now.finished)
	case now.last == nil:
		return web.Errorf(http.StatusNotFound, "there is no plan yet: wait for one with ?version=%d", a.node.part.Load().version)
	}
	return web.Answer(w, now.last)
}

// noAssignment answers for a version that has none, with the owner's result as that still stands.
type noAssignment struct {
	Status     string          `json:"status"`
	Part       string          `json:"part"`
	Version    int64           `json:"version"`
	Assignment dcop.Assignment `json:"assignment"`
	Last       *ownResult      `json:"last"`
}

func (a *ownerAPI) await(r *http.Request, version int64) (outcome, error) {
	if err := a.waiting.Take(1); err != nil {
		return outcome{}, err
	}
	defer a.waiting.Release(1)
	return a.outcome.Await(r.Context(), func(o outcome) bool { return o.answers(version) })
}

func (o outcome) answers(version int64) bool {
	return o.unplanned.GetVersion() >= version || o.finished != nil && o.finished.Version >= version
}
