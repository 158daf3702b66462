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

// ErrExited reports a goroutine that ended in the middle of its work.
var ErrExited = errors.New("a reader, writer or callback ended its goroutine")

// A Panic is a panic on its way from some goroutine to the caller of the public
// API. It travels as an error, so everything is freed as for any other failure.
type Panic struct {
	value any
	stack []byte
}

func (p *Panic) Error() string { return fmt.Sprint("panic: ", p.value) }

// Guard calls do, and turns any panic into an error. Two are failures that hot
// loops cannot afford to check for: a fault in a mapped file, and mem.Grow's
// refusal. All others become a *Panic.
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

// Resume panics again if err holds a *Panic, and otherwise returns it.
func Resume(err error) error {
	p, ok := errors.AsType[*Panic](err)
	if !ok {
		return err
	}
	if bug, ok := p.value.(runtime.Error); ok {
		panic(tracedError{bug, p.stack})
	}
	panic(p.value)
}

// A tracedError is a runtime.Error with the stack on which it arose, since such an
// error says nothing of where that was.
type tracedError struct {
	cause runtime.Error
	stack []byte
}

func (e tracedError) Error() string { return fmt.Sprintf("%v\n\n%s", e.cause, e.stack) }
func (e tracedError) Unwrap() error { return e.cause }
func (e tracedError) RuntimeError() {}
