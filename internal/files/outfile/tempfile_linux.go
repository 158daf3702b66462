package outfile

import (
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// createTransient creates a file that disappears when it is closed, unless makePermanent has been called.
// Until then it has no name.
func createTransient(path string) (*os.File, error) {
	if _, err := os.Stat("/proc/self/fd"); err != nil { // makePermanent needs /proc to name the file
		return nil, err
	}
	return os.OpenFile(filepath.Dir(path), os.O_RDWR|unix.O_TMPFILE, 0o600)
}

// makePermanent gives a file from createTransient the name path.
func makePermanent(f *os.File, path string) error {
	return unix.Linkat(unix.AT_FDCWD, fmt.Sprint("/proc/self/fd/", f.Fd()), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}
