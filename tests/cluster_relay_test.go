package tests

import (
	"io"
	"net"
	"slices"
	"sync"
	"testing"
	"time"
)

// relay passes TCP connections on to a node, and records what crosses it.
type relay struct {
	address  string
	listener net.Listener
	// delay holds back what crosses it, each way. It must be set before forward.
	delay time.Duration

	mutex   sync.Mutex
	records []*connectionRecord
	// damaging is set until a piece has got a wrong last byte, and says whether that is to be one on its way to the node.
	damaging *bool
}

// connectionRecord is what has crossed one connection.
type connectionRecord struct{ toNode, toPeer []byte }

func newRelay(t testing.TB) *relay {
	t.Helper()
	listener, err := net.Listen("tcp", clusterHost()+":0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return &relay{address: listener.Addr().String(), listener: listener}
}

func (r *relay) forward(node string) {
	go func() {
		for {
			outer, err := r.listener.Accept()
			if err != nil {
				return
			}
			inner, err := net.Dial("tcp", node)
			if err != nil {
				_ = outer.Close()
				continue
			}
			record := &connectionRecord{}
			r.mutex.Lock()
			r.records = append(r.records, record)
			r.mutex.Unlock()
			go r.copy(delayed(inner, r.delay), outer, &record.toNode, true)
			go r.copy(delayed(outer, r.delay), inner, &record.toPeer, false)
		}
	}()
}

func (r *relay) copy(to io.WriteCloser, from io.Reader, record *[]byte, toNode bool) {
	defer func() { _ = to.Close() }()
	for buffer := make([]byte, 64<<10); ; {
		count, err := from.Read(buffer)
		r.mutex.Lock()
		if r.damaging != nil && *r.damaging == toNode && count > 0 {
			buffer[count-1] ^= 1
			r.damaging = nil
		}
		*record = append(*record, buffer[:count]...)
		r.mutex.Unlock()
		if _, lost := to.Write(buffer[:count]); err != nil || lost != nil {
			return
		}
	}
}

// connections returns the records so far. They are only ever appended to.
func (r *relay) connections() (records []connectionRecord) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, record := range r.records {
		records = append(records, *record)
	}
	return records
}

func (r *relay) traffic() (toNode, fromNode []byte) {
	for _, record := range r.connections() {
		toNode, fromNode = append(toNode, record.toNode...), append(fromNode, record.toPeer...)
	}
	return toNode, fromNode
}

// damage flips one bit on its way to the node or from it, and returns once it has.
func (r *relay) damage(t testing.TB, toNode bool) {
	t.Helper()
	r.mutex.Lock()
	r.damaging = &toNode
	r.mutex.Unlock()
	awaitCluster(t, "a record is damaged", func() bool {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		return r.damaging == nil
	})
}

// delayLine is a connection on which each write arrives late, without holding up the next.
type delayLine struct {
	delay  time.Duration
	pieces chan delayedPiece
}

type delayedPiece struct {
	due   time.Time
	bytes []byte
}

func delayed(to io.WriteCloser, delay time.Duration) io.WriteCloser {
	if delay == 0 {
		return to
	}
	const mostPieces = 1 << 12
	line := &delayLine{delay, make(chan delayedPiece, mostPieces)}
	go func() {
		defer func() { _ = to.Close() }()
		for piece := range line.pieces {
			time.Sleep(time.Until(piece.due))
			_, _ = to.Write(piece.bytes)
		}
	}()
	return line
}

func (l *delayLine) Write(bytes []byte) (int, error) {
	l.pieces <- delayedPiece{time.Now().Add(l.delay), slices.Clone(bytes)}
	return len(bytes), nil
}

func (l *delayLine) Close() error {
	close(l.pieces)
	return nil
}
