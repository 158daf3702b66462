package input

import (
	"context"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

const canPoll = true

// readable reports whether a read of f would return at once.
func readable(f *os.File) (ready bool) {
	// Unlike f.Fd, SyscallConn does not change the file's blocking mode. If f is closed, the next
	// read reports it.
	if conn, err := f.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) { ready = poll(fd) })
	}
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
	file          *os.File
	connected     bool
	stopInterrupt func() bool
}

func openFIFO(ctx context.Context, path string) (*os.File, io.ReadCloser, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, nil, err
	}
	interrupt := func() { _ = file.SetReadDeadline(time.Unix(1, 0)) } // fails only on a closed file
	return file, &fifo{file: file, stopInterrupt: context.AfterFunc(ctx, interrupt)}, nil
}

// Read waits for a writer before the first read. While the pipe has had no writer, read(2) would
// report the end of the file, whereas Linux's poll(2) reports no event.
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
	f.stopInterrupt()
	return f.file.Close()
}
