//go:build !purego

package arena

func copyShort(dst, text []byte, refs []Ref, _ int) (n, size int) {
	return copyShortNEON(dst, text, refs)
}

func fold(l *Lines, refs []Ref, pairs []Pair) int { return portableFold(l, refs, pairs) }

func commonPrefix(refs []Ref, text []byte, depth int) int {
	return portableCommonPrefix(refs, text, depth)
}

// copyShortNEON is like portableCopyShort with a width of shortLine.
//
//go:noescape
func copyShortNEON(dst, text []byte, refs []Ref) (n, size int)
