// Package startup tells what the process inherited, which the Go runtime hides
// before main runs: it opens /dev/null on closed standard descriptors, and takes
// over SIGPIPE. Without cgo, nothing is known.
package startup

// Closed reports whether standard descriptor fd was closed.
func Closed(fd int) bool { return inherited()&(1<<fd) != 0 }

// IgnoredSIGPIPE reports whether SIGPIPE was ignored.
func IgnoredSIGPIPE() bool { return inherited()&(1<<3) != 0 }
