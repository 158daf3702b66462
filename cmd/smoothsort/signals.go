package main

import (
	"context"
	"time"
)

// signalContext returns a context that a fatal signal cancels, which kills the job's child processes. The
// caller must call done when the job has returned. The signal ends the process once done is called, or after
// timeout, since the job may be blocked in a read.
func (p *process) signalContext(timeout time.Duration) (_ context.Context, done func()) {
	ctx, cancel := context.WithCancel(context.Background())
	finished := make(chan struct{})
	p.signals.OnSignal(func() {
		cancel()
		select {
		case <-finished:
		case <-time.After(timeout):
		}
	})
	return ctx, func() { close(finished) }
}
