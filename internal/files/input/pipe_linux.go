package input

import (
	"os"

	"golang.org/x/sys/unix"
)

// widenPipe lets the writer of a pipe run on while we index what we have read.
// It does nothing to other files.
func widenPipe(f *os.File) {
	if conn, err := f.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) { _, _ = unix.FcntlInt(fd, unix.F_SETPIPE_SZ, 1<<20) })
	}
}
