//go:build !linux && !darwin && !freebsd && !windows

package limits

// FreeSpace returns -1, for unknown.
func FreeSpace(dir string) int64 { return -1 }
