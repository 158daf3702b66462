//go:build !purego

package arena

import "github.com/smoothsort/smoothsort/internal/sys/cpu"

// Below these sizes a kernel does not ask whether the processor has AVX-512, because finding that out would take longer
// than a sort of a few lines.
const (
	minLinesForAVX512 = 64
	minTextForAVX512  = 4 << 10
)

func copyShort(dst, text []byte, refs []Ref, width int) (n, size int) {
	if len(refs) >= minLinesForAVX512 && cpu.HasAVX512() {
		return copyShortAVX512(dst, text, refs)
	}
	return portableCopyShort(dst, text, refs, width)
}

func fold(l *Lines, refs []Ref, pairs []Pair) int {
	if len(pairs) >= minLinesForAVX512 && cpu.HasAVX512() {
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
	if len(text) >= minTextForAVX512 && cpu.HasAVX512() {
		return commonPrefixAVX512(refs, text, depth)
	}
	return portableCommonPrefix(refs, text, depth)
}

//go:noescape
func commonPrefixAVX512(refs []Ref, text []byte, depth int) int
