package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/adopt/adopt/internal/problem/atomicfile"
)

// readerPatience is how long a stream may hold up a solve that has been stopped. Less would cut short the last lines
// for a reader who is only slow, and more would make --timeout late.
const readerPatience = 300 * time.Millisecond

var errStalled = errors.New("its reader has stalled")

// impatientWriter waits for a stream for as long as it takes until ctx ends, and from then on for readerPatience in all.
// After that it drops what it is given, so that a full pipe keeps neither --timeout nor Ctrl-C from ending a solve.
type impatientWriter struct {
	ctx    context.Context
	stream io.Writer

	mutex   sync.Mutex
	waited  time.Duration
	stalled bool
}

func (w *impatientWriter) Write(text []byte) (int, error) {
	own := slices.Clone(text) // the write may outlive the call
	err := w.await(func() error {
		_, err := w.stream.Write(own)
		return err
	})
	if err != nil {
		return 0, err
	}
	return len(text), nil
}

// await returns errStalled in place of waiting any longer for work.
func (w *impatientWriter) await(work func() error) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.stalled {
		return errStalled
	}
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-w.ctx.Done():
	}
	began := time.Now()
	select {
	case err := <-done:
		w.waited += time.Since(began)
		return err
	case <-time.After(readerPatience - w.waited):
		w.stalled = true
		return errStalled
	}
}

// saveImpatiently is save, but gives up with errStalled on a pipe or device that blocks once ctx has ended.
func saveImpatiently(ctx context.Context, path string, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
		return save(path, write)
	}
	w := &impatientWriter{ctx: ctx}
	var file *os.File
	// A named pipe does not even open before it has a reader.
	err := w.await(func() (err error) {
		file, err = atomicfile.OpenDescriptor(path)
		return err
	})
	if err != nil {
		return err
	}
	w.stream = file
	return cmp.Or(write(w), file.Close())
}
