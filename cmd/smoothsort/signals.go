package main

import (
	"context"
	"time"
)

// signalContext returns a context that a signal cancels, which kills the job's
// helper programs. The signal then waits for done, or for as long as patience if
// the job is stuck in a read.
func (p *process) signalContext(patience time.Duration) (_ context.Context, done func()) {
	ctx, cancel := context.WithCancel(context.Background())
	finished := make(chan struct{})
	p.signals.OnSignal(func() {
		cancel()
		select {
		case <-finished:
		case <-time.After(patience):
		}
	})
	return ctx, func() { close(finished) }
}
