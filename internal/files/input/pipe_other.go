//go:build !linux

package input

import (
	"context"
	"io"
	"os"
)

const canPoll = false

func readable(*os.File) bool { return true }

// openFIFO opens a named pipe. Unlike the Linux version, it blocks until the pipe has a writer.
func openFIFO(_ context.Context, path string) (*os.File, io.ReadCloser, error) {
	file, err := os.Open(path)
	return file, file, err
}
