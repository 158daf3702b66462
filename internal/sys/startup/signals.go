package startup

import (
	"slices"
	"sync"
	"syscall"
)

// Signals runs cleanup functions when a signal arrives that would end a C program, and then ends the process
// by that signal. Dying of the signal, rather than exiting, tells a shell to stop its script too. Most sorts
// have nothing to clean up, since spill files have no names.
type Signals struct {
	mu       sync.Mutex // locked, and never unlocked, by the goroutine that ends the process
	cleanups []func()
}

// TakeSignals takes over signal handling from the Go runtime. From then on, a write to a broken pipe only
// returns an error. It must be called exactly once.
func TakeSignals() *Signals {
	installHandlers()
	return new(Signals)
}

// OnSignal registers cleanup to be called before a signal ends the process. Cleanups run in the reverse order
// of their registration.
func (s *Signals) OnSignal(cleanup func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cleanups = append(s.cleanups, cleanup)
	if len(s.cleanups) > 1 {
		return
	}
	interceptSignals()
	go func() {
		signal := awaitSignal()
		s.mu.Lock()
		for _, cleanup := range slices.Backward(s.cleanups) {
			cleanup()
		}
		dieOfSignal(signal)
	}()
}

// Finish is called before a normal exit. If a signal's cleanups are already running, it blocks until the
// process dies. Otherwise it keeps them from starting.
func (s *Signals) Finish() { s.mu.Lock() }

// DieOfBrokenPipe ends the process by SIGPIPE, unless the process was started with SIGPIPE ignored.
func DieOfBrokenPipe() {
	if !ignoredSIGPIPE() {
		dieOfSignal(syscall.SIGPIPE)
	}
}
