//go:build !(amd64 || arm64) || purego

package scan

func mask(text *[Width]byte, c, d byte) uint64 {
	if c == d {
		return portableMask(text, c)
	}
	return portableMask(text, c) | portableMask(text, d)
}

func masks(dst []uint64, text []byte, c byte, sums *fletcher) { portableMasks(dst, text, c, sums) }

func masksOfFour(dst [][4]uint64, text []byte, wanted *[4]byte) {
	portableMasksOfFour(dst, text, wanted)
}

func positions(dst []uint32, masks []uint64, base uint32) (n int) {
	return portablePositions(dst, masks, base)
}

// CompareWithEarlier compares the line that starts at text[at] with the earlier line that starts at text[above]. It
// returns the length of their common prefix, and the length of the line at text[at]. shared exceeds length
// only if the two lines are equal. The text must end with a delimiter, and have Width bytes of spare
// capacity.
func CompareWithEarlier(text []byte, above, at int, delimiter byte) (shared, length int) {
	return portableCompareWithEarlier(text, above, at, delimiter)
}

// Prefetch does nothing in this build.
func Prefetch(text []byte) {}

func ends(dst []uint32, want int, text []byte, from int, delimiter byte) (n int) {
	return portableEnds(dst, want, text, from, delimiter)
}

func masksAt(dst []uint64, text []byte, spans []Span, c, d byte) {
	portableMasksAt(dst, text, spans, c, d)
}

func compareAdjacent(dst []Comparison, text []byte, spans []Span) {
	portableCompareAdjacent(dst, text, spans)
}

// PrefetchPast does nothing in this build.
func PrefetchPast[A, B any](a *A, b *B) {}
