//go:build unix

package shared

import (
	"io/fs"
	"os"
	"syscall"
)

// open is like os.Open, but does not offer the file to the runtime's poller. On Linux that offer takes four more system
// calls, only to be refused for a regular file, and the first offer also has to create the poller. That time matters to
// a sort of a few lines, and to a merge of thousands of files. Reads of the file cannot have a deadline.
func open(path string) (*os.File, error) {
	for {
		fd, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
		if err == nil {
			return os.NewFile(uintptr(fd), path), nil
		}
		if err != syscall.EINTR {
			return nil, &fs.PathError{Op: "open", Path: path, Err: err}
		}
	}
}
