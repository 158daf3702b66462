//go:build (amd64 || arm64) && !purego

package arena

// These kernels are in assembly. Except for Prefetch, each kernel has a twin in Go with the prefix "portable", which
// says what it does, and which other architectures and the build tag purego use instead.

// Prefetch starts to load the first 64 bytes and the end of each line into the cache.
//
//go:noescape
func Prefetch(text []byte, refs []Ref)

//go:noescape
func fetchLines(dst, text []byte, refs []Ref)
