package startup

import (
	"slices"
	"sync"
	"syscall"
)

// Signals ends the process by any signal that would end a C program, after
// tidying up. Dying of the signal itself tells a shell to stop its script too.
// Most runs have nothing to tidy, since spills have no names.
type Signals struct {
	mu       sync.Mutex // taken for good by whichever ends the process
	cleanups []func()
}

// TakeSignals takes them over from the Go runtime. From then on, a write to a
// broken pipe is an error and no more. It must be called once.
func TakeSignals() *Signals {
	installHandlers()
	return new(Signals)
}

// OnSignal has cleanup called, last added first, before a signal takes effect.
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

// Finish returns only if no signal is ending the process, and lets none start to.
func (s *Signals) Finish() { s.mu.Lock() }

// DieOfBrokenPipe ends the process by SIGPIPE, unless the parent had that ignored.
func DieOfBrokenPipe() {
	if !ignoredSIGPIPE() {
		dieOfSignal(syscall.SIGPIPE)
	}
}
