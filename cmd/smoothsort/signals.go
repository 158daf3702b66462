package main

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"sync"
	"time"
)

// A signalHandler tidies up when a signal ends the process. Most runs have nothing to
// tidy, since spills have no names, and then no handler is ever installed.
type signalHandler struct {
	mu       sync.Mutex // taken for good by whichever ends the process
	cleanups []func()
}

// onSignal has cleanup called, last added first, before a signal takes effect.
func (h *signalHandler) onSignal(cleanup func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.cleanups = append(h.cleanups, cleanup)
	if len(h.cleanups) > 1 {
		return
	}
	caught := make(chan os.Signal, 1)
	for _, s := range fatalSignals {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(caught, s)
		}
	}
	deferSIGPIPE()
	go func() {
		s := <-caught
		h.mu.Lock()
		for _, cleanup := range slices.Backward(h.cleanups) {
			cleanup()
		}
		dieOf(s)
	}()
}

// context returns a context that a signal cancels, which kills the job's compress
// programs. The signal then waits for done, or a moment if the job is stuck in a read.
func (h *signalHandler) context() (_ context.Context, done func()) {
	ctx, cancel := context.WithCancel(context.Background())
	finished := make(chan struct{})
	h.onSignal(func() {
		cancel()
		select {
		case <-finished:
		case <-time.After(200 * time.Millisecond):
		}
	})
	return ctx, func() { close(finished) }
}

// finish returns only if no signal is ending the process, and lets none start to.
func (h *signalHandler) finish() { h.mu.Lock() }
