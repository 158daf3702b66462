package limits

import "golang.org/x/sys/unix"

// blockSize returns the unit of the block counts in system. On Linux that is f_frsize. f_bsize is only the
// best size for a read or write, and is 256 times as large on Docker Desktop's shared folders.
func blockSize(system *unix.Statfs_t) int64 { return int64(system.Frsize) }
