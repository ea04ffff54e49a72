package link

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

// end is one incarnation of agent 0 or 1. It numbers what it sends, and logs what it is told.
type end struct {
	*Endpoint
	sent int64
	// received holds the numbers since the last restart of the peer, of which there have been restarts.
	received []int64
	restarts int
}

// wire holds the envelopes on their way between two ends.
type wire struct {
	envelopes []*Envelope
	reliable  bool
}

func sameKindButTables(later, earlier algorithm.Message) bool {
	_, tables := later.(*messages.RepairTables)
	return !tables && reflect.TypeOf(later) == reflect.TypeOf(earlier)
}

func (w *wire) Carry(envelope *Envelope) { w.envelopes = append(w.envelopes, envelope) }

func (w *wire) Reliable(algorithm.ID) bool { return w.reliable }

func (w *wire) newEnd(id algorithm.ID, incarnation uint64, lossy bool) *end {
	e := &end{Endpoint: NewEndpoint(id, incarnation, &Network{Lossy: lossy, Supersedes: sameKindButTables}, w)}
	e.Greet(1 - id)
	return e
}

func (w *wire) take(index int) *Envelope {
	envelope := w.envelopes[index]
	w.envelopes = slices.Delete(w.envelopes, index, index+1)
	return envelope
}

// settle delivers in order, and ticks, until nothing is left to do.
func (w *wire) settle(t *testing.T, ends [2]*end) {
	t.Helper()
	for step := 0; len(w.envelopes) > 0 || ends[0].Waiting() || ends[1].Waiting(); step++ {
		if step > 100_000 {
			t.Fatal("the link never falls silent")
		}
		if len(w.envelopes) > 0 {
			envelope := w.take(0)
			ends[envelope.To].accept(envelope)
		} else {
			ends[0].Tick()
			ends[1].Tick()
		}
	}
}

// sendNext sends a kind of message that nothing supersedes.
func (e *end) sendNext() {
	e.sent++
	e.Send(1-e.self, &messages.RepairTables{Constant: e.sent, Effort: int64(e.incarnation)})
}

func (e *end) accept(envelope *Envelope) {
	e.Endpoint.Receive(envelope, e)
	e.Flush()
}

func (e *end) Receive(_ algorithm.ID, message algorithm.Message) {
	switch message := message.(type) {
	case *messages.RepairTables:
		e.received = append(e.received, message.Effort<<32+message.Constant)
	case *messages.Value:
		e.received = append(e.received, -int64(message.Value))
	}
}

// PeerRestarted starts the numbers anew, as a machine sends again all that the peer needs.
func (e *end) PeerRestarted(algorithm.ID) {
	e.restarts++
	e.received, e.sent = nil, 0
}

// inOrder reports an error unless all that was received is 1, 2, 3 and so on, from one incarnation.
func (e *end) inOrder() error {
	for i, number := range e.received {
		if number != e.received[0]>>32<<32+int64(i)+1 {
			return fmt.Errorf("agent %d received %x", e.self, e.received)
		}
	}
	return nil
}

func TestMessagesArriveOnceAndInOrder(t *testing.T) {
	for seed := range uint64(400) {
		random, w, lossy := rand.New(rand.NewPCG(seed, 0)), &wire{}, seed%4 > 0
		ends, crash := [2]*end{w.newEnd(0, 0, lossy), w.newEnd(1, 0, lossy)}, float64(seed%3)/200
		for range 1000 {
			switch e := ends[random.IntN(2)]; {
			case random.Float64() < crash:
				ends[e.self] = w.newEnd(e.self, e.incarnation+1, lossy)
			case random.IntN(4) == 0:
				e.sendNext()
			case random.IntN(8) == 0 || len(w.envelopes) == 0:
				e.Tick()
			case !lossy:
				envelope := w.take(0)
				ends[envelope.To].accept(envelope)
			default:
				envelope := w.take(random.IntN(len(w.envelopes)))
				if random.IntN(5) == 0 {
					w.envelopes = append(w.envelopes, envelope)
				}
				if random.IntN(3) > 0 {
					ends[envelope.To].accept(envelope)
				}
			}
			for _, e := range ends {
				if err := e.inOrder(); err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
			}
		}
		w.settle(t, ends)
		for id, e := range ends {
			peer := ends[1-id]
			if err := e.inOrder(); err != nil || int64(len(e.received)) != peer.sent || (e.restarts > 0) != (peer.incarnation > 0) {
				t.Fatalf("seed %d: agent %d has %d of %d messages and heard of %d restarts: %v", seed, id, len(e.received), peer.sent, e.restarts, err)
			}
		}
	}
}

func TestAnOldIncarnationIsNeitherHeardNorServed(t *testing.T) {
	for _, lossy := range []bool{false, true} {
		w := &wire{}
		ends := [2]*end{w.newEnd(0, 0, lossy), w.newEnd(1, 0, lossy)}
		ends[0].sendNext()
		ends[1].sendNext()
		fromOld, toOld := w.take(0), w.take(0)
		ends[0] = w.newEnd(0, 1, lossy)
		w.settle(t, ends)
		ends[1].accept(fromOld)
		ends[0].accept(toOld)
		if len(ends[0].received)+len(ends[1].received) > 0 || ends[1].restarts != 1 {
			t.Errorf("lossy %t: received %v and %v after %d restarts", lossy, ends[0].received, ends[1].received, ends[1].restarts)
		}
	}
}

func TestResendsBackOffUntilAnAcknowledgement(t *testing.T) {
	w := &wire{}
	ends := [2]*end{w.newEnd(0, 0, true), w.newEnd(1, 0, true)}
	for range 2 {
		ends[0].sendNext()
		var waits []int
		for range 7 {
			ticks := 0
			for w.envelopes = nil; len(w.envelopes) == 0 && ticks < 1000; ticks++ {
				ends[0].Tick()
			}
			waits = append(waits, ticks)
		}
		if want := []int{3, 6, 12, 24, 48, 48, 48}; !slices.Equal(waits, want) {
			t.Errorf("resent after %v ticks, want %v", waits, want)
		}
		w.settle(t, ends)
	}
}

func TestQueuesStayBoundedWhileThePeerIsAway(t *testing.T) {
	const rounds = 1000
	w := &wire{}
	ends := [2]*end{w.newEnd(0, 0, true), w.newEnd(1, 0, true)}
	for value := range int32(rounds) {
		ends[0].Send(1, &messages.Value{Value: value + 1})
		ends[0].Send(1, &messages.Forward{})
		ends[0].Send(1, &messages.SearchQuestions{Turn: &messages.Turn{Id: uint64(value) + 1}})
		if value == rounds/2 {
			ends[0].sendNext()
		}
	}
	if len(w.envelopes) != window || ends[0].Backlog() != window+4 {
		t.Errorf("%d envelopes were sent and %d messages wait", len(w.envelopes), ends[0].Backlog())
	}
	w.settle(t, ends)
	if got := ends[1].received; !slices.Equal(got[len(got)-2:], []int64{1, -rounds}) {
		t.Errorf("received %v, want the tables and then the last value at the end", got)
	}
}

func TestAReceiverHoldsNoMoreThanAWindow(t *testing.T) {
	e := (&wire{}).newEnd(1, 0, true)
	for sequence := range uint64(10 * window) {
		e.accept(&Envelope{To: 1, Sequence: sequence + 2, Message: &messages.RepairTables{}})
	}
	if held := len(e.sessions[0].early); held != window-1 || len(e.received) > 0 {
		t.Errorf("%d messages are held and %d delivered, while the first is missing", held, len(e.received))
	}
}

func TestAnEnvelopeCarriesAnyMessageThatTheProgramHas(t *testing.T) {
	for _, message := range []algorithm.Message{nil, &messages.Hello{}, wrapperspb.String("own")} {
		encoded, err := (&Envelope{From: -1, To: 2, ToIncarnation: 3, Sequence: 4, Message: message}).Encode()
		if err != nil {
			t.Fatal(err)
		}
		got, err := Decode(encoded)
		if err != nil || got.From != -1 || got.To != 2 || got.ToIncarnation != 3 || got.Sequence != 4 || !proto.Equal(got.Message, message) {
			t.Errorf("%v came back as %+v: %v", message, got, err)
		}
	}
	if _, err := Decode(&messages.Envelope{Kind: "other.Gain"}); err == nil || !strings.Contains(err.Error(), "other.Gain") {
		t.Errorf("an unknown type gives %v", err)
	}
}

func TestAPeerThatComesNearbyNeedsNoAcknowledgementsAndLosesNothing(t *testing.T) {
	w := &wire{}
	ends := [2]*end{w.newEnd(0, 0, true), w.newEnd(1, 0, true)}
	ends[0].sendNext()
	w.envelopes, w.reliable = nil, true
	ends[0].sendNext()
	if ends[0].Acknowledged() {
		t.Fatal("the lost message counts as acknowledged")
	}
	w.settle(t, ends)
	ends[0].sendNext()
	acknowledged := ends[0].Acknowledged()
	w.settle(t, ends)
	if !acknowledged || !slices.Equal(ends[1].received, []int64{1, 2, 3}) {
		t.Errorf("received %v; acknowledged at once: %t", ends[1].received, acknowledged)
	}
}
