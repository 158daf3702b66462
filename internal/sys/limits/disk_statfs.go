//go:build linux || darwin || freebsd

package limits

import "golang.org/x/sys/unix"

// FreeSpace returns how many bytes can be written to dir, or -1 if that is unknown. It
// knows of no quota that the file system does not report as its size.
func FreeSpace(dir string) int64 {
	var system unix.Statfs_t
	if unix.Statfs(dir, &system) != nil || system.Blocks == 0 { // as a FUSE server may answer
		return -1
	}
	return int64(min(float64(system.Bavail)*float64(system.Bsize), unlimited/2))
}
