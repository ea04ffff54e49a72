package service

import (
	"context"
	"encoding/json"
	"net/url"
	"sync"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/web"
)

// problem is all that goes by one name.
type problem struct {
	name  string
	state web.Watched[state]

	// changing lets one change through at a time, and guards journal.
	changing sync.Mutex
	journal  journal

	// stop ends the planning loop, which then closes stopped.
	stop    context.CancelFunc
	stopped chan struct{}
}

// activity is what a problem's planning loop is at.
type activity string

const (
	idle    activity = "idle"
	queued  activity = "queued"
	solving activity = "solving"
	// standingBy is that of the parts while another planner has the lead, or no node is in reach.
	standingBy activity = "standby"
)

// state is a problem at one moment. Nothing that it points to ever changes.
type state struct {
	// wanted is nil until the first version is stored.
	wanted   *version
	activity activity
	removed  bool
	// finished is the last plan whose solve has run to its end, and best is that or a later one. Either may be nil.
	finished, best *plan
	// failure is that of the last solve, if it has failed.
	failure *failure
	// course is that of the bounds in the last solve.
	course course
}

// version is a problem to solve.
type version struct {
	number   int64
	query    url.Values
	settings settings
	// reading is nil for the parts, and for a stored problem that cannot be read. That one has unreadable.
	reading    *formats.Reading
	unreadable error
	// standsBy says that the parts are not this planner's to solve.
	standsBy bool
}

type failure struct {
	version int64
	err     error
	// passing is set if the solve will be tried again.
	passing bool
}

// plan is a result that is right for its version.
type plan struct {
	Version  int64 `json:"version"`
	Finished bool  `json:"finished"`
	*dcop.Result
	Warnings []string `json:"warnings,omitempty"`

	// text is the above as JSON.
	text []byte
	// problem is nil if this process does not have it. before is the last finished assignment before this one.
	problem *model.Problem
	before  dcop.Assignment
}

func (p *plan) encode() (err error) {
	p.Agents = nil
	p.text, err = json.Marshal(p)
	p.text = append(p.text, '\n')
	return err
}

// decodePlan returns nil for none, or one that is damaged: it can be made again.
func decodePlan(text []byte) *plan {
	p := &plan{text: text}
	if json.Unmarshal(text, p) != nil || p.Result == nil {
		return nil
	}
	return p
}

// summary is a problem's entry in the list.
type summary struct {
	Name        string       `json:"name"`
	Version     int64        `json:"version"`
	State       activity     `json:"state"`
	Settings    string       `json:"settings,omitempty"`
	PlanVersion int64        `json:"plan_version,omitempty"`
	Status      dcop.Status  `json:"status,omitempty"`
	Cost        *dcop.Number `json:"cost,omitempty"`
	Error       string       `json:"error,omitempty"`
}

func (s state) summary(name string) summary {
	listed := summary{Name: name, Version: s.wanted.number, State: s.activity, Settings: s.wanted.query.Encode()}
	if s.best != nil {
		listed.PlanVersion, listed.Status, listed.Cost = s.best.Version, s.best.Status, s.best.Cost
	}
	if s.failure != nil {
		listed.Error = s.failure.err.Error()
	}
	return listed
}

// want makes a version the one to plan for.
func (p *problem) want(next *version) {
	p.state.Update(func(s *state) {
		s.wanted = next
		if s.activity != solving {
			s.activity = queued
		}
	})
}

// noPlanYet is the best so far before there is any: bounds, and no assignment.
func (s state) noPlanYet() (*plan, error) {
	none := &plan{Version: s.wanted.number, Result: &dcop.Result{Status: dcop.Unproved}}
	if s.course.version == none.Version {
		none.LowerBound, none.UpperBound = s.course.last().Lower, s.course.last().Upper
	}
	return none, none.encode()
}
