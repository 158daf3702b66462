package input

import (
	"io"
	"os"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A cachedReader reads what a regular file has in the page cache without telling the scheduler.
//
// When all cores are at work, the runtime takes a system call of over 20 µs for one that
// blocks, and hands its processor to another thread. Copying a merge's window takes about that
// long, so workers would keep losing their places. A read with RWF_NOWAIT never waits for the
// disk, and so can be made raw, as if it were a copy of our own.
type cachedReader struct {
	file        *os.File
	conn        syscall.RawConn
	unsupported bool // the kernel or the file system has no such reads
}

// newCachedReader returns a reader of a regular file, which closes that when it is closed.
func newCachedReader(file *os.File) io.ReadCloser {
	conn, err := file.SyscallConn()
	return &cachedReader{file: file, conn: conn, unsupported: err != nil}
}

// Read leaves all but success to an ordinary read. That includes the end of the file,
// which Linux 5.9 and 5.10 may report too soon; see BUGS in preadv2(2).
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
	_ = r.conn.Control(func(fd uintptr) { // if the file is closed, the ordinary read says so
		const current = ^uintptr(0) // both halves of the offset -1, which means the file's own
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
