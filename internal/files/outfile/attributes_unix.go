//go:build unix

package outfile

import (
	"cmp"
	"io/fs"
	"os"
	"syscall"
)

func linkCount(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Nlink) }

// copyAttributes gives dst the owner, extended attributes and mode of src. The owner comes first, because
// changing it clears the set-ID bits of the mode and the capabilities among the extended attributes.
func copyAttributes(dst, src *os.File) error {
	info, err := src.Stat()
	if err != nil {
		return err
	}
	owner := info.Sys().(*syscall.Stat_t)
	if err := dst.Chown(int(owner.Uid), int(owner.Gid)); err != nil {
		return err
	}
	if err := copyXattrs(dst, src); err != nil {
		return err
	}
	return dst.Chmod(info.Mode())
}

// syncDir syncs a directory, so that a new name in it survives a crash. It skips one that it cannot open.
func syncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return nil // a directory may be writable and yet not readable
	}
	return cmp.Or(syncFile(dir), dir.Close())
}
