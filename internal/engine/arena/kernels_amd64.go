//go:build !purego

package arena

import "github.com/smoothsort/smoothsort/internal/sys/cpu"

// fewestForAVX512 keeps a sort of a few lines from asking whether the processor has AVX-512, which takes longer
// than such a sort.
const fewestForAVX512 = 64

// Prefetch starts to load the first 64 bytes and the end of each line into the cache.
//
//go:noescape
func Prefetch(text []byte, refs []Ref)

//go:noescape
func fetchLines(dst, text []byte, refs []Ref)

func copyShort(dst, text []byte, refs []Ref, width int) (n, size int) {
	if len(refs) >= fewestForAVX512 && cpu.HasAVX512() {
		return copyShortAVX512(dst, text, refs)
	}
	return portableCopyShort(dst, text, refs, width)
}

func fold(l *Lines, refs []Ref, pairs []Pair) int {
	if len(pairs) >= fewestForAVX512 && cpu.HasAVX512() {
		return foldAVX512(l.Text, refs, pairs, l.Delimiter)
	}
	return portableFold(l, refs, pairs)
}

// copyShortAVX512 is like portableCopyShort with a width of shortLine.
//
//go:noescape
func copyShortAVX512(dst, text []byte, refs []Ref) (n, size int)

//go:noescape
func foldAVX512(text []byte, refs []Ref, pairs []Pair, delimiter byte) (n int)

func commonPrefix(refs []Ref, text []byte, depth int) int {
	if len(text) >= 4096 && cpu.HasAVX512() {
		return commonPrefixAVX512(refs, text, depth)
	}
	return portableCommonPrefix(refs, text, depth)
}

//go:noescape
func commonPrefixAVX512(refs []Ref, text []byte, depth int) int
