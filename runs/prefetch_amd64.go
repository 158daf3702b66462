//go:build !purego

package runs

// prefetch starts to load the start, middle and end of each line into the cache.
//
//go:noescape
func prefetch(text []byte, refs []ref)
