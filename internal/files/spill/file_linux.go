package spill

import (
	"os"

	"golang.org/x/sys/unix"
)

func createUnnamed(dir string) (*os.File, error) {
	return os.OpenFile(dir, os.O_RDWR|os.O_EXCL|unix.O_TMPFILE, 0o600)
}

// punchHole frees part of f. A file system that cannot do so keeps the space
// until f is closed.
func punchHole(f *os.File, offset, size int64) {
	_ = unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, offset, size)
}

// preallocate allocates the disk blocks for part of f in one call, if f is on ext4. Otherwise ext4 reserves
// blocks one by one as they are written, which is a third of the cost of a write. Other file systems are left
// alone because it can do harm there: on Btrfs, for example, it turns compression off.
func preallocate(f *os.File, offset, size int64) {
	var system unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &system) == nil && system.Type == unix.EXT4_SUPER_MAGIC {
		_ = unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_KEEP_SIZE, offset, size) // the write will report a full disk
	}
}
