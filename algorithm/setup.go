package algorithm

import (
	"math/rand/v2"
	"slices"

	"github.com/adopt/adopt/messages"
)

// Job is what all agents of a run have in common.
type Job struct {
	// Agents counts them.
	Agents int32
	// Top is the least total that is as bad as a forbidden one. It is more than any allowed assignment costs.
	Top        int64
	Operator   Operator
	Seed       uint64
	Parameters Parameters
	// Plan is Plan.Common from Algorithm.Prepare, or nil.
	Plan Message
	// Lossy is set if links must acknowledge and resend, as on a cluster, and Crashing if crashes are injected.
	// Neither changes what a machine is promised, only what a message costs.
	Lossy, Crashing bool
}

// Setup is all that a machine is built from. None of it may be changed.
type Setup struct {
	*Job
	Runtime
	// Role is the agent's place: its Id, its Size in values, its Neighbors, Parent, Children and Separator.
	Role *messages.Role
	// Held is the raw form of the agent's constraints. LowestConstraints and AllConstraints make them ready for use.
	Held []*messages.Constraint
	// Terms has the agent's own term in each sum that it is in, by ascending id: see Algorithm.Sums, Weight and Penalty.
	Terms []*messages.Term
	// Note is the agent's entry in Plan.Notes, or nil.
	Note Message
	// Incarnation is 0 at first, larger after each restart, and below 1<<32.
	Incarnation uint64
}

// IsRoot reports whether the agent is the highest of its component.
func (s Setup) IsRoot() bool { return s.Role.Parent == Supervisor }

// StartValue returns the agent's value in the assignment that the solve starts from, or 0 and false if it has none.
func (s Setup) StartValue() (value int32, ok bool) { return s.Role.GetStart(), s.Role.Start != nil }

// PseudoParents lists the agent's higher neighbours other than its parent, the highest first.
func (s Setup) PseudoParents() []ID {
	higher := slices.Clone(s.Role.Neighbors[:s.Role.Higher])
	return slices.DeleteFunc(higher, func(neighbor ID) bool { return neighbor == s.Role.Parent })
}

// Random returns a stream that depends on the seed, the agent and its incarnation alone.
// Each call starts it from its beginning, so keep the result.
func (s Setup) Random() *rand.Rand { return s.stream(0) }

// stream gives the kit its own draws, apart from the algorithm's.
func (s Setup) stream(purpose uint64) *rand.Rand {
	who := uint64(s.Role.Id)<<32 | s.Incarnation
	return rand.New(rand.NewPCG(scramble(s.Seed)+purpose, scramble(who)))
}

// scramble is the output function of SplitMix64, which takes nearby numbers far apart.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
