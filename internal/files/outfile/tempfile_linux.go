package outfile

import (
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// createTransient creates a file that disappears when it is closed, unless keep has given it the name path.
// Until then it has no name.
func createTransient(path string) (*os.File, error) {
	if _, err := os.Stat("/proc/self/fd"); err != nil { // keep needs /proc to name the file
		return nil, err
	}
	return os.OpenFile(filepath.Dir(path), os.O_RDWR|unix.O_TMPFILE, 0o600)
}

func keep(f *os.File, path string) error {
	return unix.Linkat(unix.AT_FDCWD, fmt.Sprint("/proc/self/fd/", f.Fd()), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}
