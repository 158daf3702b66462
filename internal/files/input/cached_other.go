//go:build !linux

package input

import (
	"io"
	"os"
)

// newCachedReader has no better way to read a file here.
func newCachedReader(file *os.File) io.ReadCloser { return file }
