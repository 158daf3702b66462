//go:build !purego

package scan

import "github.com/smoothsort/smoothsort/internal/sys/cpu"

// These kernels have a version for AVX-512 as well as the one for SSE2, which every amd64 processor has. A small input
// takes the second without asking, because finding out what the processor has would take longer than the work.

func positions(dst []uint32, masks []uint64, base uint32) (n int) {
	if len(masks) >= 16 && cpu.HasAVX512() {
		return positionsAVX512(dst, masks, base)
	}
	return positionsSSE2(dst, masks, base)
}

func ends(dst []uint32, want int, text []byte, from int, delimiter byte) (n int) {
	if len(text) >= 16*Width && cpu.HasAVX512() {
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
func positionsSSE2(dst []uint32, masks []uint64, base uint32) (n int)

//go:noescape
func positionsAVX512(dst []uint32, masks []uint64, base uint32) (n int)

//go:noescape
func endsSSE2(dst []uint32, want int, text []byte, from int, delimiter byte) (n int)

//go:noescape
func endsAVX512(dst []uint32, want int, text []byte, from int, delimiter byte) (n int)

//go:noescape
func compareAdjacentSSE2(dst []Comparison, text []byte, spans []Span)

//go:noescape
func compareAdjacentAVX512(dst []Comparison, text []byte, spans []Span)
