package input

import (
	"context"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

const canPoll = true

// control calls do with f's descriptor, which unlike f.Fd leaves its mode alone.
func control(f *os.File, do func(fd uintptr)) {
	if conn, err := f.SyscallConn(); err == nil {
		_ = conn.Control(do) // if f is closed, the next read will say so
	}
}

// widenPipe gives a pipe more room, until restore is called. It does nothing to
// other files.
func widenPipe(f *os.File) (restore func()) {
	const wide = 1 << 20
	size := 0
	control(f, func(fd uintptr) { size, _ = unix.FcntlInt(fd, unix.F_GETPIPE_SZ, 0) })
	if size <= 0 || size >= wide {
		return func() {}
	}
	resize := func(size int) {
		control(f, func(fd uintptr) { _, _ = unix.FcntlInt(fd, unix.F_SETPIPE_SZ, size) })
	}
	resize(wide)
	return func() { resize(size) }
}

// readable reports whether a read of f would return at once.
func readable(f *os.File) (ready bool) {
	control(f, func(fd uintptr) { ready = poll(fd) })
	return ready
}

func poll(fd uintptr) bool {
	for {
		n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
		if err != unix.EINTR {
			return n != 0
		}
	}
}

// A fifo is a named pipe that was opened without waiting for a writer. Cancellation
// interrupts its reads.
type fifo struct {
	file      *os.File
	connected bool
	unwatch   func() bool
}

func openFIFO(ctx context.Context, path string) (*os.File, io.ReadCloser, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, nil, err
	}
	interrupt := func() { _ = file.SetReadDeadline(time.Unix(1, 0)) } // it fails only once closed
	return file, &fifo{file: file, unwatch: context.AfterFunc(ctx, interrupt)}, nil
}

// Read first waits for a writer. Until one has come, read would report the end of
// the file, but Linux's poll reports nothing.
func (f *fifo) Read(p []byte) (int, error) {
	if !f.connected {
		conn, err := f.file.SyscallConn()
		if err != nil {
			return 0, err
		}
		if err := conn.Read(poll); err != nil {
			return 0, err
		}
		f.connected = true
	}
	return f.file.Read(p)
}

func (f *fifo) Close() error {
	f.unwatch()
	return f.file.Close()
}
