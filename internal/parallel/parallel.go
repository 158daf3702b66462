// Package parallel shares numbered tasks among goroutines.
package parallel

import (
	"context"
	"errors"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/mem"
)

// ErrFault reports that a mapped file could no longer be read.
var ErrFault = errors.New("read failed: the input shrank or became unreadable while in use")

// Each calls do for tasks 0 to tasks-1, starting them in that order on at most
// workers goroutines, of which the caller's is number 0. It starts no more after
// an error or cancellation, and returns the first error once all have stopped.
func Each(ctx context.Context, workers, tasks int, do func(worker, task int) error) error {
	var (
		next    atomic.Int64
		failure atomic.Pointer[error]
		others  sync.WaitGroup
	)
	work := func(worker int) {
		err := Guard(func() error {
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
		if err != nil {
			failure.CompareAndSwap(nil, &err)
		}
	}
	for worker := 1; worker < min(workers, tasks); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Guard calls do, and turns into errors the two failures that hot loops cannot
// afford to check for: a fault in a mapped file, and mem.Grow's refusal.
func Guard(do func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover(); cause.(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = ErrFault
		default:
			if cause != mem.ErrExhausted {
				panic(cause)
			}
			err = mem.ErrExhausted
		}
	}()
	return do()
}
