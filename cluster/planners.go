package cluster

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

const (
	// mostPlanners is far more than a cluster needs to spare.
	mostPlanners = 32
	// plannerPatience is how long a silent planner keeps its place from those behind it. It is below holderPatience,
	// so that the next is waiting for the turn by the time that is free.
	plannerPatience = 3 * time.Second
)

var errSilentPlanner = errors.New("it is silent, and another planner waits for the lead")

// servePlanner tells a planner of the part and of its place in line, until its session ends.
func (n *Node) servePlanner(session *wire.Session) error {
	if !session.Peer.MaySubmit() {
		return &wire.Refusal{Reason: fmt.Sprintf("%v may not plan: give --tls the keys of a supervisor", session.Peer.Holder)}
	}
	if len(n.planners.Load()) >= mostPlanners {
		return &wire.Busy{Reason: fmt.Sprintf("the node has %d planners already", mostPlanners)}
	}
	n.lineUp(session)
	defer n.planners.Update(func(line *[]*wire.Session) { *line = without(*line, session) })
	var told *messages.Watched
	for beats := time.Tick(wire.Beat); ; {
		line, changed := n.planners.Watch()
		if len(line) > 1 && session.Silence() > plannerPatience {
			return errSilentPlanner
		}
		if news := n.newsFor(session, line); !proto.Equal(news, told) {
			told = news
			session.Send(&messages.Note{Body: &messages.Note_Watched{Watched: news}})
		}
		select {
		case <-changed:
		case <-beats:
		case <-session.Done():
			return session.Err()
		case note := <-session.Notes():
			if err := n.hearPlanner(session, note); err != nil {
				return err
			}
		}
	}
}

func (n *Node) hearPlanner(session *wire.Session, note *messages.Note) error {
	switch body := note.Body.(type) {
	case *messages.Note_Watch:
		n.lineUp(session)
	case *messages.Note_Unplanned:
		n.api.noteUnplanned(body.Unplanned)
	default:
		return &wire.Refusal{Reason: fmt.Sprintf("a planner's watch has no use for a %T", body)}
	}
	return nil
}

func (n *Node) lineUp(session *wire.Session) {
	n.planners.Update(func(line *[]*wire.Session) { *line = append(without(*line, session), session) })
}

func without(line []*wire.Session, session *wire.Session) []*wire.Session {
	return slices.DeleteFunc(slices.Clone(line), func(other *wire.Session) bool { return other == session })
}

func (n *Node) newsFor(session *wire.Session, line []*wire.Session) *messages.Watched {
	news := &messages.Watched{Place: int32(slices.Index(line, session)), Planners: int32(len(line)), Members: n.members.Members()}
	if part := n.part.Load(); part != nil {
		news.Part, news.Count, news.Version, news.Stale = part.name(), part.Outline.Count, part.version, part.stale
	}
	return news
}
