package outfile

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

func createUnnamed(dir string) (*os.File, error) {
	if _, err := os.Stat("/proc/self/fd"); err != nil { // link needs /proc to name the file
		return nil, err
	}
	return os.OpenFile(dir, os.O_RDWR|unix.O_TMPFILE, 0o600)
}

func link(f *os.File, path string) error {
	return unix.Linkat(unix.AT_FDCWD, fmt.Sprint("/proc/self/fd/", f.Fd()), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}

// copyXattrs makes the extended attributes of dst, which include its ACL, equal to those of src.
func copyXattrs(dst, src *os.File) error {
	to := int(dst.Fd())
	from := int(src.Fd())
	buffer := make([]byte, 64<<10) // the kernel's limit
	list := func(fd int) ([]string, error) {
		n, err := unix.Flistxattr(fd, buffer)
		if errors.Is(err, errors.ErrUnsupported) {
			err = nil
		}
		return strings.FieldsFunc(string(buffer[:max(n, 0)]), func(r rune) bool { return r == 0 }), err
	}
	wanted, wantedErr := list(from)
	inherited, err := list(to)
	err = errors.Join(wantedErr, err)
	for _, name := range inherited {
		if !slices.Contains(wanted, name) {
			err = errors.Join(err, unix.Fremovexattr(to, name))
		}
	}
	for _, name := range wanted {
		n, getErr := unix.Fgetxattr(from, name, buffer)
		if getErr != nil {
			return getErr
		}
		err = errors.Join(err, unix.Fsetxattr(to, name, buffer[:n], 0))
	}
	return err
}
