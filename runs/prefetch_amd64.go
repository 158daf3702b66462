//go:build !purego

package runs

// prefetch starts to load the first and last bytes of each line into the cache.
//
//go:noescape
func prefetch(text []byte, refs []ref)
