package pagecache

import (
	"os"

	"golang.org/x/sys/unix"
)

func advise(f *os.File, offset, size int64) {
	conn, err := f.SyscallConn()
	if err != nil {
		return
	}
	// Nothing depends on the advice being taken.
	_ = conn.Control(func(fd uintptr) { _ = unix.Fadvise(int(fd), offset, size, unix.FADV_WILLNEED) })
}
