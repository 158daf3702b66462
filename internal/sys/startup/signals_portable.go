//go:build !cgo || !linux

package startup

import (
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
)

var (
	intercepting atomic.Bool
	intercepted  = make(chan syscall.Signal, 1)
)

func installHandlers() {
	// Subscribing to SIGPIPE, and never reading the channel, turns a broken pipe into a write error.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	caught := make(chan os.Signal, 1)
	for _, s := range fatalSignals {
		if !signal.Ignored(s) { // a signal that is ignored, as under nohup, stays ignored
			signal.Notify(caught, s)
		}
	}
	go func() {
		s := (<-caught).(syscall.Signal)
		if !intercepting.Load() {
			dieOfSignal(s)
		}
		intercepted <- s
	}()
}

func interceptSignals() { intercepting.Store(true) }

func awaitSignal() syscall.Signal { return <-intercepted }
