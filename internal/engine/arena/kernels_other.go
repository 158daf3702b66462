//go:build !(amd64 || arm64) || purego

package arena

// Prefetch loads the first and last bytes of each line into the cache. The loop
// is short enough for the processor to have many of its misses under way, and the
// result keeps the compiler from dropping it.
//
//go:noinline
func Prefetch(text []byte, refs []Ref) (sum byte) {
	for _, r := range refs {
		sum += text[r.Offset()] + text[r.Offset()+r.Length()]
	}
	return sum
}

func fetchLines(dst, text []byte, refs []Ref) { portableFetchLines(dst, text, refs) }

func copyShort(dst, text []byte, refs []Ref, width int) (n, size int) {
	return portableCopyShort(dst, text, refs, width)
}

func fold(l *Lines, refs []Ref, pairs []Pair) int { return portableFold(l, refs, pairs) }

func commonPrefix(refs []Ref, text []byte, depth int) int {
	return portableCommonPrefix(refs, text, depth)
}
