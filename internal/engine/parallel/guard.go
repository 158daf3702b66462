package parallel

import (
	"errors"
	"runtime/debug"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// ErrFault reports that a mapped file could no longer be read.
var ErrFault = errors.New("read failed: the input shrank or became unreadable while in use")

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
