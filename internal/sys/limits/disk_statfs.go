//go:build linux || darwin || freebsd

package limits

import "golang.org/x/sys/unix"

// FreeSpace returns how many bytes can be written to dir, or -1 if that is unknown. It takes a quota into
// account only if the file system reports the quota as its size.
func FreeSpace(dir string) int64 {
	var system unix.Statfs_t
	if unix.Statfs(dir, &system) != nil || system.Blocks == 0 { // a FUSE server may report no blocks
		return -1
	}
	return int64(min(float64(system.Bavail)*float64(system.Bsize), unlimited/2))
}
