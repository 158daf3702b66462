//go:build !amd64 || purego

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
