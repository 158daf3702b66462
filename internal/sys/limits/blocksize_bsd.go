//go:build darwin || freebsd

package limits

import "golang.org/x/sys/unix"

// blockSize returns the unit of the block counts in system. Unlike on Linux, that is f_bsize.
func blockSize(system *unix.Statfs_t) int64 { return int64(system.Bsize) }
