package wire

import (
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/messages"
)

func tableNote(sequence uint64, size int) *messages.Note {
	body := slices.Repeat([]byte{byte(sequence)}, size)
	return Envelope(7, &messages.Envelope{Sequence: sequence, Body: body})
}

// drain returns the notes that arrive if the chunks that lost picks are lost.
func drain(t *testing.T, outbox *Outbox, lost func() bool) (notes []*messages.Note) {
	t.Helper()
	assembler := Assembler{Limit: LargestBatch}
	for waiting := true; waiting; {
		var chunk *messages.Chunk
		if chunk, waiting = outbox.Next(); len(chunk.Data) > chunkSize {
			t.Fatalf("a chunk has %d bytes", len(chunk.Data))
		}
		if lost() {
			assembler = Assembler{Limit: LargestBatch} // a new connection
			continue
		}
		encoded, err := assembler.Add(chunk)
		batch := &messages.Notes{}
		if err != nil || proto.Unmarshal(encoded, batch) != nil {
			t.Fatalf("a batch is torn: %v", err)
		}
		arrived, err := notesOf(batch)
		if err != nil {
			t.Fatal(err)
		}
		notes = append(notes, arrived...)
	}
	return notes
}

func never() bool { return false }

func TestNotesArriveWholeOrNotAtAll(t *testing.T) {
	for seed := range uint64(10) {
		random, outbox, loss := rand.New(rand.NewPCG(seed, 0)), &Outbox{}, float64(seed%2)/10
		var sent []*messages.Note
		for i := range uint64(40) {
			sent = append(sent, tableNote(i, random.IntN(1<<random.IntN(23))))
			outbox.Put(sent[i])
		}
		arrived := drain(t, outbox, func() bool { return random.Float64() < loss })
		if loss == 0 && len(arrived) != len(sent) {
			t.Errorf("seed %d: %d of %d notes arrived", seed, len(arrived), len(sent))
		}
		for i, note := range arrived {
			sequence := note.GetEnvelope().Sequence
			if !proto.Equal(note, sent[sequence]) || i > 0 && sequence <= arrived[i-1].GetEnvelope().Sequence {
				t.Errorf("seed %d: note %d is changed or out of order", seed, sequence)
			}
		}
	}
}

func TestBulkyEnvelopesRestBetweenResends(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		outbox := &Outbox{}
		resend := func(want int) {
			t.Helper()
			outbox.Put(tableNote(1, bulkySize))
			if got := len(drain(t, outbox, never)); got != want {
				t.Errorf("%d copies left, want %d", got, want)
			}
		}
		outbox.Put(tableNote(1, bulkySize))
		time.Sleep(10 * bulkyRest)
		resend(1)
		resend(0)
		time.Sleep(2 * bulkyRest)
		resend(1)
	})
}

func TestAFullOutboxDropsOnlyEnvelopes(t *testing.T) {
	outbox, note, taken := &Outbox{}, tableNote(1, 1000), 0
	for ; outbox.Put(note); taken++ {
		if taken > mostBytes/1000 {
			t.Fatal("the outbox has no bound")
		}
	}
	if !outbox.Put(&messages.Note{Body: &messages.Note_Finish{}}) {
		t.Error("a note that nobody would resend was dropped")
	}
}

func TestCommonTablesCrossOnce(t *testing.T) {
	costs := slices.Repeat([]int64{5}, 10_000)
	var shares []*messages.Share
	for id := range int32(50) {
		shares = append(shares, &messages.Share{Role: &messages.Role{Id: id}, Constraints: []*messages.Constraint{
			{Scope: []int32{id}, Costs: costs}, {Scope: []int32{id}, Sparse: true, Fallback: int64(id)},
		}})
	}
	sent, arrived := &messages.Deploy{}, &messages.Deploy{}
	Pack(sent, shares)
	encoded, _ := proto.Marshal(sent)
	if err := proto.Unmarshal(encoded, arrived); err != nil || len(encoded) > 2*len(costs) {
		t.Fatalf("%d bytes: %v", len(encoded), err)
	}
	if err := Unpack(arrived); err != nil || !slices.EqualFunc(arrived.Shares, shares, func(a, b *messages.Share) bool { return proto.Equal(a, b) }) {
		t.Errorf("the shares have changed: %v", err)
	}
}

func TestOnlyLoopbackIsAllowedInTheClear(t *testing.T) {
	for address, want := range map[string]bool{"127.0.0.1": true, "::1": true, "0.0.0.0": false, "::": false, "192.0.2.1": false} {
		if ip := netip.MustParseAddr(address); (Security{}).Allows(ip) != want || !(Security{Insecure: true}).Allows(ip) {
			t.Errorf("%s is misjudged", address)
		}
	}
}
