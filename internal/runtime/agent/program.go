package agent

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/runtime/link"
	"github.com/adopt/adopt/messages"
)

// Program is a job with the code that runs it. All agents of the job in one process use the same.
type Program struct {
	Job       *messages.Job
	Algorithm algorithm.Algorithm
	// Opened is Job as the machines see it.
	Opened   *algorithm.Job
	operator algorithm.Operator
	links    link.Network
}

// NewProgram fails if the job's parameters or plan are not those of the algorithm.
func NewProgram(described *messages.Job, chosen algorithm.Algorithm, operator algorithm.Operator) (*Program, error) {
	p := &Program{Job: described, Algorithm: chosen, operator: operator}
	p.links.Lossy, p.links.Supersedes = described.Lossy, p.supersedes
	return p, p.Reopen()
}

// Reopen takes up a change to Job. No agent may have started.
func (p *Program) Reopen() (err error) {
	p.Opened, err = job.Open(p.Job, p.Algorithm, p.operator)
	return err
}

// Builder returns what makes the machines of the agent with this share.
func (p *Program) Builder(share *messages.Share) Builder {
	return func(incarnation uint64, runtime algorithm.Runtime) algorithm.Machine {
		note, err := job.Unpack(share.Role.Note)
		if err != nil {
			panic(err)
		}
		return p.Algorithm.New(algorithm.Setup{
			Job: p.Opened, Runtime: runtime, Role: share.Role, Held: share.Constraints, Terms: share.Terms,
			Note: note, Incarnation: incarnation,
		})
	}
}

func (p *Program) supersedes(later, earlier algorithm.Message) bool {
	return supersedesReport(later, earlier) || p.Algorithm.Supersedes != nil && p.Algorithm.Supersedes(later, earlier)
}

// supersedesReport is Algorithm.Supersedes for the kit's own messages. It keeps what is said of each round,
// which the number of rounds bounds.
func supersedesReport(later, earlier algorithm.Message) bool {
	switch later := later.(type) {
	case *messages.Verdict:
		_, same := earlier.(*messages.Verdict)
		return same
	case *messages.Slack:
		_, same := earlier.(*messages.Slack)
		return same
	case *messages.Finished:
		_, same := earlier.(*messages.Finished)
		return same
	case *messages.Kept:
		_, same := earlier.(*messages.Kept)
		return same
	case *messages.Narrowed:
		_, same := earlier.(*messages.Narrowed)
		return same
	case *messages.Choice:
		earlier, same := earlier.(*messages.Choice)
		return same && earlier.Round == later.Round
	case *messages.Total:
		earlier, same := earlier.(*messages.Total)
		return same && earlier.Round == later.Round
	case *messages.Bounds:
		earlier, same := earlier.(*messages.Bounds)
		return same && later.Lower >= earlier.Lower && coversAssignment(later, earlier)
	}
	return false
}

func coversAssignment(later, earlier *messages.Bounds) bool {
	return len(earlier.Variables) == 0 || len(later.Variables) > 0 && later.Upper <= earlier.Upper
}
