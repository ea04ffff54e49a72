package wire

import (
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/messages"
)

func smallNotes(jobs ...uint64) (notes []*messages.Note) {
	for i, job := range jobs {
		notes = append(notes, Envelope(job, &messages.Envelope{
			From: -1, To: int32(i), FromIncarnation: 1 << 31, ToIncarnation: 3, Sequence: 1<<64 - 1, Acknowledged: 5,
			Kind: []string{"", "adopt.Value"}[i%2], Body: slices.Repeat([]byte{byte(i)}, i),
		}))
	}
	return notes
}

func TestSmallEnvelopesArriveAsTheyWereSent(t *testing.T) {
	finish := &messages.Note{Body: &messages.Note_Finish{Finish: &messages.Finish{}}}
	for _, sent := range [][]*messages.Note{smallNotes(7, 7, 7, 7), smallNotes(7, 8, 7), slices.Insert(smallNotes(0, 0), 1, finish)} {
		outbox := &Outbox{}
		for _, note := range sent {
			outbox.Put(note)
		}
		if arrived := drain(t, outbox, never); !slices.EqualFunc(arrived, sent, func(a, b *messages.Note) bool { return proto.Equal(a, b) }) {
			t.Errorf("%v arrive as %v", sent, arrived)
		}
	}
}

func FuzzColumns(f *testing.F) {
	for _, numbers := range [][]int64{{0, 1, 0, 0, 1, 0, 0, 2}, {0, 1, 0, 0, 1, 0, 1, 0}, {0, 1, 0, 0, 1, 0, 0, 3}, {0, 1, 0, 0, 1, 0, -1, -1}, {0}} {
		encoded, _ := proto.Marshal(&messages.Notes{Envelopes: &messages.Envelopes{Numbers: numbers, Kinds: []string{"a"}, Bodies: []byte{1, 2}}})
		f.Add(encoded)
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		batch, length := &messages.Notes{}, 0
		if proto.Unmarshal(encoded, batch) != nil {
			return
		}
		_ = EachEnvelope(batch, func(_ uint64, envelope *messages.Envelope) { length += len(envelope.Body) })
		if length > len(encoded) {
			t.Errorf("%d bytes give bodies of %d", len(encoded), length)
		}
	})
}
