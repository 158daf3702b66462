//go:build !amd64 || purego

package runs

// prefetch loads the first and last bytes of each line into the cache. The loop
// is short enough for the processor to have many of its misses under way, and the
// result keeps the compiler from dropping it.
//
//go:noinline
func prefetch(text []byte, refs []ref) (sum byte) {
	for _, r := range refs {
		sum += text[r.offset()] + text[r.offset()+r.length()]
	}
	return sum
}
