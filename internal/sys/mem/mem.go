// Package mem gets large memory from the system instead of the Go heap. Such
// memory costs nothing until touched, can be given back at once, and, unlike
// the Go heap, fails with an error when there is none to be had.
package mem

import (
	"errors"
	"slices"
)

// ErrExhausted reports that the system refused memory.
var ErrExhausted = errors.New("memory exhausted")

// HugePage is the granularity at which large regions become resident.
const HugePage = 2 << 20

// headroom is what must remain available after a large allocation, since the Go
// runtime answers a refusal with a crash.
const headroom = 12 << 20

// Map returns size zeroed bytes, which the caller must pass to Unmap.
func Map(size int) ([]byte, error) { return withHeadroom(allocate(size)) }

// MapSparse is Map for memory of which little may be touched. It asks for no huge pages,
// which would be cleared and resident as a whole.
func MapSparse(size int) ([]byte, error) {
	if size < HugePage {
		return withHeadroom(anonymous(size))
	}
	return withHeadroom(aligned(size))
}

// Dense lets about the first n bytes of a region from MapSparse have huge pages after all, and
// returns that part. It works only while the region is untouched.
func Dense(region []byte, n int) []byte {
	dense := region[:min(roundUp(n, HugePage), len(region))]
	if len(dense) >= HugePage {
		preferHugePages(dense)
	}
	return dense
}

// aligned maps whole huge pages, which get an address where such pages can be used.
func aligned(size int) ([]byte, error) {
	b, err := anonymous(roundUp(size, HugePage))
	if err != nil {
		return nil, err
	}
	return b[:size], nil
}

func withHeadroom(b []byte, err error) ([]byte, error) {
	if err != nil {
		return nil, ErrExhausted
	}
	if !available(headroom) {
		Unmap(b)
		return nil, ErrExhausted
	}
	return b, nil
}

// Grow is slices.Grow for buffers that follow the length of a line. It panics
// with ErrExhausted, which parallel.Guard turns into an error, rather than ask
// the runtime for more than the system will give.
func Grow(b []byte, n int) []byte {
	if n > cap(b)-len(b) {
		return regrow(b, n)
	}
	return b
}

func regrow(b []byte, n int) []byte {
	size := len(b) + n
	if size <= 1<<20 {
		return slices.Grow(b, n)
	}
	if !available(size + size/4 + headroom) {
		panic(ErrExhausted)
	}
	// slices.Grow would clear even fresh pages, in one step that the garbage collector
	// must spin and wait for.
	return append(make([]byte, 0, max(size, cap(b)+cap(b)/4)), b...)
}

// MakeDense is Grow for a new buffer that is going to be filled. A large one asks for huge
// pages, which are several times as quick to come by.
func MakeDense(capacity int) []byte {
	b := Grow(nil, capacity)
	if capacity >= 2*HugePage { // so that one lies within it, wherever it starts
		preferHugePages(b[:capacity])
	}
	return b
}

// Resize returns a slice of length n, in s's memory if that will do, and otherwise zeroed.
func Resize[T any](s []T, n int) []T {
	if n > cap(s) {
		s = make([]T, n+n/8)
	}
	return s[:n]
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }
