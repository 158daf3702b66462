package input

import (
	"io"
	"os"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A cachedReader reads the parts of a regular file that are in the page cache with raw system
// calls, which the Go scheduler is not told about.
//
// When all cores are busy, the runtime assumes that a system call of over 20 µs is blocked, and
// hands its processor to another thread. Copying a merge's window takes about that long, so workers
// would keep losing their processors. A read with RWF_NOWAIT never waits for the disk, so it is
// safe to hide from the scheduler, like a copy in memory.
type cachedReader struct {
	file        *os.File
	conn        syscall.RawConn
	unsupported bool // the kernel or the file system does not support RWF_NOWAIT
}

// newCachedReader returns a cachedReader for a regular file. Closing the reader closes the file.
func newCachedReader(file *os.File) io.ReadCloser {
	conn, err := file.SyscallConn()
	return &cachedReader{file: file, conn: conn, unsupported: err != nil}
}

// Read falls back to an ordinary read whenever the cached read returns no bytes. It does so even at
// the end of the file, which Linux 5.9 and 5.10 may report too soon; see BUGS in preadv2(2).
func (r *cachedReader) Read(p []byte) (int, error) {
	if n := r.readCached(p); n > 0 {
		return n, nil
	}
	return r.file.Read(p)
}

func (r *cachedReader) readCached(p []byte) (n int) {
	if r.unsupported || len(p) == 0 {
		return 0
	}
	_ = r.conn.Control(func(fd uintptr) { // if the file is closed, the ordinary read reports it
		const current = ^uintptr(0) // each half of the offset -1, which means the file's current offset
		vector := unix.Iovec{Base: &p[0]}
		vector.SetLen(len(p))
		size, _, errno := unix.RawSyscall6(unix.SYS_PREADV2, fd, uintptr(unsafe.Pointer(&vector)), 1, current, current, unix.RWF_NOWAIT)
		if errno == 0 {
			n = int(size)
		}
		r.unsupported = errno != 0 && errno != unix.EAGAIN
	})
	return n
}

func (r *cachedReader) Close() error { return r.file.Close() }
