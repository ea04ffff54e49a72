package cluster

import (
	"errors"
	"strings"

	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// These keep a question to one short line of the log.
const (
	mostLoggedNames = 8
	longestPurpose  = 200
)

// admitQuestion decides on a job that is part of a question.
func (n *Node) admitQuestion(open *messages.Open) error {
	switch {
	case !open.Question:
		return nil
	case open.Private || !open.Parts:
		return errors.New("a question must be an open job on the nodes' parts")
	case n.options.NoQuestions || n.options.Private:
		return errors.New("its owner answers no questions")
	}
	return nil
}

// assume awaits the assumptions of a question, logs them, and puts the part under them for this job.
func (t *tenant) assume() error {
	note, err := t.session.Receive(t.ctx)
	if err != nil {
		return err
	}
	assumed := note.GetAssumptions()
	if assumed == nil {
		return &wire.Refusal{Reason: "a question must begin with its assumptions"}
	}
	part := *t.part
	if part.Holder, err = t.part.Assuming(assumed); err != nil {
		return &wire.Refusal{Reason: err.Error()}
	}
	t.part = &part
	var confined []string
	for i, kept := range assumed.Kept {
		if len(kept.GetValues()) > 0 {
			confined = append(confined, part.Outline.Variables[i].Name)
		}
	}
	if len(confined) > mostLoggedNames {
		confined = append(confined[:mostLoggedNames], "...")
	}
	purpose := assumed.Purpose[:min(len(assumed.Purpose), longestPurpose)]
	t.log.Info("question", "purpose", purpose, "confines", strings.Join(confined, ","), "version", part.version)
	return nil
}
