//go:build unix

package outfile

import (
	"cmp"
	"io/fs"
	"os"
	"syscall"
)

func linkCount(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Nlink) }

// copyAttributes gives dst the owner, extended attributes and mode of src, in
// that order, since a change of owner clears the others' privileges.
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

// syncDir makes a new name durable, where the directory allows that.
func syncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return nil // a directory may be writable and yet not readable
	}
	return cmp.Or(syncFile(dir), dir.Close())
}
