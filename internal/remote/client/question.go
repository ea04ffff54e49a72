package client

import (
	"cmp"

	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// sendAssumptions follows the Open of a question. That could not carry them, as it goes out before the node is known,
// and no owner may hear what is assumed of another's variables.
func (f *Fleet) sendAssumptions(session *wire.Session, part string) {
	if f.assumed == nil || part == "" {
		return
	}
	assumed := f.assumed[""] // for any part that has none of its own
	if session.Peer.MayOffer(part) {
		assumed = cmp.Or(f.assumed[part], assumed)
	}
	session.Send(&messages.Note{Body: &messages.Note_Assumptions{Assumptions: cmp.Or(assumed, &messages.Assumptions{})}})
}

// refusesQuestion reports whether the job is a question that the node of some part has refused, so that waiting is of no use.
func (f *Fleet) refusesQuestion() bool {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, c := range f.contacts {
		if f.assumed != nil && c.part != "" && wire.IsRefusal(c.err) {
			return true
		}
	}
	return false
}
