package questions

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/adopt/adopt/dcop"
)

const (
	// leastPatience is about what a user waits without noticing. More would make larger conflicts minimal.
	leastPatience = 1500 * time.Millisecond
	// leastPatienceOnCluster allows for the round trips of each solve.
	leastPatienceOnCluster = 10 * time.Second
)

var (
	errOutOfTime = errors.New("the time ran out")
	errUndecided = errors.New("a solve of fewer constraints has ended without a verdict")
	errOnlyLimit = errors.New("the hard constraints can all hold, but not below the limit on the total")
)

// core is a conflict that is being cut down.
//
// Invariant: its rules cannot all hold under its assumptions.
type core struct {
	*inquiry
	assumed assumptions
	rules   []*rule
	// last has a value for each variable once some rules have been found to hold: the latest that it had then.
	last    dcop.Assignment
	indexes map[string]int
}

// minimise cuts down the conflict of a result, which was solved under some assumptions, or before the inquiry began.
// The proof stands whatever happens here, so a failure only becomes the conflict's note.
func (q *inquiry) minimise(ctx context.Context, result *dcop.Result, assumed *assumptions) {
	ctx, cancel := context.WithTimeout(ctx, q.patience(result))
	defer cancel()
	var err error
	if assumed == nil {
		assumed = &assumptions{}
		if err = q.begin(ctx); err == nil && !q.isAbout(result.Parts) {
			err = errChanged
		}
	}
	if err == nil {
		result.Conflict, err = q.newCore(*assumed).cutDown(ctx, result.Conflict)
	}
	if stopped(ctx, err) {
		err = errOutOfTime
	}
	if err != nil {
		result.Conflict.Note = err.Error()
	}
}

func (q *inquiry) patience(result *dcop.Result) time.Duration {
	half := time.Duration(result.Metrics.Seconds / 2 * float64(time.Second))
	switch {
	case q.ConflictTime > 0:
		return q.ConflictTime
	case len(q.settings.Cluster) > 0:
		return leastPatienceOnCluster + half
	}
	return leastPatience + half
}

func (q *inquiry) newCore(assumed assumptions) *core {
	assumed.purpose, assumed.relaxed = "a minimal conflict", true
	c := &core{inquiry: q, assumed: assumed, indexes: make(map[string]int, len(q.names))}
	for _, r := range q.rules {
		if r.hard || r == assumed.shifted { // a limit that nothing breaks may be broken once it has moved
			c.rules = append(c.rules, r)
		}
	}
	for variable, name := range q.names {
		c.indexes[name] = variable
	}
	return c
}

// cutDown returns the smallest conflict that it has found, also with an error.
func (c *core) cutDown(ctx context.Context, first *dcop.Conflict) (*dcop.Conflict, error) {
	if c.limited { // the proof may have needed the costs
		switch conflicts, err := c.tryWithout(ctx, nil); {
		case err != nil:
			return first, err
		case !conflicts:
			first.Minimal = len(first.Constraints) == 0
			return first, errOnlyLimit
		}
	} else {
		c.keepAround(first)
	}
	_, err := c.drop(ctx, slices.Clone(c.rules), true)
	return c.conflict(err == nil), err
}

// drop takes from the core all rules of a block that it can do without, and reports whether that is all of them.
// needed says that it is known not to be. A rule that is needed stays so, since fewer rules only hold more easily.
// By halves, k rules among n take about 2k log(n/k) solves.
func (c *core) drop(ctx context.Context, block []*rule, needed bool) (all bool, err error) {
	inCore := setOf(c.rules)
	block = slices.DeleteFunc(slices.Clone(block), func(r *rule) bool { return !inCore[r] })
	if len(block) == 0 {
		return true, nil
	}
	if !needed {
		if all, err = c.tryWithout(ctx, block); all || err != nil {
			return all, err
		}
	}
	if len(block) == 1 {
		return false, nil
	}
	half := len(block) / 2
	firstIsGone, err := c.drop(ctx, block[:half], false)
	if err != nil {
		return false, err
	}
	_, err = c.drop(ctx, block[half:], firstIsGone)
	return false, err
}

// tryWithout reports whether the rest of the core conflicts without a block. If so, that becomes the core.
func (c *core) tryWithout(ctx context.Context, block []*rule) (conflicts bool, err error) {
	inBlock, assumed := setOf(block), c.assumed
	assumed.hard = slices.DeleteFunc(slices.Clone(c.rules), func(r *rule) bool { return inBlock[r] })
	if len(assumed.hard) == 0 {
		return false, nil
	}
	result, err := c.solveFurther(ctx, assumed, c.last)
	switch {
	case err != nil:
		return false, err
	case result.Conflict != nil:
		c.rules = assumed.hard
		c.keepAround(result.Conflict)
		return true, nil
	case result.Cost != nil:
		c.remember(result.Assignment)
		return false, nil
	case ctx.Err() != nil:
		return false, ctx.Err()
	}
	return false, errUndecided
}

// keepAround leaves the rules of the component that a solve has found to have no solution, and the constants.
func (c *core) keepAround(component *dcop.Conflict) {
	inside := make([]bool, len(c.names))
	for _, name := range component.Variables {
		inside[c.indexes[name]] = true
	}
	c.rules = slices.DeleteFunc(c.rules, func(r *rule) bool {
		return len(r.scope) > 0 && !slices.ContainsFunc(r.scope, func(variable int) bool { return inside[variable] })
	})
}

// remember takes values for some of the variables.
func (c *core) remember(found dcop.Assignment) {
	if c.last == nil {
		for variable, name := range c.names {
			first := c.left(c.assumed.kept, variable)[0]
			c.last = append(c.last, dcop.Binding{Variable: name, Value: c.domains[variable].Values[first].Go()})
		}
	}
	for _, binding := range found {
		c.last[c.indexes[binding.Variable]] = binding
	}
}

func (c *core) conflict(minimal bool) *dcop.Conflict {
	conflict := &dcop.Conflict{Variables: []string{}, Constraints: []string{}, Minimal: minimal}
	var variables []int
	for _, r := range c.rules {
		conflict.Constraints, conflict.Sources = append(conflict.Constraints, r.Name), append(conflict.Sources, r.Source)
		variables = append(variables, r.scope...)
	}
	slices.Sort(variables)
	for _, variable := range slices.Compact(variables) {
		conflict.Variables = append(conflict.Variables, c.names[variable])
	}
	return conflict
}

func setOf(rules []*rule) map[*rule]bool {
	set := make(map[*rule]bool, len(rules))
	for _, r := range rules {
		set[r] = true
	}
	return set
}
