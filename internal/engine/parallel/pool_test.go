package parallel

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestEachDoesEveryTaskOnceWithAWorkerToItself(t *testing.T) {
	for _, size := range []int{1, 2, 64} {
		pool := NewPool(size)
		defer pool.Close()
		for _, tasks := range []int{0, 1, 3, 1000} {
			done := make([]atomic.Int32, tasks)
			busy := make([]atomic.Bool, size)
			err := pool.Each(t.Context(), tasks, func(worker, task int) error {
				if busy[worker].Swap(true) {
					return errors.New("two tasks share a worker")
				}
				done[task].Add(1)
				busy[worker].Store(false)
				return nil
			})
			for task := range done {
				if err != nil || done[task].Load() != 1 {
					t.Fatalf("%d workers: task %d of %d ran %d times: %v", size, task, tasks, done[task].Load(), err)
				}
			}
		}
	}
}

func TestCloseStopsHelpersThatStartedButHadNoWork(t *testing.T) {
	defer goleak.VerifyNone(t)
	pool := NewPool(4)
	pool.Start()
	pool.Start()
	if pool.started != pool.Size() {
		t.Errorf("%d of %d workers have started", pool.started, pool.Size())
	}
	pool.Close()
}

func TestEachStopsAtTheFirstFailure(t *testing.T) {
	failure := errors.New("failure")
	for want, fail := range map[error]func(cancel func()) error{
		failure:          func(func()) error { return failure },
		context.Canceled: func(cancel func()) error { cancel(); return nil },
		mem.ErrExhausted: func(func()) error { panic(mem.ErrExhausted) },
	} {
		pool := NewPool(4)
		ctx, cancel := context.WithCancel(t.Context())
		var started atomic.Int32
		err := pool.Each(ctx, 1_000_000, func(_, _ int) error {
			started.Add(1)
			return fail(cancel)
		})
		if err != want || int(started.Load()) > pool.Size() {
			t.Errorf("got %v after %d tasks, want %v", err, started.Load(), want)
		}
		cancel()
		pool.Close()
	}
}
