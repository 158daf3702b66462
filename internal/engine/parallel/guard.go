package parallel

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// ErrMappedFileFault reports that a mapped file could no longer be read.
var ErrMappedFileFault = errors.New("read failed: the input shrank or became unreadable while in use")

// ErrExited reports that a goroutine ended in the middle of its work, by calling runtime.Goexit.
var ErrExited = errors.New("a reader, writer or callback called runtime.Goexit")

// A Panic is an error that carries a recovered panic from any goroutine to the caller of the public API,
// where Repanic raises it again. It is passed as an error so that resources are freed as after any other
// failure.
type Panic struct {
	value any
	stack []byte
}

func (p *Panic) Error() string { return fmt.Sprint("panic: ", p.value) }

// Guard calls do, and turns any panic into an error. Two kinds of panic are ordinary failures that hot loops
// cannot afford to check for: a fault in a mapped file becomes ErrMappedFileFault, and mem.Grow running out
// of memory becomes mem.ErrExhausted. Any other panic becomes a *Panic.
func Guard(do func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		cause := recover()
		_, faulted := cause.(interface{ Addr() uintptr })
		switch {
		case cause == nil:
		case faulted:
			err = ErrMappedFileFault
		case cause == mem.ErrExhausted:
			err = mem.ErrExhausted
		default:
			err = &Panic{cause, debug.Stack()}
		}
	}()
	return do()
}

// Repanic panics with the original value if err is or wraps a *Panic. Otherwise it returns err.
func Repanic(err error) error {
	p, ok := errors.AsType[*Panic](err)
	if !ok {
		return err
	}
	if bug, ok := p.value.(runtime.Error); ok {
		panic(tracedError{bug, p.stack})
	}
	panic(p.value)
}

// A tracedError is a runtime.Error together with the stack of the original panic. Without the stack, a
// message like "index out of range" would not tell where the bug is.
type tracedError struct {
	cause runtime.Error
	stack []byte
}

func (e tracedError) Error() string { return fmt.Sprintf("%v\n\n%s", e.cause, e.stack) }
func (e tracedError) Unwrap() error { return e.cause }
func (e tracedError) RuntimeError() {}
