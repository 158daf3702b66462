// Package startup makes the command behave like a C program where the Go runtime would not. The runtime hides
// which descriptors and signal actions the process inherited, handles signals in its own way, and crashes at
// resource limits. Most of that can be fixed only in C, so builds without cgo do less.
package startup

// Closed reports whether standard descriptor fd was closed when the process started. The runtime has since
// opened /dev/null on it.
func Closed(fd int) bool { return inherited()&(1<<fd) != 0 }

func ignoredSIGPIPE() bool { return inherited()&(1<<3) != 0 }
