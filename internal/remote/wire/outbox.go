// Package wire carries notes over gRPC streams: batched, cut into chunks, and with every queue bounded.
// It also holds the sessions between supervisors and nodes, and the rules for who may connect.
package wire

import (
	"maps"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/messages"
)

const (
	// chunkSize stays far below gRPC's 4 MiB, and lets a slow line show life several times a second.
	chunkSize = 256 << 10
	// Envelopes are dropped while so much waits, since their links send them again.
	mostEnvelopes = 1 << 17
	mostBytes     = 64 << 20
	// mostNotes leaves room for the notes that nobody would send again.
	mostNotes = 2 * mostEnvelopes

	// An envelope of bulkySize is not sent again until bulkyRest after it has left. It has most likely
	// arrived, and only waits for a busy agent.
	bulkySize = 32 << 10
	bulkyRest = 3 * time.Second
)

// Outbox queues the notes for one connection. Any goroutine may call it, and Put never waits for the network.
type Outbox struct {
	mutex sync.Mutex
	queue []queued
	bytes int
	// bulky tells when each bulky envelope left, and holds the zero time until then.
	bulky map[payload]time.Time

	// cutting guards the batch that is being sent.
	cutting sync.Mutex
	batch   []queued
	encoded []byte
	offset  int
}

type queued struct {
	note *messages.Note
	size int
}

// payload is the same for an envelope and its resends.
type payload struct {
	job, fromIncarnation, toIncarnation, sequence uint64
	from, to                                      int32
}

func (q queued) bulkyPayload() (payload, bool) {
	e := q.note.GetEnvelope()
	if e == nil || q.size < bulkySize {
		return payload{}, false
	}
	return payload{q.note.Job, e.FromIncarnation, e.ToIncarnation, e.Sequence, e.From, e.To}, true
}

// sizeOf is near enough for an envelope, whose exact size would take as long as encoding it.
func sizeOf(note *messages.Note) int {
	const header = 48
	if envelope := note.GetEnvelope(); envelope != nil {
		return header + len(envelope.Body)
	}
	return proto.Size(note)
}

// Put queues a note, which nobody may change afterwards. It reports false if there is no room.
func (o *Outbox) Put(note *messages.Note) bool {
	next := queued{note, sizeOf(note)}
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if len(o.queue) >= mostNotes || note.GetEnvelope() != nil && (len(o.queue) >= mostEnvelopes || o.bytes >= mostBytes) {
		return false
	}
	if key, bulky := next.bulkyPayload(); bulky {
		maps.DeleteFunc(o.bulky, func(_ payload, left time.Time) bool { return !left.IsZero() && time.Since(left) > bulkyRest })
		if _, underWay := o.bulky[key]; underWay {
			return true
		}
		if o.bulky == nil {
			o.bulky = map[payload]time.Time{}
		}
		o.bulky[key] = time.Time{}
	}
	o.queue, o.bytes = append(o.queue, next), o.bytes+next.size
	return true
}

// Next returns the next chunk, which is empty if nothing waits, and reports whether more is waiting.
func (o *Outbox) Next() (chunk *messages.Chunk, waiting bool) {
	o.cutting.Lock()
	defer o.cutting.Unlock()
	if o.batch == nil {
		o.encode()
	}
	end := min(o.offset+chunkSize, len(o.encoded))
	chunk = &messages.Chunk{Offset: uint64(o.offset), More: end < len(o.encoded), Data: o.encoded[o.offset:end]}
	if o.offset = end; chunk.More {
		return chunk, true
	}
	o.mutex.Lock()
	defer o.mutex.Unlock()
	for _, sent := range o.batch {
		if key, bulky := sent.bulkyPayload(); bulky {
			o.bulky[key] = time.Now()
		}
	}
	o.batch, o.encoded, o.offset = nil, nil, 0
	return chunk, len(o.queue) > 0
}

// encode takes about a chunk's worth of notes as the next batch.
func (o *Outbox) encode() {
	o.mutex.Lock()
	count, size := 0, 0
	for ; count < len(o.queue) && size < chunkSize; count++ {
		size += o.queue[count].size
	}
	if count == len(o.queue) {
		o.batch, o.queue = o.queue, nil
	} else {
		o.batch = slices.Clone(o.queue[:count])
		clear(o.queue[:count])
		o.queue = o.queue[count:]
	}
	o.bytes -= size
	o.mutex.Unlock()

	// Only a string that is not UTF-8 fails, and the receiver then refuses the batch.
	o.encoded, _ = proto.Marshal(batchOf(o.batch))
}
