//go:build (amd64 || arm64) && !purego

package scan

import "unsafe"

// These kernels are in assembly. Each has a twin in Go with the prefix "portable", which says what it does, and which
// other architectures and the build tag purego use instead.

//go:noescape
func mask(text *[Width]byte, c, d byte) uint64

//go:noescape
func masks(dst []uint64, text []byte, c byte, sums *fletcher)

//go:noescape
func masksOfFour(dst [][4]uint64, text []byte, wanted *[4]byte)

//go:noescape
func masksAt(dst []uint64, text []byte, spans []Span, c, d byte)

//go:noescape
func compareWithEarlier(above, line *byte, delimiter byte) (shared, length int)

// CompareWithEarlier compares the line that starts at text[at] with the earlier line that starts at text[above]. It
// returns the length of their common prefix, and the length of the line at text[at]. shared exceeds length
// only if the two lines are equal. The text must end with a delimiter, and have Width bytes of spare
// capacity.
func CompareWithEarlier(text []byte, above, at int, delimiter byte) (shared, length int) {
	return compareWithEarlier(&text[above], &text[at], delimiter)
}

// Prefetch starts to load text into the cache.
//
//go:noescape
func Prefetch(text []byte)

// PrefetchPast starts to load the memory a little way past a and past b into the cache. That memory need not
// be mapped.
func PrefetchPast[A, B any](a *A, b *B) { prefetchAhead(unsafe.Pointer(a), unsafe.Pointer(b)) }

//go:noescape
func prefetchAhead(a, b unsafe.Pointer)
