//go:build !purego

package arena

// Prefetch starts to load the start, middle and end of each line into the cache.
//
//go:noescape
func Prefetch(text []byte, refs []Ref)
