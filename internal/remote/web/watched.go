package web

import (
	"context"
	"sync"
)

// Watched holds a value that some wait to change. A change never waits for them: they miss all but the latest.
// The zero value is ready.
type Watched[T any] struct {
	mutex sync.Mutex
	value T
	// changed is nil while nobody watches.
	changed chan struct{}
}

// Load returns the value.
func (w *Watched[T]) Load() T {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.value
}

// Watch returns the value, and a channel that is closed when it has changed.
func (w *Watched[T]) Watch() (T, <-chan struct{}) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.changed == nil {
		w.changed = make(chan struct{})
	}
	return w.value, w.changed
}

// Update changes the value. Whatever that points to must stay as it is, since readers may have it.
func (w *Watched[T]) Update(change func(*T)) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	change(&w.value)
	if w.changed != nil {
		close(w.changed)
		w.changed = nil
	}
}

// Await returns the first value that is seen to hold, or the latest and the cause with which ctx has ended.
func (w *Watched[T]) Await(ctx context.Context, holds func(T) bool) (T, error) {
	for {
		value, changed := w.Watch()
		if holds(value) {
			return value, nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return value, context.Cause(ctx)
		}
	}
}
