package cluster

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/atomicfile"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// ownResult is the file of Options.Result. Owners whose files name the same job hold pieces of the same plan.
type ownResult struct {
	Status     dcop.Status `json:"status"`
	Part       string      `json:"part"`
	Version    int64       `json:"version"`
	Stale      bool        `json:"stale,omitempty"`
	Plan       int64       `json:"plan"`
	Job        string      `json:"job"`
	Supervisor string      `json:"supervisor,omitempty"`
	parts.Outcome
}

// savedPlan identifies the plan in the owner's result.
type savedPlan struct {
	number int64
	job    string
}

// recallResult carries on the plans' numbers after a restart. A result that cannot be read is as none:
// the other owners' numbers then count.
func (n *Node) recallResult() {
	if last, _ := n.readResult(); last != nil {
		n.saved = savedPlan{last.Plan, last.Job}
	}
}

// readResult returns nil if there is none yet.
func (n *Node) readResult() (*ownResult, error) {
	text, err := os.ReadFile(n.options.Result)
	if n.options.Result == "" || errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var last ownResult
	if err == nil {
		err = json.Unmarshal(text, &last)
	}
	if err != nil {
		return nil, err
	}
	return &last, nil
}

// leastPlan is Opened.Plan. A job may save again under its number, since the answer to a Save can be lost.
func (t *tenant) leastPlan() int64 {
	saved := t.node.saved
	if saved.job == wire.JobName(t.open.Job) {
		return saved.number
	}
	return saved.number + 1
}

// checkResult finds at the start what would keep a result from being saved.
func (o Options) checkResult() error {
	if o.Result == "" {
		return nil
	}
	result, err := os.Stat(o.Result)
	part, _ := os.Stat(o.Part)
	switch {
	case err == nil && !result.Mode().IsRegular():
		return &model.InputError{File: o.Result, Cause: "a node's result is replaced as a whole: name a plain file"}
	case err == nil && os.SameFile(result, part):
		return &model.InputError{File: o.Result, Cause: "the result would replace the part: choose another name"}
	}
	if err := atomicfile.Check(o.Result); err != nil {
		return &model.InputError{File: o.Result, Cause: fmt.Sprint("cannot be written: ", withoutPath(err))}
	}
	return nil
}

// save takes the owner's values from the supervisor.
func (t *tenant) save(save *messages.Save) error {
	if t.part == nil {
		return errors.New("a node saves a result only for its part")
	}
	outcome, err := t.part.Outcome(save.Values)
	if err != nil {
		return err
	}
	return t.keep(dcop.Status(save.Status), save.Plan, outcome)
}

// keep writes the owner's result. A disk that fails is no fault of the job, so the supervisor is only told.
func (t *tenant) keep(status dcop.Status, plan int64, outcome parts.Outcome) error {
	if !t.finished && t.deployments > 0 {
		return errors.New("a node saves a result only after the search")
	}
	if t.saves() && plan < t.leastPlan() {
		return errors.New("its owner has a newer plan from another job")
	}
	saved := &messages.Saved{}
	if err := t.writeResult(status, plan, outcome); err != nil {
		t.log.Error("cannot save the result", "error", err)
		saved.Failure = withoutPath(err).Error()
	}
	t.session.Send(&messages.Note{Body: &messages.Note_Saved{Saved: saved}})
	return nil
}

func (t *tenant) writeResult(status dcop.Status, plan int64, outcome parts.Outcome) error {
	path := t.node.options.Result
	if path == "" {
		return nil
	}
	result := ownResult{
		Status: status, Part: t.part.name(), Version: t.part.version, Stale: t.part.stale,
		Plan: plan, Job: wire.JobName(t.open.Job), Supervisor: t.session.Peer.Name, Outcome: outcome,
	}
	var permission fs.FileMode = 0o666
	if t.open.Private {
		permission = 0o600
		// A file that cannot be replaced is written in place, and would keep its mode.
		if err := os.Chmod(path, permission); err != nil && !errors.Is(err, fs.ErrNotExist) {
			t.log.Warn("other users may be able to read the result", "error", err)
		}
	}
	err := atomicfile.Write(path, permission, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(result)
	})
	if err == nil {
		t.node.saved = savedPlan{result.Plan, result.Job}
		t.node.api.publish(&result)
		t.log.Info("result saved", "file", path, "status", status)
	}
	return err
}

// lastValues reads the owner's result for a job that resumes, and returns nil if there is none yet.
// One that cannot be read refuses the job, which would otherwise move the owner's variables for free.
func (t *tenant) lastValues() ([]int32, error) {
	last, err := t.node.readResult()
	if err != nil {
		t.log.Error("cannot read the result to start from", "file", t.node.options.Result, "error", err)
		return nil, &wire.Refusal{Reason: "its --result cannot be read, so it has nothing to start from: see its log"}
	}
	if last == nil {
		return nil, nil
	}
	return t.part.LastValues(last.Assignment), nil
}

func withoutPath(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	if failure, ok := errors.AsType[*os.LinkError](err); ok {
		return failure.Err
	}
	return err
}
