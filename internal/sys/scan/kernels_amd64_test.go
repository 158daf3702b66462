//go:build !purego

package scan

import "github.com/smoothsort/smoothsort/internal/sys/cpu"

func init() {
	positionsKernels["SSE2"], endsKernels["SSE2"], compareAdjacentKernels["SSE2"] = positionsSSE2, endsSSE2, compareAdjacentSSE2
	if cpu.HasAVX512() {
		positionsKernels["AVX-512"], endsKernels["AVX-512"], compareAdjacentKernels["AVX-512"] = positionsAVX512, endsAVX512, compareAdjacentAVX512
	}
}
