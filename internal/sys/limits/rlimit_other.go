//go:build !unix

package limits

import "os"

// MaxFiles returns the limit on open handles, which is very high on these systems.
func MaxFiles() int64 { return 1 << 24 }

// FreeFiles returns how many more handles can be opened. It stops counting at enough.
func FreeFiles(enough int) int { return enough }

// CanKeepOpen reports whether enough handles are free that f may be kept open.
func CanKeepOpen(f *os.File) bool { return true }

// MaxFileSize returns the size beyond which no file may be written.
func MaxFileSize() int64 { return unlimited }

// MaxThreads returns the limit on threads.
func MaxThreads() int64 { return unlimited }

// DescribeMemoryLimits returns "", since these systems have no resource limits on memory.
func DescribeMemoryLimits() string { return "" }
