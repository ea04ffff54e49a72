package dispatch

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/adopt/adopt/messages"
)

// clock sends ticks to the actors that have asked for one.
type clock struct {
	mutex   sync.Mutex
	waiting []*Mailbox
	// owed counts the ticks that have been asked for and not yet taken.
	owed atomic.Int64
	// ticked is set if there has been a tick in the present cycle.
	ticked atomic.Bool
	done   sync.WaitGroup
}

func (c *clock) request(box *Mailbox) {
	c.owed.Add(1)
	c.mutex.Lock()
	c.waiting = append(c.waiting, box)
	c.mutex.Unlock()
}

// run ticks at every interval, and whenever early is signalled, until ctx ends.
func (c *clock) run(ctx context.Context, interval time.Duration, early <-chan struct{}) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	tick := &messages.Tick{}
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		case <-early:
		}
		c.ticked.Store(true)
		c.mutex.Lock()
		waiting := c.waiting
		c.waiting = nil
		c.mutex.Unlock()
		for _, box := range waiting {
			box.PostUserMessage(tick)
		}
	}
}
