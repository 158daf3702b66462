package pipe

import (
	"os"

	"golang.org/x/sys/unix"
)

// Widen gives a pipe room for at least size bytes, if the system allows that, until restore
// is called. It does nothing to other files.
func Widen(f *os.File, size int) (restore func()) {
	original := fcntl(f, unix.F_GETPIPE_SZ, 0)
	if original <= 0 || original >= size {
		return func() {}
	}
	fcntl(f, unix.F_SETPIPE_SZ, size)
	return func() { fcntl(f, unix.F_SETPIPE_SZ, original) }
}

// fcntl returns no more than 0 on failure. Unlike f.Fd, it leaves the file's mode alone.
func fcntl(f *os.File, command, arg int) (result int) {
	if conn, err := f.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) { result, _ = unix.FcntlInt(fd, command, arg) })
	}
	return result
}
