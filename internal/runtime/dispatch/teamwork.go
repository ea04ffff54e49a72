package dispatch

import "time"

const (
	// A spell is the least stretch of work by which teamwork judges. A shorter one would measure noise, and a longer one
	// would make each trial of the slower way dearer.
	spell = time.Millisecond
	// A light spell goes on until it has had messagesPerQueued for each turn that is queued. With fewer it would judge
	// cores that have yet to fill their caches.
	messagesPerQueued = 16
	// More than mostCachedAgents fit no core's cache, so one core alone has nothing to gain, and trials only cost.
	mostCachedAgents = 5000
	// Where a message takes longer than heavyMessage, more cores always pay. A higher one would halve the speed of a search
	// during needless trials, and a lower one would miss light work that one core does faster.
	heavyMessage = 1500 * time.Nanosecond
	// The other way is tried after leastPatience spells, which bounds the share of trials while the two are close.
	leastPatience = 4
	// That doubles each time that it loses, up to mostPatience. More would be slow to notice that the work has changed.
	mostPatience = 64
)

// teamwork finds out whether one worker alone is faster than all. A message between two cores costs several misses of
// their caches, which can be more than it takes to handle. That depends on the machine, and on what the agents are doing
// just now, so it tries both ways in turn.
type teamwork struct {
	alone bool
	// worked and messages are those of the present spell.
	worked   time.Duration
	messages int
	// rival is what a message took before the present spell, if that is a trial. Otherwise it is 0.
	rival time.Duration
	// wait counts the spells until the next trial, and patience is what it has started from.
	wait, patience int
}

// count takes a stretch of time in which some worker was awake, the messages of that, and the turns that are now queued.
func (t *teamwork) count(worked time.Duration, messages, queued int) {
	t.worked += worked
	t.messages += messages
	if t.worked < spell {
		return
	}
	perMessage := t.worked / time.Duration(max(t.messages, 1))
	if t.messages >= messagesPerQueued*queued || perMessage > heavyMessage {
		t.judge(perMessage)
		t.worked, t.messages = 0, 0
	}
}

func (t *teamwork) judge(perMessage time.Duration) {
	switch {
	case t.rival != 0:
		t.endTrial(perMessage < t.rival)
	case perMessage > heavyMessage:
		t.join()
	case t.wait > 0:
		t.wait--
	default:
		t.alone, t.rival = !t.alone, max(perMessage, 1)
	}
}

func (t *teamwork) endTrial(won bool) {
	if won {
		t.patience = max(t.patience/2, leastPatience)
	} else {
		t.alone, t.patience = !t.alone, min(max(2*t.patience, leastPatience), mostPatience)
	}
	t.rival, t.wait = 0, t.patience
}

// join is for heavy work. Any light work that follows begins with a trial.
func (t *teamwork) join() { t.alone, t.rival, t.wait = false, 0, 0 }
