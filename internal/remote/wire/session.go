package wire

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/messages"
)

// Beat is the time between signs of life. Silence is counted in beats, not by the clock,
// so that a process which was itself held up blames nobody.
const Beat = 500 * time.Millisecond

// Session is a connection between a supervisor and a node. Notes arrive in order until it ends,
// except that envelopes are dropped while it is congested.
type Session struct {
	// RoundTrip is how long the welcome took to come. Only the end that dialled has it.
	RoundTrip time.Duration
	// Peer is the other end.
	Peer Peer
	// Greeting is set on a node if the caller is another that wants only the Welcome.
	Greeting bool

	security Security
	ctx      context.Context
	end      context.CancelCauseFunc
	outbox   Outbox
	posted   chan struct{}
	// The writer closes each channel from flushes once the outbox is empty.
	flushes chan chan struct{}
	notes   chan *messages.Note
	// silence counts the beats spent waiting for a chunk. It stands still while the reader is busy.
	silence   atomic.Int32
	listening atomic.Bool
}

// stream is either end of a gRPC stream.
type stream interface {
	SendMsg(any) error
	RecvMsg(any) error
}

func newSession(ctx context.Context, security Security) *Session {
	s := &Session{security: security, posted: make(chan struct{}, 1), flushes: make(chan chan struct{}), notes: make(chan *messages.Note)}
	s.ctx, s.end = context.WithCancelCause(ctx)
	return s
}

// run ends the session after so much silence, or on a batch above the limit.
func (s *Session) run(stream stream, patience time.Duration, limit int) {
	go s.write(stream)
	go func() { s.end(s.read(stream, limit)) }()
	go s.watch(patience)
}

// Send queues a note, and never waits.
func (s *Session) Send(note *messages.Note) {
	if s.ctx.Err() != nil {
		return
	}
	if !s.outbox.Put(note) && note.GetEnvelope() == nil {
		s.end(errors.New("the other end does not keep up"))
	}
	s.wake()
}

// SendNow is Send, but returns only once the note has been handed to the connection, or the session has ended.
func (s *Session) SendNow(note *messages.Note) {
	s.Send(note)
	flushed := make(chan struct{})
	select {
	case s.flushes <- flushed:
	case <-s.Done():
	}
	select {
	case <-flushed:
	case <-s.Done():
	}
}

// Notes gives the notes that arrive. It is never closed: wait for Done too.
func (s *Session) Notes() <-chan *messages.Note { return s.notes }

// Receive waits for the next note.
func (s *Session) Receive(ctx context.Context) (*messages.Note, error) {
	select {
	case note := <-s.notes:
		return note, nil
	case <-s.Done():
		return nil, s.Err()
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// Done is closed when the session has ended.
func (s *Session) Done() <-chan struct{} { return s.ctx.Done() }

// Err returns why the session has ended, or nil if it has not.
func (s *Session) Err() error { return context.Cause(s.ctx) }

// Silence returns for how long the other end has shown no sign of life.
func (s *Session) Silence() time.Duration { return time.Duration(s.silence.Load()) * Beat }

// Close ends the session for this reason, without sending what is queued.
func (s *Session) Close(reason error) { s.end(reason) }

func (s *Session) wake() {
	select {
	case s.posted <- struct{}{}:
	default:
	}
}

func (s *Session) write(stream stream) {
	for {
		var flushed chan struct{}
		select {
		case <-s.Done():
			return
		case <-s.posted:
		case flushed = <-s.flushes:
		}
		for waiting := true; waiting; {
			var chunk *messages.Chunk
			if chunk, waiting = s.outbox.Next(); stream.SendMsg(chunk) != nil {
				return // the reader learns why
			}
		}
		if flushed != nil {
			close(flushed)
		}
	}
}

func (s *Session) read(stream stream, limit int) error {
	assembler := Assembler{Limit: limit}
	for {
		chunk, batch := &messages.Chunk{}, &messages.Notes{}
		s.silence.Store(0)
		s.listening.Store(true)
		err := stream.RecvMsg(chunk)
		if s.listening.Store(false); err != nil {
			return s.security.explain(err)
		}
		encoded, err := assembler.Add(chunk)
		if err == nil {
			err = proto.Unmarshal(encoded, batch)
		}
		if err == nil {
			batch.Notes, err = notesOf(batch)
		}
		if err != nil {
			return &Refusal{err.Error()}
		}
		for _, note := range batch.Notes {
			select {
			case s.notes <- note:
			case <-s.Done():
				return nil
			}
		}
	}
}

func (s *Session) watch(patience time.Duration) {
	ticker := time.NewTicker(Beat)
	defer ticker.Stop()
	for {
		select {
		case <-s.Done():
			return
		case <-ticker.C:
		}
		s.wake()
		if s.listening.Load() && time.Duration(s.silence.Add(1))*Beat > patience {
			s.end(fmt.Errorf("no answer for %v", patience))
		}
	}
}

// Envelope wraps an envelope of a job.
func Envelope(job uint64, envelope *messages.Envelope) *messages.Note {
	return &messages.Note{Job: job, Body: &messages.Note_Envelope{Envelope: envelope}}
}

// JobName spells a job's number for people.
func JobName(job uint64) string { return fmt.Sprintf("%016x", job) }
