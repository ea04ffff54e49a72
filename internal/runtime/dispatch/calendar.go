package dispatch

import (
	"sync"
	"sync/atomic"
)

// calendarDays is how many cycles ahead an alarm is filed under its own. A later one is filed again when its day comes.
const calendarDays = 1 << 10

// calendar keeps a pool's cycles, and the alarms that actors have set. The dispatcher says when a cycle is over.
type calendar struct {
	now atomic.Int64
	// filed counts the entries of days, those of alarms that have since been replaced too.
	filed atomic.Int64

	mutex sync.Mutex
	days  [][]alarm
	// ringing is the scratch space of ring, which runs on one worker at a time.
	ringing []alarm
}

type alarm struct {
	seat  *Seat
	cycle int64
}

// wake tells an actor that its alarm has rung. The Drained that follows it does the rest.
type wake struct{}

func (c *calendar) file(a alarm) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.days == nil {
		c.days = make([][]alarm, calendarDays)
	}
	// The present day has been taken out already, so an alarm that is due goes under the next.
	day := &c.days[max(a.cycle, c.now.Load()+1)%calendarDays]
	*day = append(*day, a)
	c.filed.Add(1)
}

// ring moves on to the next cycle in which an alarm rings, if there is one, and wakes its actors.
func (c *calendar) ring() {
	for rung := false; !rung && c.filed.Load() > 0; {
		now := c.takeNextDay()
		for _, a := range c.ringing {
			switch {
			case a.seat.alarm.Load() != a.cycle: // replaced
			case a.cycle > now:
				c.file(a)
			default:
				a.seat.alarm.CompareAndSwap(a.cycle, 0)
				a.seat.Mailbox.PostUserMessage(wake{})
				rung = true
			}
		}
		c.filed.Add(-int64(len(c.ringing)))
	}
}

func (c *calendar) takeNextDay() (now int64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	now = c.now.Add(1)
	day := &c.days[now%calendarDays]
	c.ringing, *day = *day, c.ringing[:0]
	return now
}
