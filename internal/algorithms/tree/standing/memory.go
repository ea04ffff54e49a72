package standing

import "github.com/adopt/adopt/algorithm"

// Memory is an agent's values in the trial assignments that still matter. The root names those by their turns.
// A restart loses them, which only makes the next repair start from a worse assignment.
type Memory struct {
	// last is from the latest trial, best from the cheapest, and base from the one that repairs are working on.
	last, best, base remembered
	// reported is the value that the supervisor has, under stamp. That is 0 before the first.
	reported int32
	stamp    uint64
}

type remembered struct {
	turn  uint64
	value int32
}

// Keep must be called before the next trial replaces the last.
func (m *Memory) Keep(best, base uint64) {
	m.best, m.base = remembered{best, m.Recall(best)}, remembered{base, m.Recall(base)}
}

// Note takes the value of a trial.
func (m *Memory) Note(turn uint64, value int32) { m.last = remembered{turn, value} }

// Recall returns the value of a trial, or that of the last if it is forgotten.
func (m *Memory) Recall(turn uint64) int32 {
	switch turn {
	case m.best.turn:
		return m.best.value
	case m.base.turn:
		return m.base.value
	}
	return m.last.value
}

// Report gives the supervisor the agent's value unless it has that already, and returns its fingerprint.
func (a *Agent) Report(value int32) uint64 {
	if m := &a.Memory; m.stamp == 0 || m.reported != value {
		m.reported, m.stamp = value, a.Stamp()
		a.ReportValue(value, m.stamp)
	}
	return algorithm.Fingerprint(a.Role.Id, a.Memory.stamp)
}
