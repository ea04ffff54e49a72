package dispatch

import (
	"sync/atomic"
	"testing"
)

func TestParallelDoesEachTaskOnceUnlessStopped(t *testing.T) {
	pool := NewPool(t.Context(), 0)
	done := make([]atomic.Int32, 1000)
	work := func(task int) { done[task].Add(1) }
	finished := pool.Parallel(len(done), work)
	pool.Close()
	if !finished || pool.Parallel(len(done), work) {
		t.Error("Parallel must report whether the pool has stopped")
	}
	for task := range done {
		if times := done[task].Load(); times != 1 {
			t.Fatalf("task %d was done %d times", task, times)
		}
	}
}

func TestParallelRaisesAPanicInItsCaller(t *testing.T) {
	pool := NewPool(t.Context(), 0)
	defer pool.Close()
	defer func() {
		if reason := recover(); reason != "a task" {
			t.Errorf("recovered %v", reason)
		}
	}()
	pool.Parallel(100, func(int) { panic("a task") })
}
