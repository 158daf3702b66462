package outfile

import (
	"errors"
	"os"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// prepareRename gives temp the owner, extended attributes and mode of original. It reports whether temp can
// then be renamed over original without loss, which it cannot if original has other hard links.
func prepareRename(temp, original *os.File) bool {
	info, err := original.Stat()
	if err != nil {
		return false
	}
	stat := info.Sys().(*syscall.Stat_t)
	// Chown must come first, because it clears the set-ID bits and the attribute security.capability.
	return stat.Nlink == 1 &&
		temp.Chown(int(stat.Uid), int(stat.Gid)) == nil &&
		copyXattrs(temp, original) == nil &&
		temp.Chmod(info.Mode()) == nil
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
