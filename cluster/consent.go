package cluster

// This file holds what an owner consents to reveal: which algorithms may run, and under which settings a private one.

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/problem/model"
)

// mostSettings leaves room to correct a setting twice. Each one tells the supervisor whether the owner's costs fit it,
// so more would let it home in on their range.
const mostSettings = 3

// checkAccepted refuses a name that would match no job.
func (n *Node) checkAccepted() error {
	known := n.algorithms.Names()
	for _, name := range n.options.Accepted {
		if !slices.Contains(known, name) {
			return &model.InputError{Cause: fmt.Sprintf("--algorithms has the unknown algorithm %q: use %s", name, strings.Join(known, ", "))}
		}
	}
	return nil
}

// admitAlgorithm decides on a job that is not private.
func (n *Node) admitAlgorithm(name string) error {
	if accepted := n.options.Accepted; len(accepted) > 0 && !slices.Contains(accepted, name) {
		return fmt.Errorf("its owner does not accept the algorithm %.80q, only %s", name, strings.Join(accepted, ", "))
	}
	return nil
}

func (n *Node) readPins() (err error) {
	if n.pins, err = algorithms.Private().ParseParameters(n.options.Pinned); err != nil {
		return &model.InputError{Cause: "--pin: " + err.Error()}
	}
	return nil
}

// admitSetting decides on the parameters of a private job. It must precede any look at a cost.
func (t *tenant) admitSetting(given algorithm.Parameters) error {
	var setting, demands []string
	for _, parameter := range algorithms.Private().Parameters {
		name := parameter.Name
		setting = append(setting, fmt.Sprintf("%s=%d", name, given.Int(name)))
		if _, pinned := t.node.options.Pinned[name]; pinned && given.Int(name) != t.node.pins.Int(name) {
			demands = append(demands, fmt.Sprintf("--param %s=%d", name, t.node.pins.Int(name)))
		}
	}
	if demands != nil {
		return fmt.Errorf("its owner has pinned another setting: solve with %s", strings.Join(demands, " "))
	}
	return t.part.answered.admit(strings.Join(setting, " "))
}

// answeredSettings holds those under which private jobs have used one version of a part, whoever asked.
type answeredSettings struct {
	mutex    sync.Mutex
	settings []string
}

func (a *answeredSettings) admit(setting string) error {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	switch {
	case slices.Contains(a.settings, setting):
	case len(a.settings) < mostSettings:
		a.settings = append(a.settings, setting)
	default:
		return fmt.Errorf("it answers only %d settings for one version of its part, since each tells something of its costs: "+
			"use one of them (%s), or ask its owner to restart it", mostSettings, strings.Join(a.settings, "; "))
	}
	return nil
}
