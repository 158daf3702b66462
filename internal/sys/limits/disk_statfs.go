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
	return availableBytes(&system)
}

func availableBytes(system *unix.Statfs_t) int64 {
	blocks := max(float64(system.Bavail), 0) // negative on FreeBSD once root has used the reserved blocks
	return int64(min(blocks*float64(blockSize(system)), unlimited/2))
}
