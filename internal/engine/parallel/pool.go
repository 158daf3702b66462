// Package parallel runs work on several goroutines. A Pool shares numbered tasks among workers, a Pipeline
// processes the parts of a stream in order, and Guard turns panics into errors.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Pool is a fixed set of numbered workers. The goroutine that calls Each is worker 0. The other workers,
// called helpers, are goroutines that start when they are first needed, or at Start, and stay until Close.
type Pool struct {
	size, started int
	jobs          chan func(worker int)
	done          chan struct{}
	helpers       sync.WaitGroup
}

// NewPool returns a Pool of the given size.
func NewPool(size int) *Pool {
	return &Pool{size: size, started: 1, jobs: make(chan func(int), size), done: make(chan struct{}, size)}
}

// Size returns the number of workers.
func (p *Pool) Size() int { return p.size }

// Start starts all helpers now, instead of when they are first needed. Waking an idle core can take a tenth of a
// millisecond. Call Start shortly before the first parallel step, so that the cores wake while the caller still works.
func (p *Pool) Start() { p.startHelpers(p.size) }

// Close stops the helpers. The Pool can still be used, with the caller as its only worker.
func (p *Pool) Close() {
	if p.started > 1 {
		close(p.jobs)
		p.helpers.Wait()
	}
	p.size, p.started = 1, 1
}

// Each calls do for tasks 0 to tasks-1, starting them in that order. It starts no
// more after an error or cancellation, and returns the first error once all have
// stopped.
func (p *Pool) Each(ctx context.Context, tasks int, do func(worker, task int) error) error {
	var (
		next    atomic.Int64
		failure atomic.Pointer[error]
	)
	p.runOnWorkers(min(p.size, tasks), func(worker int) {
		err := ErrExited // stays set if a task calls runtime.Goexit
		defer func() {
			if err != nil {
				failure.CompareAndSwap(nil, &err)
			}
		}()
		err = Guard(func() error {
			for failure.Load() == nil && ctx.Err() == nil {
				task := int(next.Add(1) - 1)
				if task >= tasks {
					return nil
				}
				if err := do(worker, task); err != nil {
					return err
				}
				if yieldRequests.Load() > 0 {
					runtime.Gosched()
				}
			}
			return ctx.Err()
		})
	})
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Work is a number of tasks that cannot fail, and the function that does one. The zero value has no tasks.
type Work struct {
	Tasks int
	Do    func(worker, task int)
}

// Do is like Each, for the tasks of w.
func (p *Pool) Do(ctx context.Context, w Work) error {
	return p.Each(ctx, w.Tasks, func(worker, task int) error {
		w.Do(worker, task)
		return nil
	})
}

var yieldRequests atomic.Int32

// RequestYields makes the workers of all Pools let other goroutines run after each task, until stop is called. It is for
// a goroutine that often needs a processor for a moment while the workers have all of them. The runtime alone would
// preempt a worker only every 10 ms.
func RequestYields() (stop func()) {
	yieldRequests.Add(1)
	return func() { yieldRequests.Add(-1) }
}

// Populate makes region resident, in tasks of partSize bytes. It skips a shorter part at the end. It stops
// early if ctx is cancelled, and leaves it to the caller's next step to report that.
func (p *Pool) Populate(ctx context.Context, region []byte, partSize int) {
	_ = p.Each(ctx, len(region)/partSize, func(_, i int) error {
		mem.Populate(region, i*partSize, (i+1)*partSize)
		return nil
	})
}

// runOnWorkers runs job on the calling goroutine, and offers it to workers-1 helpers. A helper that has not
// taken the job by the time the caller finishes does not run it.
func (p *Pool) runOnWorkers(workers int, job func(worker int)) {
	p.startHelpers(workers)
	for range workers - 1 {
		p.jobs <- job
	}
	defer p.waitForHelpers(workers - 1)
	job(0)
}

// startHelpers starts helpers until the Pool has the given number of workers, counting the caller.
func (p *Pool) startHelpers(workers int) {
	for ; p.started < workers; p.started++ {
		worker := p.started
		p.helpers.Go(func() { p.helperLoop(worker) })
	}
}

func (p *Pool) helperLoop(worker int) {
	do := func(job func(int)) {
		defer func() { p.done <- struct{}{} }()
		job(worker)
	}
	for job := spinReceive(p.jobs); job != nil; job = spinReceive(p.jobs) {
		do(job)
	}
}

// waitForHelpers withdraws the offers of a job that no helper took, and waits for the helpers that took one.
func (p *Pool) waitForHelpers(offers int) {
	for range offers {
		select {
		case <-p.jobs:
		default:
			spinReceive(p.done)
		}
	}
}

// spinReceive receives from a channel, polling briefly before it blocks. The gap between one Each and the
// next is usually shorter than the polling time. Blocking is costly in a virtual machine, where a thread that
// has slept is often woken on the core of the thread that woke it, and then has to share that core.
func spinReceive[T any](from <-chan T) T {
	const spinTime = 500 * time.Microsecond
	for start := time.Now(); time.Since(start) < spinTime; runtime.Gosched() {
		select {
		case v := <-from:
			return v
		default:
		}
	}
	return <-from
}
