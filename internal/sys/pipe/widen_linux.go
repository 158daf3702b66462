package pipe

import (
	"os"

	"golang.org/x/sys/unix"
)

// Widen enlarges a pipe's buffer to at least size bytes, if the system allows that, until restore is called.
// It does nothing if f is not a pipe.
func Widen(f *os.File, size int) (restore func()) {
	original := fcntl(f, unix.F_GETPIPE_SZ, 0)
	if original <= 0 || original >= size {
		return func() {}
	}
	fcntl(f, unix.F_SETPIPE_SZ, size)
	return func() { fcntl(f, unix.F_SETPIPE_SZ, original) }
}

// fcntl calls fcntl(2) on f, and returns 0 or less on failure. It avoids f.Fd, which may put the file into
// blocking mode.
func fcntl(f *os.File, command, arg int) (result int) {
	if conn, err := f.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) { result, _ = unix.FcntlInt(fd, command, arg) })
	}
	return result
}
