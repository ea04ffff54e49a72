package algorithm

import "google.golang.org/protobuf/proto"

// ID numbers an agent as the problem numbers its variable.
type ID = int32

// Supervisor is the supervisor's ID, and so the parent of every root.
const Supervisor ID = -1

// Message is any protobuf message whose Go type is linked into the program, such as a well-known one.
// Within a process it is passed by pointer, so once it is sent neither side may change it.
type Message = proto.Message

// Machine is one agent's algorithm. It has no goroutine, clock, I/O or global randomness.
//
// Between two incarnations, messages arrive exactly once and in the order sent. When an agent restarts,
// its machine is built anew from its share, whatever was in flight to or from it may be lost, and each of
// its peers gets PeerRestarted before any message of the new incarnation.
type Machine interface {
	// Peers lists the agents that must hear of this one's restart. The supervisor always does.
	Peers() []ID
	// Start is called first, once.
	Start()
	// Receive takes one message. A root also gets the supervisor's *messages.Verdict and *messages.Slack,
	// which it may ignore.
	Receive(from ID, message Message)
	// PeerRestarted asks the machine to send the peer again whatever it needs. A restarted machine also
	// gets this call for each peer that has restarted at any earlier time, and must send again just the same.
	PeerRestarted(peer ID)
	// Flush follows Start and each batch of the other calls. Acting here, once on all the news, saves messages.
	Flush()
}

// Runtime is what a machine can do to the world.
type Runtime interface {
	// Send sends a message to any agent, or to the supervisor.
	Send(to ID, message Message)
	// CountChecks records look-ups of a cost in a constraint or a bound table.
	// It may not return if the run is over, so a machine that counts as it goes cannot outlast a timeout.
	CountChecks(checks int)
	// Parallel calls work(0) to work(tasks-1), perhaps at once on several cores.
	// It returns false, with tasks left undone, if the run is over. With no tasks, it only tells that.
	Parallel(tasks int, work func(task int)) bool
	// Now counts cycles, which are no measure of time. In the simulator a message takes one. On actors, a cycle ends once
	// the agents that had messages have had their turns, and each process counts its own.
	Now() int64
	// WakeAt asks for a Flush in a cycle, or soon after it. It replaces the last such request, and 0 only withdraws that.
	WakeAt(cycle int64)
}

// Claim states that a subtree's optimum lies between two bounds when its ancestors take some values.
// The subtree's cost is that of the constraints whose lowest variable is in it; Job.Top or more counts as infinite.
type Claim struct {
	// Subtree is the agent at the subtree's top.
	Subtree ID
	// Context may leave out ancestors: the claim then holds for all of their values.
	Context      map[ID]int32
	Lower, Upper int64
}

// Auditable is a machine in a Tree or Chain that shows what it believes, for tests to compare with the truth.
type Auditable interface {
	Claims() []Claim
}
