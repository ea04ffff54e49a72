package actors

import (
	"fmt"
	"slices"
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/runtime/agent"
	"github.com/adopt/adopt/internal/runtime/link"
	"github.com/adopt/adopt/messages"
)

func newProgram(t *testing.T, job *messages.Job, build func(algorithm.Setup) algorithm.Machine) *agent.Program {
	t.Helper()
	program, err := agent.NewProgram(job, algorithm.Algorithm{New: build}, valuation.Sum())
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// counter is agent 0, which sends numbers to agent 1 and again after its restart, or agent 1, whose
// incarnations fail at the start, on a message and in Flush, and then collect them.
type counter struct {
	algorithm.Runtime
	id          algorithm.ID
	incarnation uint64
	numbers     []int64
	done        chan<- []int64
}

const numbers = 100

func (c *counter) Peers() []algorithm.ID { return []algorithm.ID{1 - c.id} }

func (c *counter) Start() {
	c.failIn(0, "start")
	c.PeerRestarted(1)
}

func (c *counter) PeerRestarted(algorithm.ID) {
	for number := int64(0); number < numbers && c.id == 0; number++ {
		c.Send(1, &messages.BoundTables{Constant: number})
	}
}

func (c *counter) Receive(_ algorithm.ID, message algorithm.Message) {
	c.failIn(1, "receive")
	if c.numbers = append(c.numbers, message.(*messages.BoundTables).Constant); len(c.numbers) == numbers && c.incarnation > 2 {
		c.done <- c.numbers
	}
}

func (c *counter) Flush() { c.failIn(2, "flush") }

func (c *counter) failIn(incarnation uint64, phase string) {
	if c.id == 1 && c.incarnation == incarnation {
		panic(phase)
	}
}

func TestAnAgentIsRestartedWhereverItPanics(t *testing.T) {
	for _, job := range []*messages.Job{
		{Agents: 2},
		{Agents: 2, Lossy: true, Faults: &messages.Faults{Drop: 0.3, Duplicate: 0.3, Reorder: 0.3}},
	} {
		done, failed := make(chan []int64, 1), make(chan string, 10)
		program := newProgram(t, job, func(setup algorithm.Setup) algorithm.Machine {
			return &counter{Runtime: setup.Runtime, id: setup.Role.Id, incarnation: setup.Incarnation, done: done}
		})
		h := NewKeeper(t.Context(), program, func(*messages.Envelope) {}, func(failure *messages.AgentFailure) bool {
			failed <- fmt.Sprint(failure.Agent, ": ", failure.Cause)
			return true
		})
		h.Start([]*messages.Share{{Role: &messages.Role{Id: 0}}, {Role: &messages.Role{Id: 1}}}, 0, func(error) {})
		got := <-done
		h.Close()
		close(failed)
		var failures []string
		for failure := range failed {
			failures = append(failures, failure)
		}
		if !slices.Equal(failures, []string{"1: start", "1: receive", "1: flush"}) {
			t.Errorf("lossy %t: got the failures %q", job.Lossy, failures)
		}
		if !slices.IsSorted(got) || len(slices.Compact(got)) != numbers || (h.Load(0).Dropped > 0) != job.Lossy {
			t.Errorf("lossy %t: got %v after %+v", job.Lossy, got, h.Load(0))
		}
	}
}

func TestEnvelopesForOthersGoElsewhere(t *testing.T) {
	var elsewhere []algorithm.ID
	h := newHost(t.Context(), newProgram(t, &messages.Job{Agents: 2}, nil), hostOptions{elsewhere: func(e *messages.Envelope) { elsewhere = append(elsewhere, e.To) }})
	defer h.Close()
	addressees := []algorithm.ID{-7, algorithm.Supervisor, 1, 2}
	for _, to := range addressees {
		h.transmit(&link.Envelope{To: to})
	}
	if !slices.Equal(elsewhere, addressees) {
		t.Errorf("got %v", elsewhere)
	}
}
