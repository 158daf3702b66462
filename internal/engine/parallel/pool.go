// Package parallel shares numbered tasks among goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A Pool is workers, of which the caller of Each is number 0. The others start
// when first needed, and stay until Close.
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

// Close ends the helpers, which leaves a pool of one.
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
		err := ErrExited // unless Guard returns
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
			}
			return ctx.Err()
		})
	})
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}

// runOnWorkers runs job here, and on as many of workers-1 helpers as come in time.
func (p *Pool) runOnWorkers(workers int, job func(worker int)) {
	for ; p.started < workers; p.started++ {
		worker := p.started
		p.helpers.Go(func() { p.helperLoop(worker) })
	}
	for range workers - 1 {
		p.jobs <- job
	}
	defer p.waitForHelpers(workers - 1)
	job(0)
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

// waitForHelpers takes back the offers of a job that no helper took, and waits for the rest.
func (p *Pool) waitForHelpers(offers int) {
	for range offers {
		select {
		case <-p.jobs:
		default:
			spinReceive(p.done)
		}
	}
}

// spinReceive polls for a moment before it sleeps. The gaps between one Each and the
// next are mostly shorter than that, and in a virtual machine a thread that has
// slept is often woken on its waker's core, and left to share it.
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
