// Package startup stands between the command and the Go runtime, which hides what
// the process inherited, has its own ideas of signals, and crashes at resource
// limits. Most of that can be mended only in C, and so not without cgo.
package startup

// Closed reports whether standard descriptor fd was closed. The runtime has since
// opened /dev/null on it.
func Closed(fd int) bool { return inherited()&(1<<fd) != 0 }

func ignoredSIGPIPE() bool { return inherited()&(1<<3) != 0 }
