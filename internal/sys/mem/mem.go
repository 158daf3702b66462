// Package mem allocates large regions of memory from the operating system
// instead of the Go heap. A region uses no physical memory until it is touched,
// and can be given back at once. If the system has no memory left, allocation
// returns an error, where the Go heap would crash.
//
// The package also has helpers for growing, resizing and filling slices.
package mem

import (
	"errors"
	"math"
	"os"
	"slices"
)

// ErrExhausted reports that the system refused memory.
var ErrExhausted = errors.New("memory exhausted")

// HugePage is the granularity at which large regions become resident.
const HugePage = 2 << 20

// headroom is how much memory must remain available after a large allocation,
// because the Go runtime crashes if the system refuses it memory.
const headroom = 12 << 20

// Map returns size zeroed bytes, which the caller must pass to Unmap.
func Map(size int) ([]byte, error) { return withHeadroom(allocate(size)) }

// Reserve is like Map, for a region that is filled from its start and may stay mostly empty. The caller must
// call Commit before it touches any part of the region.
//
// The difference matters on Windows, which counts all of a region from Map against the system's memory and
// page file at once, even if it is never touched.
func Reserve(size int) ([]byte, error) { return withHeadroom(reserve(size)) }

// Commit makes it safe to touch the first n bytes of a region from Reserve, or the whole region if it is shorter.
// It does nothing for a nil region. *committed counts the bytes that have been committed so far. It must start
// at 0 for each region, and Commit updates it.
func Commit(region []byte, committed *int, n int) error {
	if n <= *committed {
		return nil
	}
	return commitMore(region, committed, n)
}

func commitMore(region []byte, committed *int, n int) error {
	end := min(roundUp(n, HugePage), len(region)) // large steps need fewer system calls
	if end > *committed && commit(region[*committed:end]) != nil {
		return ErrExhausted
	}
	*committed = end
	return nil
}

// Release lets the system take back the whole pages within region[from:to]. They stay usable, but their
// contents become undefined.
func Release(region []byte, from, to int) {
	if pages := wholePages(region, from, to); pages != nil {
		release(pages)
	}
}

// wholePages returns the pages that lie wholly within region[from:to], or nil if there are none.
func wholePages(region []byte, from, to int) []byte {
	page := os.Getpagesize()
	from = roundUp(from, page)
	to = to / page * page
	if from >= to {
		return nil
	}
	return region[from:to]
}

// MaxRegion is the largest size to ask Map for. It leaves room for rounding up in an int.
const MaxRegion = math.MaxInt / 2

// leastWithHugePages is the size from which Map asks for huge pages.
const leastWithHugePages = 4 * HugePage

// Resident returns how much of a region from Map may be resident once its first n bytes have been touched.
func Resident(region []byte, n int) int {
	if len(region) < leastWithHugePages {
		return n
	}
	return roundUp(n, HugePage)
}

// MapSparse is like Map, for a region of which only a small part may be
// touched. It does not ask for huge pages, because each of them is cleared and
// made resident as a whole.
func MapSparse(size int) ([]byte, error) {
	if size < HugePage {
		return withHeadroom(mapAnonymous(size))
	}
	return withHeadroom(mapAligned(size))
}

// UseHugePages asks for huge pages for the first n bytes of a region from MapSparse,
// rounded up to a whole huge page, and returns that part of the region. It
// works only while the region is untouched.
func UseHugePages(region []byte, n int) []byte {
	dense := region[:min(roundUp(n, HugePage), len(region))]
	if len(dense) >= HugePage {
		preferHugePages(dense)
	}
	return dense
}

// mapAligned maps size bytes, rounded up to whole huge pages. A mapping of that
// size gets an address at which huge pages can be used.
func mapAligned(size int) ([]byte, error) {
	b, err := mapAnonymous(roundUp(size, HugePage))
	if err != nil {
		return nil, err
	}
	return b[:size], nil
}

func withHeadroom(b []byte, err error) ([]byte, error) {
	if err != nil {
		return nil, ErrExhausted
	}
	if !canMap(headroom) {
		Unmap(b)
		return nil, ErrExhausted
	}
	return b, nil
}

func canMap(size int) bool {
	b, err := mapAnonymous(size)
	if err == nil {
		Unmap(b)
	}
	return err == nil
}

// Grow is like slices.Grow, for buffers whose size depends on the length of a
// line. If the system would refuse the memory, Grow panics with ErrExhausted
// instead of letting the runtime crash. parallel.Guard turns that panic into an
// error.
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
	if !canMap(size + size/4 + headroom) {
		panic(ErrExhausted)
	}
	// slices.Grow would clear even fresh pages, in one uninterruptible step
	// that the garbage collector would have to spin and wait for.
	return append(make([]byte, 0, max(size, cap(b)+cap(b)/4)), b...)
}

// MakeDense returns an empty buffer for a caller that will fill its whole
// capacity. A large buffer asks for huge pages, which are several times faster
// to fault in. MakeDense panics as Grow does.
func MakeDense(capacity int) []byte {
	b := Grow(nil, capacity)
	if capacity >= 2*HugePage { // only then is a whole huge page sure to lie within b
		preferHugePages(b[:capacity])
	}
	return b
}

// Resize returns a slice of length n. It reuses s, with its old contents, if s
// has the capacity. Otherwise it allocates a zeroed slice.
func Resize[T any](s []T, n int) []T {
	if n > cap(s) {
		s = make([]T, n+n/8)
	}
	return s[:n]
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }
