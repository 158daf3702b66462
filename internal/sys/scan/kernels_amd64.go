//go:build !purego

package scan

import (
	"unsafe"

	"github.com/smoothsort/smoothsort/internal/sys/cpu"
)

//go:noescape
func mask(text *[Width]byte, c, d byte) uint64

//go:noescape
func masks(dst []uint64, text []byte, c byte, sums *fletcher)

//go:noescape
func masksOfFour(dst [][4]uint64, text []byte, wanted *[4]byte)

//go:noescape
func positionsSSE2(dst []uint32, masks []uint64, base uint32) (n int)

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

//go:noescape
func endsSSE2(dst []uint32, want int, text []byte, from int, delimiter byte) (n int)

//go:noescape
func masksAt(dst []uint64, text []byte, spans []Span, c, d byte)

//go:noescape
func compareAdjacentSSE2(dst []Comparison, text []byte, spans []Span)

func positions(dst []uint32, masks []uint64, base uint32) (n int) {
	if len(masks) >= 16 && cpu.HasAVX512() {
		return positionsAVX512(dst, masks, base)
	}
	return positionsSSE2(dst, masks, base)
}

func ends(dst []uint32, want int, text []byte, from int, delimiter byte) (n int) {
	if len(text) >= 1024 && cpu.HasAVX512() {
		return endsAVX512(dst, want, text, from, delimiter)
	}
	return endsSSE2(dst, want, text, from, delimiter)
}

func compareAdjacent(dst []Comparison, text []byte, spans []Span) {
	if len(spans) >= 16 && cpu.HasAVX512() {
		compareAdjacentAVX512(dst, text, spans)
	} else {
		compareAdjacentSSE2(dst, text, spans)
	}
}

//go:noescape
func positionsAVX512(dst []uint32, masks []uint64, base uint32) (n int)

//go:noescape
func endsAVX512(dst []uint32, want int, text []byte, from int, delimiter byte) (n int)

//go:noescape
func compareAdjacentAVX512(dst []Comparison, text []byte, spans []Span)
