package wire

import (
	"errors"
	"slices"

	"github.com/adopt/adopt/messages"
)

// The numbers of one envelope in messages.Envelopes.
const (
	fromColumn = iota
	toColumn
	fromIncarnationColumn
	toIncarnationColumn
	sequenceColumn
	acknowledgedColumn
	kindColumn
	lengthColumn
	columns
)

var errTorn = errors.New("a batch of envelopes makes no sense")

// batchOf packs small envelopes of one job into columns, since a message for each would cost more than their agents
// spend on them. Anything else stays a list of notes, which saves a bulky body one copy.
func batchOf(batch []queued) *messages.Notes {
	fits := func(next queued) bool {
		return next.note.GetEnvelope() != nil && next.note.Job == batch[0].note.Job && next.size < bulkySize
	}
	if len(batch) > 0 && !slices.ContainsFunc(batch, func(next queued) bool { return !fits(next) }) {
		return &messages.Notes{Envelopes: inColumns(batch)}
	}
	notes := &messages.Notes{Notes: make([]*messages.Note, len(batch))}
	for i, next := range batch {
		notes.Notes[i] = next.note
	}
	return notes
}

func inColumns(batch []queued) *messages.Envelopes {
	length := 0
	for _, next := range batch {
		length += len(next.note.GetEnvelope().Body)
	}
	packed := &messages.Envelopes{Job: batch[0].note.Job, Numbers: make([]int64, 0, columns*len(batch)), Bodies: make([]byte, 0, length)}
	for _, next := range batch {
		e := next.note.GetEnvelope()
		kind := slices.Index(packed.Kinds, e.Kind)
		if kind < 0 {
			kind, packed.Kinds = len(packed.Kinds), append(packed.Kinds, e.Kind)
		}
		row := [columns]int64{
			fromColumn: int64(e.From), toColumn: int64(e.To),
			fromIncarnationColumn: int64(e.FromIncarnation), toIncarnationColumn: int64(e.ToIncarnation),
			sequenceColumn: int64(e.Sequence), acknowledgedColumn: int64(e.Acknowledged),
			kindColumn: int64(kind), lengthColumn: int64(len(e.Body)),
		}
		packed.Numbers, packed.Bodies = append(packed.Numbers, row[:]...), append(packed.Bodies, e.Body...)
	}
	return packed
}

// EachEnvelope calls take for those that a batch has in columns, until one makes no sense. They share its memory.
func EachEnvelope(batch *messages.Notes, take func(job uint64, envelope *messages.Envelope)) error {
	packed := batch.GetEnvelopes()
	numbers, bodies := packed.GetNumbers(), packed.GetBodies()
	if len(numbers)%columns != 0 {
		return errTorn
	}
	for row := range slices.Chunk(numbers, columns) {
		kind, length := row[kindColumn], row[lengthColumn]
		if kind < 0 || kind >= int64(len(packed.Kinds)) || length < 0 || length > int64(len(bodies)) {
			return errTorn
		}
		take(packed.Job, &messages.Envelope{
			From: int32(row[fromColumn]), To: int32(row[toColumn]),
			FromIncarnation: uint64(row[fromIncarnationColumn]), ToIncarnation: uint64(row[toIncarnationColumn]),
			Sequence: uint64(row[sequenceColumn]), Acknowledged: uint64(row[acknowledgedColumn]),
			Kind: packed.Kinds[kind], Body: bodies[:length:length],
		})
		bodies = bodies[length:]
	}
	return nil
}

// notesOf returns all that a batch has.
func notesOf(batch *messages.Notes) ([]*messages.Note, error) {
	notes := batch.Notes
	err := EachEnvelope(batch, func(job uint64, envelope *messages.Envelope) { notes = append(notes, Envelope(job, envelope)) })
	return notes, err
}
